/**
 * The highest edit rate of one room: four sockets send recorded edits, one a message, as fast as a fifth peer sees
 * them saved. Only the server's limit on the rate is lifted.
 */
import assert from "node:assert/strict";
import { once } from "node:events";
import * as Y from "yjs";
import { decodeEntry } from "../../core/replay/entry.ts";
import { visitEntries } from "../../core/document/pages.ts";
import { MeshDocument } from "../../core/mod.ts";
import { syncMessage } from "../../server/sync/messages.ts";
import { isSealer } from "../../server/sync/shape.ts";
import { Random } from "../core/random.ts";
import { until } from "../server/waiting.ts";
import { figure, median, printRows, type Row } from "./harness.ts";
import { cpuMicroseconds, fillRoom, GIVEN_SIZE, type Size, startMeshloom } from "./server_processes.ts";
import { model, remeshUpdates } from "./workload.ts";

const WRITERS = 4;
/** How many edits may be unsaved at a time. */
const WINDOW = 2000;

/** Reads seals without building a mesh. */
function onSeals(ydoc: Y.Doc, listener: (sealed: number) => void) {
  ydoc.on("afterTransaction", ({ beforeState, afterState }) => {
    for (const writer of [...afterState.keys()].filter(isSealer)) {
      const from = beforeState.get(writer) ?? 0;
      if (from === afterState.get(writer)) continue;
      visitEntries(ydoc, writer, from, (_, bytes) => {
        const entry = decodeEntry(bytes);
        if (entry.kind === "seal") listener(entry.sealed);
      });
    }
  });
}

async function flood(total: number, replays: boolean) {
  await using server = await startMeshloom("--edits-per-second=100000000");
  using cleanUp = new DisposableStack();
  const room = cleanUp.adopt(
    await fillRoom(server.url, "room", await model("nefertiti.obj")),
    (room) => room.close(),
  );
  const { ydoc } = room.document;
  if (!replays) room.document.destroy();
  const recordings = Array.from({ length: WRITERS }, (_, seed) => {
    const author = new MeshDocument(undefined, { undoLimit: 0 });
    Y.applyUpdate(author.ydoc, Y.encodeStateAsUpdate(ydoc));
    return remeshUpdates(author, new Random(seed), total / WRITERS).map((update) =>
      syncMessage("update", update)
    );
  });
  const sockets = await Promise.all(recordings.map(async () => {
    const socket = cleanUp.adopt(new WebSocket(`${server.url}/room`), (socket) => socket.close());
    socket.binaryType = "arraybuffer";
    await once(socket, "open");
    socket.send(syncMessage("step1", Y.encodeStateVector(ydoc)));
    return socket;
  }));
  await until(() => room.status === "connected");

  let sent = 0, end = 0;
  const fillWindow = (saved: number) => {
    for (; sent < Math.min(total, saved + WINDOW); sent++) {
      sockets[sent % WRITERS].send(recordings[sent % WRITERS][Math.floor(sent / WRITERS)]);
    }
    if (saved === total) end ||= performance.now();
  };
  const theImport = 1;
  onSeals(ydoc, (sealed) => fillWindow(sealed - theImport));
  const start = performance.now(), cpuBefore = cpuMicroseconds(server.pid);
  fillWindow(0);
  await until(() => end, 300_000);
  const cpu = (cpuMicroseconds(server.pid) - cpuBefore) / total;
  const { hash, edits } = await (await fetch(`${server.http}/api/rooms/room`)).json();
  assert.ok(edits > total);
  if (replays) assert.equal(hash, room.document.mesh.hash());
  return { rate: 1000 * total / (end - start), cpu };
}

export async function serverRateRows({ quick }: Size = {}): Promise<Row[]> {
  const total = quick ? 12_000 : 120_000, rows: Row[] = [];
  for (const replays of [false, true]) {
    const runs = [];
    for (let round = 0; round < (quick ? 1 : 3); round++) runs.push(await flood(total, replays));
    const rate = median(runs.map(({ rate }) => rate)), cpu = median(runs.map(({ cpu }) => cpu));
    rows.push({
      work: replays
        ? "The same, with a peer's mesh keeping up"
        : `Highest rate at which one room checks, relays and saves ${figure(total, "edits")}`,
      ours: `${figure(rate, "a second")}, at ${figure(cpu, "µs")} of server CPU each`,
    });
  }
  return rows;
}

if (import.meta.main) printRows(await serverRateRows(GIVEN_SIZE));
