/**
 * A user's program, which `released_client_test.ts` copies into the released source and runs there. It joins a room,
 * reads one command a line as a JSON array, and answers each with one line of JSON.
 */
import { createInterface } from "node:readline";
import process from "node:process";
import type { Edit } from "@meshloom/meshloom";
import { connect } from "@meshloom/meshloom/client";

const room = await connect(Deno.args[0], Deno.args[1], { name: "Released" });
const { document } = room;
const { mesh } = document;
const troubles: string[] = [];
room.on("refused", ({ message }) => troubles.push(message));
room.on("reset", () => troubles.push("reset"));

/** Builds one part at `x` with many kinds of operation. Gives the ids of the edits. */
function model(x: number): string[] {
  const ids: string[] = [];
  function edit(input: Edit | Edit[]) {
    const result = document.edit(input);
    ids.push(result.id);
    return result;
  }
  const square = (y: number) =>
    edit({ op: "addFace", outline: [[x, y, 0], [x + 4, y, 0], [x + 4, y + 4, 0], [x, y + 4, 0]] }).faces[0];

  const top = square(0);
  edit({ op: "thicken", faces: [top], thickness: 1 });
  const [inner] = edit({ op: "inset", faces: [top], distance: 0.5 }).faces;
  edit({ op: "extrude", faces: [inner], distance: 2 });
  edit({ op: "paint", faces: [inner], color: [1, 0, 0] });
  document.pins.add({ at: { position: mesh.centroid(inner) }, text: `Part at ${x}`, author: "Released" });
  const quarters = edit({ op: "subdivide", faces: [inner] }).faces;
  edit({ op: "smooth", faces: quarters });
  edit({ op: "lock", faces: quarters });
  edit({ op: "unlock", faces: quarters });

  const plate = square(10);
  edit({ op: "cutHole", face: plate, outline: [[x + 1, 11, 0], [x + 2, 11, 0], [x + 2, 12, 0]] });
  const copies = edit({ op: "duplicate", faces: [plate], offset: [0, 0, 5] }).faces;
  edit({ op: "removeHole", face: plate });
  edit({ op: "mirror", faces: copies, plane: { point: [0, 0, 8], normal: [0, 0, 1] } });
  edit({ op: "reverse", faces: copies });
  edit({ op: "transform", faces: copies, matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0.1, 0.2, 0.3, 1] });
  edit({ op: "removeFaces", faces: copies });
  ids.push(document.undo()!.id);

  const [a, b, c, d] = mesh.verticesOfFace(plate);
  edit({ op: "splitFace", face: plate, between: [a, c] });
  edit({ op: "flipEdge", edge: [a, c] });
  const [middle] = edit({ op: "splitEdge", edge: [b, d] }).vertices;
  edit([{ op: "moveVertex", vertex: middle, to: [x + 2, 12, 1] }, { op: "addVertex", position: [x, 20, 0] }]);
  edit({ op: "collapseEdge", edge: [b, middle], t: 0 });
  edit({ op: "extrudeEdges", edges: [[a, b]], distance: 1 });
  return ids;
}

/** Waits until my edits are saved and the seal has arrived, and describes the document. */
async function state(seal: number) {
  await room.saved();
  while (
    document.sealed.number < seal && document.status !== "needs-newer-version" && troubles.length === 0
  ) {
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  const { ydoc } = document;
  const pages = [...ydoc.share.keys()].flatMap((name) => [...ydoc.getMap<{ length: number }>(name).values()]);
  return {
    health: {
      document: document.status,
      room: room.status,
      save: room.saveState,
      faults: mesh.check(),
      troubles,
    },
    hash: mesh.hash(),
    faces: mesh.faceCount,
    seal: document.sealed.number,
    edits: document.sealed.edits,
    entries: pages.reduce((sum, page) => sum + page.length, 0),
    author: ydoc.clientID,
  };
}

const commands = {
  model,
  edit: (input: Edit) => document.edit(input),
  state,
  screen: () => ({ hash: mesh.hash() }),
  outcomes: (ids: string[]) =>
    ids.map((id) => document.outcome(id)).map(({ status, sealed }) => ({ status, sealed })),
  disconnect: () => room.disconnect(),
  reconnect: () => room.reconnect(),
  library: () => import.meta.resolve("@meshloom/meshloom/client"),
};

for await (const line of createInterface({ input: process.stdin })) {
  const [number, name, argument] = JSON.parse(line) as [number, keyof typeof commands, never];
  console.log(`${number} ${JSON.stringify(await commands[name](argument) ?? null)}`);
}
room.close();
