/** Each limit is tripped while another room keeps working. */
import assert from "node:assert/strict";
import * as Y from "yjs";
import { readMesh } from "../../core/mod.ts";
import type { ServerOptions } from "../../server/mod.ts";
import { syncMessage } from "../../server/sync/messages.ts";
import { addVertex, gridObj, TRIANGLE } from "./modelling.ts";
import { deafSocket, offlineCopy } from "./peers.ts";
import { runServer } from "./running.ts";
import { until } from "./waiting.ts";

type Running = Awaited<ReturnType<typeof runServer>>;

const STEP_1 = syncMessage("step1", Uint8Array.of(0));

function limit(
  name: string,
  options: ServerOptions,
  trip: (server: Running, stillWorks: () => Promise<void>) => Promise<void>,
) {
  Deno.test(`limit: ${name}`, async () => {
    await using server = await runServer(options);
    const stillWorks = await server.bystanders("other");
    await trip(server, stillWorks);
    await stillWorks();
  });
}

limit("message size", { messageBytes: 2000 }, async (server) => {
  const peer = await server.peer("a").synced();
  peer.document.import((await readMesh(gridObj(30))).polygons);
  assert.equal((await peer.closed()).code, 4413);
  assert.match(peer.closings[0].reason, /limit is 2000/);
  await server.refused("404 room-not-found", "GET /api/rooms/a");
});

limit("edits that wait", { messageBytes: 2000 }, async (server) => {
  const { document, updates } = offlineCopy();
  for (let i = 0; i < 100; i++) addVertex(document);
  const socket = server.socket("a");
  await socket.sync();
  for (const update of updates.slice(1)) await socket.sendUpdate(update);
  assert.equal((await socket.closed).code, 4413);
});

limit("upload size, stated or not", { uploadBytes: 2000 }, async (server) => {
  assert.match(await server.refused("413 too-large", "POST /api/rooms/a/import", gridObj(30)), /2000 bytes/);
  const body = ReadableStream.from([gridObj(6), gridObj(6), gridObj(6)]);
  const response = await fetch(`${server.url}/api/rooms/a/edits`, { method: "POST", body });
  assert.equal((await response.json()).error.code, "too-large");
  await server.json("POST /api/rooms/a/import", gridObj(2));
});

limit("room size", { roomBytes: 4000 }, async (server) => {
  await server.json("POST /api/rooms/a/edits", TRIANGLE);
  await server.refused("413 room-full", "POST /api/rooms/a/import", gridObj(40));
  const peer = await server.peer("a").synced();
  peer.document.import((await readMesh(gridObj(40))).polygons);
  assert.equal((await peer.closed()).code, 4413);
  await server.json("POST /api/rooms/a/edits", TRIANGLE);
  assert.equal((await server.json("GET /api/rooms/a")).faces, 2);
});

limit("presence size", { presenceBytes: 500 }, async (server) => {
  const peer = await server.peer("a").synced();
  peer.provider.awareness.setLocalState({ name: "x".repeat(500) });
  assert.equal((await peer.closed()).code, 4413);
});

limit("edits a second on a socket, which delays and loses nothing", {
  editsPerSecond: 100,
  editBurst: 50,
  auth: true,
}, async (server) => {
  const peer = await server.peer("a").synced();
  for (let i = 0; i < 120; i++) addVertex(peer.document);
  assert.equal((await peer.closed()).code, 4529);
  await server.agree("a", peer);
});

limit("edits a second over HTTP", { editsPerSecond: 1, editBurst: 2 }, async (server) => {
  await server.json("POST /api/rooms/a/edits", TRIANGLE);
  await server.refused("429 too-many-edits", "POST /api/rooms/a/edits", TRIANGLE);
  assert.equal((await server.json("GET /api/rooms/a")).faces, 1);
});

limit("connections, in a room and in all", { connections: 6, roomConnections: 3 }, async (server) => {
  const sockets = ["a", "a", "a"].map((room) => server.socket(room));
  for (const socket of sockets) assert.equal(await socket.sync(), undefined);
  assert.match((await server.socket("a").closed).reason, /room is at its limit of 3/);
  assert.equal(await server.socket("b").sync(), undefined);
  assert.deepEqual(await server.socket("c").closed, {
    code: 4503,
    reason: "The server is at its limit of 6 connections.",
  });
  sockets[0][Symbol.dispose]();
  await until(async () => await server.metric("connections") === 5);
  assert.equal(await server.socket("a").sync(), undefined);
});

limit("room names", { roomNameLength: 8 }, async (server) => {
  for (const name of ["123456789", "a%2Fb", ".hidden", "a%00", "%C3%A9"]) {
    await server.refused("400 invalid-room-name", `POST /api/rooms/${name}/edits`, TRIANGLE);
    assert.equal((await server.socket(name).closed).code, 4400);
  }
  assert.equal((await server.socket("a/b").closed).code, 4400);
});

limit("a slow reader", { bufferBytes: 64 * 1024, slowReaderMs: 50 }, async (server) => {
  await server.json("POST /api/rooms/a/import", gridObj(100));
  // The kernel's buffers take the first few megabytes.
  const deaf = await deafSocket(server.port, "a", Array(400).fill(STEP_1));
  await until(() => server.metric('refusals_total{code="too-slow"}'));
  assert.equal((await server.json("GET /api/rooms/a")).peers, 0);
  deaf.close();
  await until(async () => await server.metric("connections") === 2);
});

limit("a reader that lags behind relays loses nothing", { bufferBytes: 1024, relayMs: 0 }, async (server) => {
  const [writer, reader] = [await server.peer("a").synced(), await server.peer("a").synced()];
  const { polygons } = await readMesh(gridObj(12));
  const backlog = offlineCopy();
  for (let i = 0; i < 40; i++) backlog.document.import(polygons);
  Y.applyUpdate(writer.document.ydoc, Y.encodeStateAsUpdate(backlog.ydoc));
  await server.agree("a", writer, reader);
  assert.deepEqual([reader.mesh.faceCount, reader.closings], [40 * 288, []]);
});

Deno.test("limit: a socket that answers no ping is reaped, and one that does is not", async () => {
  await using server = await runServer({ deadSocketMs: 3000 });
  const alive = server.socket("a");
  await alive.sync();
  using _deaf = await deafSocket(server.port, "a", [STEP_1]);
  await until(async () => await server.metric("connections") === 2);
  await until(async () => await server.metric("connections") === 1);
  assert.equal(await alive.sync(), undefined);
});

limit(
  "a socket that dies in the middle of a write",
  { deadSocketMs: 2000, bufferBytes: 32 << 20 },
  async (server) => {
    await server.json("POST /api/rooms/a/import", gridObj(100));
    using _deaf = await deafSocket(server.port, "a", Array(80).fill(STEP_1));
    await until(() => server.logs.some((line) => line.includes("stopped reading")));
    assert.equal((await server.json("GET /api/rooms/a")).peers, 0);
  },
);

limit("the time of one job", { jobMs: 1 }, async (server) => {
  assert.match(
    await server.refused("413 too-large", "POST /api/rooms/a/import", gridObj(200)),
    /longer than the limit/,
  );
  await server.refused("404 room-not-found", "GET /api/rooms/a");
});
