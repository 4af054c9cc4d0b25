import assert from "node:assert/strict";
import * as Y from "yjs";
import type { ConnectionError } from "../../client/mod.ts";
import { MeshDocument } from "../../core/mod.ts";
import { until } from "../server/waiting.ts";
import { SQUARE, startSite, tokenFor, triangleAt } from "./site.ts";

Deno.test("the save state is true at every moment, and only my edits count", async () => {
  await using site = await startSite();
  const [room, other] = [await site.join(), await site.join()];
  const states: string[] = [];
  room.on("save", (state) => states.push(state));
  other.document.edit(triangleAt(1));
  await until(() => room.document.sealed.edits === 1);

  let duringChange;
  room.document.on("change", () => duringChange ??= room.saveState);
  const { id } = room.document.edit(triangleAt(2));
  assert.deepEqual([duringChange, room.unsaved()], ["saving", [id]]);
  await room.saved();
  assert.deepEqual([room.document.outcome(id).sealed, room.unsaved()], [true, []]);

  room.disconnect();
  room.document.edit(triangleAt(3));
  room.reconnect();
  await room.saved();
  assert.deepEqual(states, ["saving", "saved", "offline", "saving", "saved"]);
});

Deno.test("offline, saved() waits until a signal, a return or close", async () => {
  await using site = await startSite();
  const room = await site.join();
  room.disconnect();
  await room.saved();
  room.document.edit(triangleAt(1));
  const waiting = room.saved();
  await assert.rejects(room.saved({ signal: AbortSignal.timeout(20) }), { name: "TimeoutError" });
  room.reconnect();
  await waiting;

  room.disconnect();
  room.document.edit(triangleAt(2));
  const doomed = room.saved();
  room.close();
  await assert.rejects(doomed, { code: "closed" });
  await assert.rejects(room.saved(), { code: "closed" });
  assert.equal((await site.info()).faces, 1);
});

Deno.test("an edit made just before close still leaves", async () => {
  await using site = await startSite();
  const [leaving, staying] = [await site.join(), await site.join()];
  leaving.document.edit(triangleAt(1));
  leaving.close();
  await until(() => staying.document.sealed.edits === 1);
  assert.equal(staying.document.mesh.faceCount, 1);
});

Deno.test("a viewer's saved() rejects, and a better token then saves the same edit", async () => {
  await using site = await startSite({ auth: true });
  const room = await site.join({ token: await tokenFor("viewer") });
  const refusals: ConnectionError[] = [];
  room.on("refused", (refusal) => refusals.push(refusal));
  const { id } = room.document.edit(triangleAt(1));
  await assert.rejects(room.saved(), { code: "read-only" });
  await assert.rejects(room.saved(), { code: "read-only" });
  assert.deepEqual([room.status, room.saveState, refusals], ["refused", "offline", [room.refusal]]);

  room.reconnect({ token: await tokenFor("editor") });
  await room.saved();
  assert.deepEqual([room.document.outcome(id).sealed, room.refusal], [true, undefined]);
});

Deno.test("saved() rejects when the room is over its limit, or deleted", async () => {
  await using site = await startSite({ roomBytes: 1024 });
  const [small, large] = [await site.join(), await site.join()];
  large.document.edit(Array.from({ length: 100 }, (_, i) => triangleAt(Math.sqrt(i))));
  await assert.rejects(large.saved(), { code: "too-large" });

  small.document.edit(triangleAt(1));
  await small.saved();
  await fetch(`${site.url}/api/rooms/room`, { method: "DELETE" });
  await until(() => small.status === "refused");
  small.document.edit(triangleAt(2));
  await assert.rejects(small.saved(), { code: "room-deleted" });
});

Deno.test("saved() rejects for an edit that the server gives up", async () => {
  await using site = await startSite({ holdMs: 100 });
  const absent = new MeshDocument();
  absent.import(SQUARE);
  const before = Y.encodeStateVector(absent.ydoc);
  const author = new MeshDocument();
  Y.applyUpdate(author.ydoc, Y.encodeStateAsUpdate(absent.ydoc));
  author.edit(triangleAt(1));
  const ydoc = new Y.Doc();
  Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(author.ydoc, before));

  const room = await site.join({ ydoc, waitForSync: false });
  await assert.rejects(room.saved(), { code: "edit-given-up" });
});

