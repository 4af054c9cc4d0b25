/** What one server does, the others show. */
import assert from "node:assert/strict";
import { Redis } from "ioredis";
import { addVertex, gridObj, TRIANGLE } from "../server/modelling.ts";
import type { StockPeer } from "../server/peers.ts";
import { until } from "../server/waiting.ts";
import { Cluster, type Node } from "./cluster.ts";
import { lacksDatabases as ignore } from "./databases.ts";
import { Line, SWALLOW } from "./line.ts";

/** Edits without a pause, a few ahead of what is saved, until it is disposed of. */
function hammer({ document }: StockPeer, ahead = 5) {
  const timer = setInterval(() => document.unsealed().length < ahead && addVertex(document), 1);
  return { [Symbol.dispose]: () => clearInterval(timer) };
}

const nameSeen = (by: StockPeer, of: StockPeer) => by.provider.awareness.getStates().get(of.id)?.name;

Deno.test("across servers", { ignore }, async (t) => {
  await using cluster = await Cluster.open("--compact-edits 200 --workers 1 --save-ms 20000");
  const line = cluster.use(await Line.to(() => cluster.postgres.port));
  const [near, far] = await Promise.all([
    cluster.startNode(),
    cluster.startNode({ postgres: line.reroute(cluster.database) }),
  ]);
  const pairIn = (room: string) => Promise.all([near.peer(room).synced(), far.peer(room).synced()]);

  await t.step("every route shows what the other server saved", async () => {
    const peerOn = async (node: Node, name: string) => {
      const { token } = await node.json("POST /api/tokens", { name, room: "a", role: "editor" });
      return await node.peer("a", { token }).synced();
    };
    const [left, right] = [await peerOn(near, "left"), await peerOn(far, "right")];
    left.provider.awareness.setLocalState({ name: "left" });
    right.provider.awareness.setLocalState({ name: "right" });
    await until(() => nameSeen(left, right) === "right" && nameSeen(right, left) === "left");
    await near.json("POST /api/rooms/a/import", gridObj(2));
    await far.json("POST /api/rooms/a/versions", { name: "grid" });
    await far.json("POST /api/rooms/a/edits", TRIANGLE);
    for (const route of ["", "/mesh", "/export", "/history", "/versions", "/export?version=grid"]) {
      assert.equal(await near.text(`GET /api/rooms/a${route}`), await far.text(`GET /api/rooms/a${route}`));
    }
    const [{ name, faces, peers }] = (await near.json("GET /api/rooms")).rooms;
    assert.deepEqual({ name, faces, peers }, { name: "a", faces: 9, peers: 2 });

    const waiting = await far.peer("copy").synced();
    await near.json("POST /api/rooms/a/copy", { to: "copy" });
    await until(() => waiting.mesh.faceCount === 9);
    await near.json("POST /api/rooms/a/restore", { version: "grid" });
    await far.agree("a", left, right);
    assert.equal(right.mesh.faceCount, 8);
  });

  await t.step("the lobby counts peers in a room that its server has not open", async () => {
    await near.json("POST /api/rooms/elsewhere/edits", TRIANGLE);
    await near.json("GET /api/rooms/elsewhere");
    const peer = await near.peer("elsewhere").synced();
    peer.provider.awareness.setLocalState({ name: "left" });
    const listed = async () =>
      (await far.json("GET /api/rooms")).rooms.find(({ name }: { name: string }) => name === "elsewhere")
        .peers;
    await until(async () => await listed() === 1, 15_000);
    peer.provider.disconnect();
    await until(async () => await listed() === 0, 15_000);
  });

  await t.step("a server sends a room's edits to Redis only while another has the room open", async () => {
    const listener = cluster.adopt(new Redis(cluster.redis.url), (client) => client.disconnect());
    let heard = "";
    await listener.on("pmessage", (_pattern, _channel, message) => heard += message).psubscribe(
      "meshloom:*:lone",
    );
    const left = await near.peer("lone").synced();
    addVertex(left.document);
    await left.saved();
    const { length } = heard;
    await until(() => heard.includes("beat", length));
    assert(!heard.includes("addVertex"));
    const right = await far.peer("lone").synced();
    await until(async () => (addVertex(left.document), await left.saved(), heard.includes("addVertex")));
    await far.agree("lone", left, right);
  });

  await t.step("a revocation and a deletion close the other server's sockets", async () => {
    const { id, token } = await near.json("POST /api/tokens", {
      name: "Reviewer",
      room: "b",
      role: "viewer",
    });
    const guest = await far.peer("b", { token }).synced();
    await near.json(`DELETE /api/tokens/${id}`);
    assert.equal((await guest.closed()).code, 4401);
    await far.refused("401 token-revoked", "GET /api/me", undefined, token);

    await near.json("POST /api/rooms/b/edits", TRIANGLE);
    const peers = await pairIn("b");
    await near.json("DELETE /api/rooms/b");
    for (const peer of peers) assert.equal((await peer.closed()).code, 4410);
    await far.refused("404 room-not-found", "GET /api/rooms/b");
  });

  await t.step("a seal whose answer is lost is made once", async () => {
    await far.json("POST /api/rooms/c/edits", TRIANGLE);
    const [left, right] = await pairIn("c");
    line.down = (chunk) =>
      new TextDecoder().decode(chunk).includes("stored") ? (line.reset(), SWALLOW(chunk)) : chunk;
    addVertex(right.document);
    await near.agree("c", right, left);
    assert.equal(await far.metric("save_failures_total"), 1);
    addVertex(right.document);
    await near.agree("c", right, left);
    assert.deepEqual([right.document.sealed.number, right.document.sealed.edits], [3, 3]);
    assert.deepEqual(right.closings, []);
  });

  await t.step("a server whose PostgreSQL hangs is unready, and the other saves its edits", async () => {
    const [left, right] = await pairIn("d");
    addVertex(right.document);
    await near.agree("d", right, left);
    line.up = line.down = SWALLOW;
    try {
      addVertex(right.document);
      assert.equal(await far.readiness(), "503 unavailable");
      await near.agree("d", right, left);
      assert.equal(left.mesh.vertexCount, 2);
    } finally {
      line.reset();
    }
    await until(async () => await far.readiness() === "200 ok");
  });

  await t.step("only one server builds each checkpoint", async () => {
    await near.json("POST /api/rooms/e/import", gridObj(80));
    const peers = await pairIn("e");
    const count = (metric: string) => async (node: Node) => await node.metric(metric);
    const total = async (metric: string) =>
      (await Promise.all([near, far].map(count(metric)))).reduce((sum, value) => sum + value);
    {
      using _left = hammer(peers[0], 30), _right = hammer(peers[1], 30);
      await until(async () => await total("checkpoints_total") >= 8, 180_000);
    }
    const checkpoints = await total("checkpoints_total");
    const builds = await total("checkpoint_builds_total");
    // Two may start at the same moment, rarely.
    assert(
      builds >= checkpoints && builds < 1.5 * checkpoints,
      `${builds} builds for ${checkpoints} checkpoints`,
    );
    await near.agree("e", ...peers);
  });

  await t.step("a large edit on a slow server is saved while the other seals without a pause", async () => {
    // The slow server has no peer: taking the edit in, it would make this process pause.
    const left = await near.peer("f").synced();
    line.delayMs = 100;
    try {
      using _busy = hammer(left);
      await until(() => left.document.sealed.number > 0);
      // Too large to go through Redis.
      const outline = Array.from(
        { length: 15_000 },
        (_, i) => [Math.cos(i / 2400), Math.sin(i / 2400), i / 7e7],
      );
      await far.json("POST /api/rooms/f/edits", { op: "addFace", outline });
    } finally {
      line.delayMs = 0;
    }
    await near.agree("f", left);
    assert.equal(left.mesh.faceCount, 1);
  });

  await t.step("a slow server in a busy room drains on SIGTERM", async () => {
    const [left, right] = await pairIn("g");
    // A socket that is still writing may meet a reset before it has read the close frame.
    const reader = await far.peer("g").synced();
    line.delayMs = 30;
    using _left = hammer(left, 500), _right = hammer(right, 500);
    await until(() => left.document.sealed.number > 5);
    assert.equal(await far.process.stop("SIGTERM"), 0, far.process.output());
    assert.equal((await reader.closed()).code, 4503);
    await right.closed();
    const closings = far.log.filter(({ event, room }) => event === "socket-closed" && room === "g");
    assert.deepEqual(closings.map(({ code }) => code), ["unavailable", "unavailable"]);
  });
});
