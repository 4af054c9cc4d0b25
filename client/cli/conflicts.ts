import type { Vec3 } from "../../core/mod.ts";
import { type Command, type Invocation, usageError } from "./command.ts";
import { table } from "./invocation.ts";
import { ask, roomOf, SERVER_OPTIONS } from "./server.ts";

interface ListedConflict {
  id: string;
  name: string;
  edits: string[];
  last: string;
  position: Vec3 | null;
}

const DONE = {
  theirs: "Kept the mesh as it is.",
  mine: "Brought the work back in its place.",
  both: "Added the author's version as a separate part.",
} as const;

export const conflicts: Command = {
  name: "conflicts",
  summary: "List the work in a room that could not be merged",
  arguments: ["<room>"],
  options: SERVER_OPTIONS,
  async run(invocation: Invocation): Promise<void> {
    const { server, room } = roomOf(invocation);
    const answer = await ask<{ conflicts: ListedConflict[] }>(server, `rooms/${room}/conflicts`);
    const rows = answer.conflicts.map(({ id, name, edits, last, position }) => [
      id,
      name || "Unnamed",
      String(edits.length),
      last,
      position?.map((value) => Number(value.toPrecision(4))).join(",") ?? "?",
    ]);
    const heading = ["CONFLICT", "AUTHOR", "EDITS", "LAST EDIT", "POSITION"];
    invocation.print(answer, rows.length > 0 ? table([heading, ...rows]) : "There are no open conflicts.");
  },
};

export const resolve: Command = {
  name: "resolve",
  summary: "Resolve a conflict: keep the mesh as it is, bring the lost work back, or have both",
  arguments: ["<room>", "<conflict>"],
  options: {
    ...SERVER_OPTIONS,
    keep: { value: "WHICH", help: "theirs, mine (the lost work, in its place) or both (as a separate part)" },
  },
  async run(invocation: Invocation): Promise<void> {
    const { server, room } = roomOf(invocation);
    const keep = invocation.choice("keep", ["theirs", "mine", "both"]);
    if (!keep) throw usageError("Say which version to keep: --keep theirs, --keep mine or --keep both.");
    const path = `rooms/${room}/conflicts/${encodeURIComponent(invocation.arguments[1])}`;
    invocation.print(await ask(server, path, { body: { keep } }), DONE[keep]);
  },
};