for (const moment of ["before", "after"]) {
  Deno.test(`edits restored ${moment} connecting are mine until sealed, skip notices included`, async () => {
    await using site = await startSite();
    const [earlier, other] = [await site.join(), await site.join()];
    const { faces } = other.document.import(SQUARE);
    await until(() => earlier.document.sealed.edits === 1);
    earlier.close();
    const { mesh } = earlier.document;
    const edge = [...mesh.edges()].find((edge) => !mesh.isBoundaryEdge(edge))!;
    const kept = earlier.document.edit(triangleAt(1));
    const lost = earlier.document.edit({ op: "flipEdge", edge });
    const stored = Y.encodeStateAsUpdate(earlier.document.ydoc);
    other.document.edit({ op: "removeFaces", faces });
    await other.saved();

    const ydoc = new Y.Doc();
    if (moment === "before") Y.applyUpdate(ydoc, stored);
    const room = await site.join({ ydoc, waitForSync: moment === "after" });
    const skipped: string[] = [];
    room.document.on("skipped", ({ id }) => skipped.push(id));
    if (moment === "after") Y.applyUpdate(ydoc, stored, "storage");
    assert.deepEqual(room.unsaved(), [kept.id, lost.id]);
    assert.notEqual(room.saveState, "saved");
    await room.saved();
    assert.deepEqual([room.document.outcome(lost.id).sealed, skipped], [true, [lost.id]]);

    const states: string[] = [];
    room.on("save", (state) => states.push(state));
    other.document.edit(triangleAt(2));
    await until(() => room.document.sealed.edits === 5);
    assert.deepEqual([room.saveState, states, (await site.info()).faces], ["saved", [], 2]);
  });
}

Deno.test("a backlog over the server's rate is saved in several goes", async () => {
  await using site = await startSite({ editBurst: 100, editsPerSecond: 100 });
  const offline = new MeshDocument();
  for (let i = 0; i < 250; i++) offline.edit(triangleAt(i));
  const ydoc = new Y.Doc();
  Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(offline.ydoc));
  await (await site.join({ ydoc })).saved();
  assert.equal((await site.info()).faces, 250);
});

Deno.test("a backlog larger than the server's largest message is saved", async () => {
  await using site = await startSite({ messageBytes: 400_000 });
  const room = await site.join();
  room.disconnect();
  const scattered = (): [number, number, number] => [Math.random(), Math.random(), Math.random()];
  for (let i = 0; i < 20; i++) {
    const positions = Array.from({ length: 1500 }, scattered);
    room.document.import({
      positions,
      faces: Array.from({ length: 500 }, (_, f) => [3 * f, 3 * f + 1, 3 * f + 2]),
    });
  }
  assert.ok(Y.encodeStateAsUpdate(room.document.ydoc).length > 400_000);
  room.reconnect();
  await room.saved();
  assert.equal((await site.info()).faces, 10_000);
});

Deno.test("a burst of edits reaches another peer as one change", async () => {
  await using site = await startSite();
  const [writer, reader] = [await site.join(), await site.join()];
  const sizes: number[] = [];
  reader.document.on("change", ({ edits }) => edits.length > 0 && sizes.push(edits.length));
  for (let i = 0; i < 600; i++) writer.document.edit(triangleAt(i));
  await until(() => reader.document.sealed.edits === 600);
  assert.deepEqual(sizes, [600]);
});

Deno.test("edits made offline are saved after the history that they built on was compacted", async () => {
  await using site = await startSite({ compactEdits: 20 });
  const [away, busy] = [await site.join(), await site.join()];
  const { vertices: [vertex] } = away.document.import(SQUARE);
  away.disconnect();
  const { id } = away.document.edit({ op: "moveVertex", vertex, to: [0, 0, -1] });
  await until(() => busy.document.mesh.faceCount > 0);
  let made = 0;
  const isCompacted = () => !busy.document.ydoc.store.clients.has(away.document.ydoc.clientID);
  await until(async () => {
    for (let i = 0; i < 10; i++) busy.document.edit(triangleAt(++made));
    await busy.saved();
    return isCompacted();
  });

  assert.equal(away.unsaved().length, 2, "it never saw the import's seal");
  away.reconnect();
  await away.saved();
  assert.deepEqual([away.saveState, away.document.outcome(id).status], ["saved", "applied"]);
  assert.deepEqual([away.document.mesh.faceCount, away.document.mesh.hash()], [
    made + 2,
    (await site.info()).hash,
  ]);
});
