/** What an edit costs in a document: by mesh size, by history, on arrival, after a time offline, and on the wire. */
import * as Y from "yjs";
import { MeshDocument, type Polygons } from "../../core/mod.ts";
import { peer, replayed, Sealer } from "../core/network.ts";
import { Random } from "../core/random.ts";
import { figure, median, medians, printRows, ratioRow, type Row, timed } from "./harness.ts";
import { model, remesh, remeshUpdates } from "./workload.ts";

/** A message of the sync protocol adds its type, its step and the update's length. */
const FRAMING = 3;

/** An author in a room that holds the model and some sealed history. */
function room(polygons: Polygons, history: number) {
  const doc = peer(0xabcdef01), sealer = new Sealer(), random = new Random(history);
  doc.import(polygons);
  for (let i = 0; i < history; i++) {
    remesh(doc, random, i);
    if (i % 1000 === 0) sealer.sealInTurn(doc);
  }
  sealer.sealInTurn(doc);
  return { doc, sealer, random };
}

/** Microseconds for a local edit, drawn, checked, applied, stored and made undoable. */
function editCost({ doc, sealer, random }: ReturnType<typeof room>): number {
  const took = timed(() => remeshUpdates(doc, random, 300));
  sealer.sealInTurn(doc);
  return took / 0.3;
}

async function scalingRows(small: Polygons, large: Polygons): Promise<Row[]> {
  // UVs would make the small model's edits the dearer ones, and flatter the ratio.
  const rooms = [room({ ...small, uvs: undefined }, 1000), room(large, 1000), room(large, 100_000)];
  const [onSmall, onLarge, late] = await medians(11, ...rooms.map((one) => () => editCost(one)));
  return [
    ratioRow("A local edit on 100,000 faces", "µs", onLarge, ["on 6,000 faces", onSmall], 2),
    ratioRow("A local edit after 100,000 edits", "µs", late, ["after 1,000", onLarge], 2),
  ];
}

async function arrivalRows(large: Polygons): Promise<Row[]> {
  const { doc, random } = room(large, 0), receiver = replayed(doc), bare = new Y.Doc();
  Y.applyUpdate(bare, Y.encodeStateAsUpdate(doc.ydoc));
  const updates = remeshUpdates(doc, random, 30_000);
  const receive = (ydoc: Y.Doc, next = 0) => () =>
    timed(() => updates.slice(next, next += 2000).forEach((update) => Y.applyUpdate(ydoc, update))) / 2;
  const [ours, theirs] = await medians(15, receive(receiver.ydoc), receive(bare));
  const size = median(updates.map(({ length }) => length)) + FRAMING;
  return [
    ratioRow(
      "Receiving one remote edit, until the mesh shows it",
      "µs",
      ours,
      ["bare Y.applyUpdate", theirs],
      3,
    ),
    {
      work: "Median split, flip or collapse on the wire",
      ours: figure(size, "B"),
      target: "64 B or less",
      met: size <= 64,
    },
  ];
}

async function offlineRows(large: Polygons): Promise<Row[]> {
  const { doc, sealer, random } = room(large, 0),
    away = replayed(doc),
    start = Y.encodeStateAsUpdate(doc.ydoc);
  const offline = Y.mergeUpdates(remeshUpdates(away, random, 1000)), since = Y.encodeStateVector(doc.ydoc);
  remeshUpdates(doc, random, 10_000);
  sealer.sealInTurn(doc);
  const moved = Y.encodeStateAsUpdate(doc.ydoc, since),
    onward = Y.mergeUpdates(remeshUpdates(doc, random, 1000));
  const arrival = (update: Uint8Array, ...before: Uint8Array[]) => () => {
    const { ydoc } = new MeshDocument();
    for (const earlier of [start, ...before]) Y.applyUpdate(ydoc, earlier);
    return timed(() => Y.applyUpdate(ydoc, update));
  };
  const [merged, inOrder, returning, staying] = await medians(
    9,
    arrival(offline, moved),
    arrival(onward, moved),
    arrival(moved, offline),
    arrival(moved),
  );
  return [
    ratioRow("Merging 1,000 offline edits into a room that moved on by 10,000", "ms", merged, [
      "1,000 edits in order",
      inOrder,
    ], 3),
    ratioRow("The same for the returning peer: roll back, catch up, replay", "ms", returning, [
      "catching up alone",
      staying,
    ]),
  ];
}

export async function documentRows(): Promise<Row[]> {
  const small = await model("spot.obj"), large = await model("nefertiti.obj");
  return [...await scalingRows(small, large), ...await arrivalRows(large), ...await offlineRows(large)];
}

if (import.meta.main) printRows(await documentRows());
