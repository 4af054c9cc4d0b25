/** What a client does when the server holds other bytes under its id, and when its token runs out. */
import assert from "node:assert/strict";
import * as Y from "yjs";
import type { Reset } from "../../client/mod.ts";
import { MeshDocument } from "../../core/mod.ts";
import { until } from "../server/waiting.ts";
import { SQUARE, startSite, tokenFor, triangleAt, writeAs } from "./site.ts";

const CASES = [
  { foreign: 1, then: "nothing" },
  { foreign: 3, then: "a restart" },
  { foreign: 9, then: "a restart" },
  { foreign: 2, then: "compaction" },
  { foreign: 1, then: "a reload" },
];

for (const { foreign, then } of CASES) {
  Deno.test(`my edits are saved although ${foreign} were written under my id, and then ${then}`, async () => {
    await using site = await startSite(then === "compaction" ? { compactEdits: 20 } : {});
    let [mine, other] = [await site.join(), await site.join()];
    mine.document.import(SQUARE);
    await mine.saved();
    await until(() => other.document.sealed.edits === 1);
    mine.disconnect();
    const { id, vertices: [a, b] } = mine.document.edit(triangleAt(1));
    const { vertices: [middle] } = mine.document.edit({ op: "splitEdge", edge: [a, b] });
    mine.document.edit({ op: "moveVertex", vertex: middle, to: [0.5, -7, 1] });
    await writeAs(mine.document.ydoc.clientID, other, foreign);
    let faces = 4 + foreign;
    if (then === "a restart") {
      await site.stop();
      await site.start();
    } else if (then === "compaction") {
      await until(async () => {
        for (let i = 0; i < 10; i++) other.document.edit(triangleAt(++faces));
        await other.saved();
        return !other.document.ydoc.store.clients.has(mine.document.ydoc.clientID);
      });
    } else if (then === "a reload") {
      const ydoc = new Y.Doc();
      Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(mine.document.ydoc));
      mine = await site.join({ ydoc, waitForSync: false });
    }

    const resets: Reset[] = [];
    mine.on("reset", (reset) => resets.push(reset));
    const saving = mine.saved();
    mine.reconnect();
    await saving;
    const info = await site.info();
    assert.deepEqual([info.faces, info.hash], [faces, mine.document.mesh.hash()]);
    assert.equal(mine.document.mesh.bounds()!.min[1], -7);
    assert.deepEqual(resets.map(({ cause, edits }) => [cause, edits.size]), [["id-taken", 3]]);
    assert.deepEqual(mine.document.outcome(resets[0].edits.get(id)!), { status: "applied", sealed: true });
    await until(() => other.document.mesh.hash() === info.hash);
  });
}

Deno.test("with nothing unsaved, edits under my id only make me take a new one", async () => {
  await using site = await startSite();
  const [mine, other] = [await site.join({ name: "Mine" }), await site.join()];
  const { document } = mine;
  mine.disconnect();
  await writeAs(mine.document.ydoc.clientID, other, 1);
  mine.reconnect();
  await until(() => document.mesh.faceCount === 1);
  document.edit(triangleAt(1));
  await mine.saved();
  assert.deepEqual([mine.document === document, (await site.info()).faces], [true, 2]);
  await until(() =>
    other.presence.peers().some(({ id, name }) => id === document.ydoc.clientID && name === "Mine")
  );
});

Deno.test("my own edits, carried to the server by someone else, are taken as saved", async () => {
  await using site = await startSite();
  const [mine, other] = [await site.join(), await site.join()];
  const { document } = mine;
  mine.disconnect();
  document.edit(triangleAt(1));
  Y.applyUpdate(other.document.ydoc, Y.encodeStateAsUpdate(document.ydoc));
  await other.saved();
  mine.reconnect();
  await mine.saved();
  assert.deepEqual([mine.document === document, (await site.info()).faces], [true, 1]);
});

Deno.test("a token function is asked again when its token expires, and after it has failed", async () => {
  await using site = await startSite({ auth: true });
  let calls = 0;
  const token = () =>
    ++calls === 2 ? Promise.reject(new Error("down")) : tokenFor("editor", "*", calls === 1 ? 2 : 600);
  const room = await site.join({ token });
  const statuses: string[] = [];
  room.on("status", (status) => statuses.push(status));
  await until(() => room.status === "offline");
  room.document.edit(triangleAt(1));
  await room.saved();
  assert.deepEqual([calls, statuses], [3, ["connecting", "offline", "connected"]]);
});

Deno.test("connect rejects if the token function throws, or its fresh token is refused", async () => {
  await using site = await startSite({ auth: true });
  await assert.rejects(site.join({ token: () => Promise.reject(new Error("signed out")) }), /signed out/);
  let calls = 0;
  await assert.rejects(site.join({ token: () => `wrong${++calls}` }), { code: "token-refused" });
  assert.equal(calls, 1);
});

Deno.test("a throwing Yjs listener stops neither sending nor receiving, and is reported", async () => {
  await using site = await startSite();
  const [mine, other] = [await site.join(), await site.join()];
  const error = new Error("a listener of this test");
  const logged: unknown[] = [];
  const log = console.error;
  console.error = (...parts) => parts.includes(error) ? logged.push(parts[0]) : log(...parts);
  try {
    const fail = () => {
      throw error;
    };
    for (
      const name of ["beforeTransaction", "afterTransaction", "afterTransactionCleanup", "update"] as const
    ) {
      mine.document.ydoc.on(name, fail);
    }
    for (let round = 1; round <= 2; round++) {
      assert.throws(() => mine.document.edit(triangleAt(round)), (thrown) => thrown === error);
      other.document.edit(triangleAt(-round));
      await mine.saved();
      await until(() => mine.document.mesh.faceCount + other.document.mesh.faceCount === 4 * round);
    }
    assert.match(logged.join(), /The room goes on/);
  } finally {
    console.error = log;
  }
});

Deno.test("a Yjs document that was jammed before it was given to MeshDocument is freed", async () => {
  const source = new MeshDocument();
  const ydoc = new Y.Doc();
  ydoc.once("update", () => {
    throw new Error("closed");
  });
  source.edit(triangleAt(1));
  assert.throws(() => Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(source.ydoc)), /closed/);
  const document = new MeshDocument(ydoc);
  ydoc.on("update", (update) => Y.applyUpdate(source.ydoc, update));
  source.edit(triangleAt(2));
  Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(source.ydoc));
  document.edit(triangleAt(3));
  await Promise.resolve();
  document.edit(triangleAt(4));
  assert.deepEqual([document.mesh.faceCount, source.mesh.faceCount], [4, 4]);
});
