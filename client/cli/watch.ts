import { connect, type Room } from "../mod.ts";
import type { Command, Invocation } from "./command.ts";
import { roomOf, SERVER_OPTIONS } from "./server.ts";
import { sizeOf } from "./wording.ts";

type Report = (event: string, details: object, text: string) => void;

function countsOf({ document: { mesh } }: Room): { vertices: number; faces: number } {
  return { vertices: mesh.vertexCount, faces: mesh.faceCount };
}

function reportMesh(room: Room, report: Report): void {
  const counts = countsOf(room);
  report("mesh", counts, `${room.name} has ${sizeOf(counts)}`);
}

function reportEdits(room: Room, report: Report): void {
  const { document } = room;
  document.on("change", ({ reset, edits }) => {
    const names = new Map(room.presence.peers().map(({ id, name }) => [id, name]));
    for (const { id, author, op } of edits) {
      const name = names.get(author);
      report("edit", { id, op, author, name }, `${name ?? `peer ${author}`}: ${op}`);
    }
    if (reset) reportMesh(room, report);
  });
  document.on("sealed", () => {
    const counts = countsOf(room);
    const seal = document.sealed.number;
    report("saved", { seal, ...counts }, `saved as seal ${seal}: ${sizeOf(counts)}`);
  });
}

function reportPeers(room: Room, report: Report): void {
  let known = new Map<number, string | undefined>();
  const compare = (): void => {
    const present = new Map(room.presence.peers().map(({ id, name }) => [id, name]));
    for (const [event, these, others] of [["joined", present, known], ["left", known, present]] as const) {
      for (const [id, name] of these) {
        if (!others.has(id)) report(event, { id, name }, `${name ?? `peer ${id}`} ${event}`);
      }
    }
    known = present;
  };
  compare();
  room.on("presence", compare);
}

export const watch: Command = {
  name: "watch",
  summary: "Print a room's edits and visitors as they come, until interrupted",
  arguments: ["<room>"],
  options: { ...SERVER_OPTIONS, name: { value: "NAME", help: "What the others see you as" } },
  async run(invocation: Invocation): Promise<void> {
    const { server, room: name } = roomOf(invocation);
    const room = await connect(server.url, name, {
      token: server.token,
      name: invocation.text("name") ?? "Command line",
    });
    const report: Report = (event, details, text) => {
      const now = new Date();
      invocation.print(
        { event, time: now, ...details },
        `${now.toTimeString().slice(0, 8)}  ${text.replaceAll("\n", " ")}`,
      );
    };
    const { promise: ended, resolve, reject } = Promise.withResolvers<void>();
    Deno.addSignalListener("SIGINT", resolve);
    room.on("refused", reject);
    room.on("status", (status) => status !== "closed" && report("status", { status }, status));
    room.on("reset", () => {
      report("reset", {}, "the server went back to an earlier state");
      reportEdits(room, report);
    });
    reportMesh(room, report);
    reportEdits(room, report);
    reportPeers(room, report);
    await ended.finally(() => room.close());
  },
};
