/**
 * The highest edit rate of one room: four sockets send recorded edits, one a message, as fast as they are saved
 * and replayed by a fifth peer. Only the server's limit on the rate is lifted.
 */
import assert from "node:assert/strict";
import { once } from "node:events";
import * as Y from "yjs";
import { MeshDocument } from "../../core/mod.ts";
import { syncMessage } from "../../server/sync/messages.ts";
import { Random } from "../core/random.ts";
import { until } from "../server/waiting.ts";
import { figure, median, printRows, type Row } from "./harness.ts";
import { cpuMicroseconds, fillRoom, GIVEN_SIZE, type Size, startMeshloom } from "./server_processes.ts";
import { model, remeshUpdates } from "./workload.ts";

const WRITERS = 4;
/** How many edits may be unsaved at a time. */
const WINDOW = 4000;

async function flood(total: number) {
  await using server = await startMeshloom("--edits-per-second=100000000");
  using cleanUp = new DisposableStack();
  const room = cleanUp.adopt(
    await fillRoom(server.url, "room", await model("nefertiti.obj")),
    (room) => room.close(),
  );
  const { document } = room;
  const recordings = Array.from({ length: WRITERS }, (_, seed) => {
    const author = new MeshDocument(undefined, { undoLimit: 0 });
    Y.applyUpdate(author.ydoc, Y.encodeStateAsUpdate(document.ydoc));
    return remeshUpdates(author, new Random(seed), total / WRITERS).map((update) =>
      syncMessage("update", update)
    );
  });
  const sockets = await Promise.all(recordings.map(async () => {
    const socket = cleanUp.adopt(new WebSocket(`${server.url}/room`), (socket) => socket.close());
    socket.binaryType = "arraybuffer";
    await once(socket, "open");
    socket.send(syncMessage("step1", Y.encodeStateVector(document.ydoc)));
    return socket;
  }));
  await until(() => room.status === "connected");

  let sent = 0, end = 0;
  const fillWindow = () => {
    const saved = document.sealed.edits - 1;
    for (; sent < Math.min(total, saved + WINDOW); sent++) {
      sockets[sent % WRITERS].send(recordings[sent % WRITERS][Math.floor(sent / WRITERS)]);
    }
    if (saved === total) end ||= performance.now();
  };
  document.on("sealed", fillWindow);
  const start = performance.now(), cpuBefore = cpuMicroseconds(server.pid);
  fillWindow();
  await until(() => end, 300_000);
  const cpu = (cpuMicroseconds(server.pid) - cpuBefore) / total;
  assert.equal((await (await fetch(`${server.http}/api/rooms/room`)).json()).hash, document.mesh.hash());
  return { rate: 1000 * total / (end - start), cpu };
}

export async function serverRateRows({ quick }: Size = {}): Promise<Row[]> {
  const total = quick ? 12_000 : 120_000, runs = [];
  for (let round = 0; round < (quick ? 1 : 3); round++) runs.push(await flood(total));
  const rate = median(runs.map(({ rate }) => rate)), cpu = median(runs.map(({ cpu }) => cpu));
  return [{
    work: `Highest rate of one room over ${figure(total, "edits")}, each saved and replayed by a peer`,
    ours: `${figure(rate, "a second")}, at ${figure(cpu, "µs")} of server CPU each`,
  }];
}

if (import.meta.main) printRows(await serverRateRows(GIVEN_SIZE));
