import assert from "node:assert/strict";
import * as Y from "yjs";
import { readMesh } from "../../../core/mod.ts";
import { gridObj, sculptor } from "../modelling.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

Deno.test("compaction bounds the join, and peers of every age agree", async () => {
  await using server = await runServer({ compactEdits: 200, lineageEdits: 400, bufferBytes: 8192 });
  await server.json("POST /api/rooms/a/import", gridObj(12));
  const [author, early, recent] = await Promise.all([0, 1, 2].map(() => server.peer("a").synced()));
  const sculpt = sculptor(author.document, 1);
  const goOffline = (peer: typeof early, seed: number) => {
    peer.provider.disconnect();
    return Array.from({ length: 20 }, sculptor(peer.document, seed)).map(({ id }) => id);
  };
  const joinBytes: number[] = [];
  const offline = [goOffline(early, 2)];
  for (let round = 1; round <= 20; round++) {
    if (round === 20) offline.push(goOffline(recent, 3));
    for (let i = 0; i < 200; i++) sculpt();
    await until(async () => await server.metric("checkpoints_total") >= round);
    using socket = server.socket("a");
    await socket.sync();
    joinBytes.push(socket.updates.reduce((sum, update) => sum + update.length, 0));
  }
  assert(joinBytes[19] < 1.5 * joinBytes[3], `join bytes by round: ${joinBytes}`);

  const fresh = await server.peer("a").synced();
  for (const peer of [early, recent]) peer.provider.connect();
  await server.agree("a", early, recent, author, fresh);
  for (const id of offline.flat()) assert.deepEqual(fresh.document.outcome(id), author.document.outcome(id));
  assert(offline[1].some((id) => fresh.document.outcome(id).status === "applied"));

  // A peer that was there all along is as small as one that has just come.
  const sizeOf = ({ document }: typeof fresh) => Y.encodeStateAsUpdate(document.ydoc).length;
  assert.deepEqual([author, early].map(sizeOf), [sizeOf(fresh), sizeOf(fresh)]);
  await server.restart();
  const late = await server.peer("a").synced();
  assert.deepEqual(Y.encodeStateAsUpdate(late.document.ydoc), Y.encodeStateAsUpdate(fresh.document.ydoc));
  sculptor(early.document, 4)();
  await server.agree("a", early, author, late);
});

Deno.test("a pin keeps its place when the lineage that led to it is gone", async () => {
  await using server = await runServer({ compactEdits: 40, lineageEdits: 40 });
  await server.json("POST /api/rooms/a/import", gridObj(2));
  const author = await server.peer("a").synced();
  const { document, mesh } = author;
  const pin = document.pins.add({
    at: { position: mesh.centroid(mesh.faces()[0]) },
    text: "Here",
    author: "left",
  });
  for (let round = 1; round <= 5; round++) {
    // Splitting under the pin gives its face new ids, and the lift leaves it nothing to guess by.
    for (const vertex of mesh.vertices()) {
      document.edit({
        op: "moveVertex",
        vertex,
        to: [...mesh.position(vertex)].map((x) => x + 7) as never,
      });
    }
    const [face] = pin.anchor.targets as string[];
    document.edit({ op: "splitEdge", edge: mesh.edgesOfFace(face)[round % 3], t: 0.3 });
    for (let i = 0; i < 40; i++) document.pins.update(pin.id, { resolved: i % 2 === 0 });
    await author.saved();
    await until(async () => await server.metric("checkpoints_total") >= round);
  }
  const fresh = await server.peer("a").synced();
  await server.agree("a", author, fresh);
  assert(pin.anchor.position);
  assert.deepEqual(fresh.document.pins.get(pin.id)!.anchor.position, pin.anchor.position);
  assert((await server.json("GET /api/rooms/a/history?name=Meshloom")).history.length > 0);
});

Deno.test("few but large edits are compacted too, and a full room makes space", async () => {
  const { polygons } = await readMesh(gridObj(20));
  await using server = await runServer({ compactBytes: 20_000 });
  const peer = await server.peer("a").synced();
  for (let i = 0; i < 12; i++) peer.document.import(polygons, { replace: true });
  await until(() => server.metric("checkpoints_total"));
  await server.agree("a", peer, server.peer("a"));

  await using small = await runServer({ roomBytes: 4096, lineageEdits: 0 });
  const { vertices: [vertex] } = await small.json("POST /api/rooms/a/edits", {
    op: "addVertex",
    position: [0, 0, 0],
  });
  const moves = Array(60).fill({ op: "moveVertex", vertex, to: [Math.PI, Math.E, Math.LN2] });
  const isTaken = async () =>
    (await (await small.request("POST /api/rooms/a/edits", moves)).json()).error === undefined;
  await until(async () => !await isTaken());
  await until(isTaken);
});
