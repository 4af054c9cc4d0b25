import assert from "node:assert/strict";
import * as Y from "yjs";
import type { Reset } from "../../client/mod.ts";
import { backUp, restore } from "../../server/storage/sqlite/backup.ts";
import { until } from "../server/waiting.ts";
import { SQUARE, startSite, triangleAt } from "./site.ts";

/** Leaves `ahead` offline with four faces, one of them unsaved. The restored server has moved on to another three. */
async function restoreBehind(site: Awaited<ReturnType<typeof startSite>>) {
  const ahead = await site.join({ name: "Ahead" });
  ahead.document.import(SQUARE);
  await ahead.saved();
  backUp(site.data, `${site.folder}/backup`);
  ahead.document.edit(triangleAt(1));
  await ahead.saved();
  ahead.disconnect();
  ahead.document.edit(triangleAt(2));

  await site.stop();
  restore(site.data, `${site.folder}/backup`);
  await site.start();
  const other = await site.join();
  other.document.edit(triangleAt(9));
  await other.saved();
  return { ahead, other, had: ahead.document.mesh.hash(), served: other.document.mesh.hash() };
}

Deno.test("a client ahead of a restored server moves to a fresh document and hands over its mesh", async () => {
  await using site = await startSite();
  const { ahead, other, had, served } = await restoreBehind(site);
  const old = ahead.document;
  const resets: Reset[] = [];
  ahead.on("reset", (reset) => resets.push(reset));
  const saving = ahead.saved();
  ahead.reconnect();
  await assert.rejects(saving, { code: "reset" });
  await until(() => ahead.status === "connected");

  assert.deepEqual(resets.map(({ mesh }) => mesh.hash()), [had]);
  assert.equal(old.status, "ready", "the two histories were not merged");
  assert.deepEqual([ahead.document.mesh.hash(), (await site.info()).hash], [served, served]);
  await until(() => other.presence.peers()[0]?.name === "Ahead");

  ahead.document.import(resets[0].mesh.toPolygons(), { replace: true });
  await ahead.saved();
  assert.equal((await site.info()).faces, 4);
});

Deno.test("a reset during connect is kept for the first listener", async () => {
  await using site = await startSite();
  const { ahead, had, served } = await restoreBehind(site);
  const ydoc = new Y.Doc();
  Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(ahead.document.ydoc));
  const room = await site.join({ ydoc });
  assert.equal(room.document.mesh.hash(), served);
  const reset = await new Promise<Reset>((resolve) => room.on("reset", resolve));
  assert.equal(reset.mesh.hash(), had);
});
