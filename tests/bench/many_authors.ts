/** An edit in a room that 5,000 short-lived clients have each edited once, beside one in a fresh room. */
import * as Y from "yjs";
import { connect } from "../../client/mod.ts";
import { writeEditHeader } from "../../core/replay/entry.ts";
import { appendEntry } from "../../core/document/pages.ts";
import { ByteWriter } from "../../core/replay/bytes.ts";
import { MeshDocument } from "../../core/mod.ts";
import { readEdit, readUpdate } from "../../server/sync/guard.ts";
import { Random } from "../core/random.ts";
import { Caller } from "../server/caller.ts";
import { addVertex } from "../server/modelling.ts";
import { BareSocket, offlineCopy } from "../server/peers.ts";
import { until } from "../server/waiting.ts";
import { figure, medians, printRows, ratioRow, type Row, timed } from "./harness.ts";
import { cpuMicroseconds, fillRoom, GIVEN_SIZE, type Size, startMeshloom } from "./server_processes.ts";
import { model, remeshUpdates } from "./workload.ts";

/** The one update of a visitor who adds a vertex. A whole peer for each would make the set-up quadratic. */
function visit(author: number): Uint8Array {
  const { document, updates } = offlineCopy();
  addVertex(document, author);
  const { bytes, bodyOffset } = readEdit(readUpdate(updates[0]).entries[0]);
  const edit = new ByteWriter();
  writeEditHeader(edit, 1, { author, sequence: 0, base: 1, seen: [] });
  edit.raw(bytes.subarray(bodyOffset));
  const ydoc = Object.assign(new Y.Doc(), { clientID: author });
  ydoc.transact(() => appendEntry(ydoc, 0, edit.finish()));
  return Y.encodeStateAsUpdate(ydoc);
}

export async function manyAuthors({ quick }: Size = {}): Promise<Row[]> {
  const [visitors, edits, serverEdits] = quick ? [300, 50, 100] : [5000, 300, 2000];
  await using server = await startMeshloom("--edit-burst=1000000");
  using caller = new Caller(server.http);
  const random = new Random(1);
  const polygons = await model("spot.obj");
  for (const name of ["crowded", "fresh"]) (await fillRoom(server.url, name, polygons)).close();
  for (let first = 0; first < visitors; first += 50) {
    using sockets = new DisposableStack();
    await Promise.all(Array.from({ length: 50 }, async () => {
      const socket = sockets.use(new BareSocket(server.http, "crowded"));
      // The server's own step 1, sent back, saves downloading the room.
      await socket.send(await until(() => socket.messages[0]));
      await socket.sendUpdate(visit(random.below(2 ** 32)));
    }));
    await until(async () => await caller.metric("edits_saved_total") >= 2 + first + 50);
  }

  async function measure(name: string) {
    const room = await connect(server.url, name);
    const state = Y.encodeStateAsUpdate(room.document.ydoc);
    room.close();
    const copy = () => {
      const ydoc = new Y.Doc();
      Y.applyUpdate(ydoc, state);
      return ydoc;
    };
    const make = (count: number) => remeshUpdates(new MeshDocument(copy()), new Random(2), count);
    const updates = make(edits);
    const perEdit = (work: () => unknown) => 1000 * timed(work) / edits;
    const receive = (ydoc: Y.Doc) => perEdit(() => updates.forEach((update) => Y.applyUpdate(ydoc, update)));
    const [local, remote, bare, batched] = await medians(
      5,
      () => {
        const document = new MeshDocument(copy());
        return perEdit(() => remeshUpdates(document, new Random(2), edits));
      },
      () => receive(new MeshDocument(copy()).ydoc),
      () => receive(copy()),
      () => {
        const { ydoc } = new MeshDocument(copy());
        return perEdit(() => ydoc.transact(() => updates.forEach((update) => Y.applyUpdate(ydoc, update))));
      },
    );

    const stream = make(serverEdits);
    using socket = caller.socket(name);
    await socket.sync();
    const before = cpuMicroseconds(server.pid);
    for (const update of stream) {
      const received = socket.messages.length;
      await socket.sendUpdate(update);
      await until(() => socket.messages.length > received);
    }
    const served = (cpuMicroseconds(server.pid) - before) / serverEdits;
    return { local, remote, bare, batched, served, bytes: state.length };
  }

  const [fresh, crowded] = [await measure("fresh"), await measure("crowded")];
  const after = `after ${visitors.toLocaleString("en")} authors`;
  const row = (work: string, key: keyof typeof fresh) =>
    ratioRow(`${work}, ${after}`, "µs", crowded[key], ["a fresh room", fresh[key]]);
  return [
    row("Server CPU to take and seal one edit", "served"),
    row("Making an edit", "local"),
    row("Receiving an edit", "remote"),
    ratioRow(`Receiving an edit, ${after}`, "µs", crowded.remote, [
      "bare `Y.applyUpdate` there",
      crowded.bare,
    ]),
    row(`Receiving an edit among ${edits} in one transaction`, "batched"),
    { work: "Join bytes for each past author", ours: figure((crowded.bytes - fresh.bytes) / visitors, "B") },
  ];
}

if (import.meta.main) printRows(await manyAuthors(GIVEN_SIZE));
