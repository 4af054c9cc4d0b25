import assert from "node:assert/strict";
import * as Y from "yjs";
import { dropCompactedIds } from "../../../core/document/compacted_ids.ts";
import { appendEntry, PAGES } from "../../../core/document/pages.ts";

/** A writer of 300 entries, all deleted, and a peer that has dropped it. */
function compacted() {
  const [writer, peer] = [new Y.Doc(), new Y.Doc()];
  for (let index = 0; index < 300; index++) appendEntry(writer, index, Uint8Array.of(1));
  dropCompactedIds(peer);
  Y.applyUpdate(peer, Y.encodeStateAsUpdate(writer));
  assert.equal(peer.store.clients.size, 1);
  for (const page of writer.getMap<Y.Array<unknown>>(PAGES).values()) page.delete(0, page.length);
  Y.applyUpdate(peer, Y.encodeStateAsUpdate(writer));
  assert.deepEqual([peer.store.clients.size, peer.getMap(PAGES).size], [0, 0]);
  return { writer, peer };
}

Deno.test("a dropped id comes back when a server that knows nothing of that continues it", () => {
  const { writer, peer } = compacted();
  const updates: Uint8Array[] = [];
  writer.on("update", (update) => updates.push(update));
  for (const index of [300, 301]) appendEntry(writer, index, Uint8Array.of(2));
  const origins = new Set();
  peer.on("update", (_, origin) => origins.add(origin));
  for (const update of updates.reverse()) Y.applyUpdate(peer, update, "server");
  assert.deepEqual(Y.encodeStateAsUpdate(peer), Y.encodeStateAsUpdate(writer));
  assert.deepEqual([...origins], ["server"]);
});

Deno.test("deletions that are sent again leave nothing pending", () => {
  const { writer, peer } = compacted();
  Y.applyUpdate(peer, Y.encodeStateAsUpdate(writer, Y.encodeStateVector(writer)));
  assert.deepEqual([peer.store.clients.size, peer.store.pendingDs], [0, null]);
});

Deno.test("an id that wrote an application's own data stays", () => {
  const { writer, peer } = compacted();
  writer.getText("notes").insert(0, "kept");
  Y.applyUpdate(peer, Y.encodeStateAsUpdate(writer));
  assert.deepEqual([peer.store.clients.size, peer.getText("notes").toString()], [1, "kept"]);
});
