import assert from "node:assert/strict";
import type { Peer } from "../../client/mod.ts";
import { until } from "../server/waiting.ts";
import { startSite } from "./site.ts";

Deno.test("peers see each other's fields come, change and go", async () => {
  await using site = await startSite();
  const left = await site.join({ name: "Left" });
  let latest: Peer[] = [];
  left.on("presence", (peers) => latest = peers);
  const right = await site.join({ name: "Right" });
  right.presence.set({ cursor: [1, 2, 3], tool: "move" });
  right.presence.set({ tool: undefined });
  const fields = { name: "Right", cursor: [1, 2, 3] };
  await until(() => latest[0]?.fields.cursor && !latest[0].fields.tool);
  assert.deepEqual(latest, [{ id: right.document.ydoc.clientID, name: "Right", fields }]);
  assert.throws(() => right.presence.set({ count: 1n }), TypeError);
  assert.deepEqual(right.presence.get(), fields);
  right.presence.set({ name: 7 });
  await until(() => latest[0].fields.name === 7);
  assert.equal(latest[0].name, undefined);
  right.close();
  await until(() => latest.length === 0);
});

Deno.test("peers see each other again after a lost line, without a heartbeat", async () => {
  await using site = await startSite();
  const rooms = [await site.join({ name: "Left" }), await site.join({ name: "Right" })];
  for (const { awareness } of rooms) clearInterval(awareness._checkInterval);
  const together = () => until(() => rooms.every((room) => room.presence.peers().length === 1));
  await together();

  rooms[0].disconnect();
  assert.deepEqual(rooms[0].presence.peers(), []);
  await until(() => rooms[1].presence.peers().length === 0);
  rooms[0].reconnect();
  await together();

  await site.stop();
  await until(() => rooms.every((room) => room.status === "offline"));
  await site.start();
  await together();
});
