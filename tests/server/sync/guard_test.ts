import * as Y from "yjs";
import { appendEntry, PAGES } from "../../../core/document/pages.ts";
import { ByteWriter } from "../../../core/replay/bytes.ts";
import { encodeCheckpointPart, encodeSeal, writeEditHeader } from "../../../core/replay/entry.ts";
import { RULES_VERSION } from "../../../core/replay/versions.ts";
import { readUpdate } from "../../../server/sync/guard.ts";
import { presenceMessage, syncMessage } from "../../../server/sync/messages.ts";
import { addVertex, gridObj } from "../modelling.ts";
import { offlineCopy } from "../peers.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";
import assert from "node:assert/strict";

Deno.test("the guard", async (t) => {
  await using server = await runServer({ holdMs: 600 });
  await server.json("POST /api/rooms/a/import", gridObj(3));
  const honest = await server.peer("a").synced();
  addVertex(honest.document);
  await honest.saved();

  /** The update that a peer of the room makes by writing to its `Y.Doc` directly. */
  function written(change: (ydoc: Y.Doc) => void, clientID = 42) {
    const ydoc = new Y.Doc();
    Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(honest.document.ydoc));
    ydoc.clientID = clientID;
    ydoc.transact(() => change(ydoc));
    return Y.encodeStateAsUpdate(ydoc, Y.encodeStateVector(honest.document.ydoc));
  }
  const entry = (bytes: Uint8Array, clientID?: number) =>
    syncMessage("update", written((ydoc) => appendEntry(ydoc, 0, bytes), clientID));
  const firstPage = (ydoc: Y.Doc) => [...ydoc.getMap<Y.Array<unknown>>(PAGES).values()][0];
  function headerWith(body: Uint8Array, author = 42, sequence = 0) {
    const writer = new ByteWriter();
    writeEditHeader(writer, 1, { author, sequence, base: 0, seen: [] });
    writer.raw(body);
    return writer.finish();
  }
  function editsBy(clientID: number | undefined, count: number, x = 1) {
    const { document, updates } = offlineCopy(honest.document, clientID);
    for (let i = 0; i < count; i++) addVertex(document, x);
    return updates;
  }
  async function open() {
    const socket = server.socket("a");
    await socket.sync();
    return socket;
  }
  /** Runs `attack`, and shows that the room got nothing of it and still works. */
  async function harmless(attack: () => Promise<void>) {
    const { edits } = await server.json("GET /api/rooms/a");
    const writers = honest.document.ydoc.store.clients.size;
    await attack();
    addVertex(honest.document);
    using late = server.peer("a");
    await server.agree("a", honest, late);
    assert.equal(late.document.sealed.edits, edits + 1);
    assert.equal(honest.document.ydoc.store.clients.size, writers);
    assert.deepEqual(honest.closings, []);
  }

  const [valid] = editsBy(42, 1);
  const { bytes: edit } = readUpdate(valid).entries[0];
  const { number, hash, edits } = honest.document.sealed;
  const seal = encodeSeal({ number: number + 1, parent: hash, time: 0, sealed: edits, horizon: 0, runs: [] });
  const checkpoint = encodeCheckpointPart({
    version: 1,
    seal: number,
    sealHash: hash,
    part: 0,
    parts: 1,
    payload: edit,
  });
  const presence = (json: string) =>
    presenceMessage([{ id: 9, clock: 1, json: new TextEncoder().encode(json) }]);
  const update = (change: (ydoc: Y.Doc) => void) => syncMessage("update", written(change));
  const refusals: Record<string, [number, Uint8Array | string]> = {
    "text": [4400, "hello"],
    "an empty message": [4400, new Uint8Array()],
    "an unknown message": [4400, Uint8Array.of(99, 1, 2)],
    "garbage in an update": [4400, syncMessage("update", new Uint8Array(40).fill(0xfe))],
    "a truncated update": [4400, syncMessage("update", valid.subarray(0, -3))],
    "a truncated message": [4400, syncMessage("update", valid).subarray(0, -1)],
    "a claim of a billion structs": [
      4400,
      syncMessage("update", Uint8Array.of(1, 128, 148, 235, 220, 3, 1, 0)),
    ],
    "a garbled state vector": [4400, syncMessage("step1", Uint8Array.of(200, 1, 5))],
    "another shared type": [4400, update((ydoc) => ydoc.getText("notes").insert(0, "hi"))],
    "an entry on another's page": [4400, update((ydoc) => firstPage(ydoc).push([edit]))],
    "a page over another's": [
      4400,
      update((ydoc) => ydoc.getMap(PAGES).set(firstPage(ydoc)._item!.parentSub!, new Y.Array())),
    ],
    "an entry that is no edit": [4400, entry(Uint8Array.of(1, 2, 3))],
    "an edit with a broken operation": [4400, entry(edit.subarray(0, -1))],
    "a large edit with a broken operation": [4400, entry(headerWith(new Uint8Array(300_000).fill(0xff)))],
    "an edit in another's name": [4400, entry(edit, 43)],
    "an edit out of its place": [4400, entry(Uint8Array.of(...edit.subarray(0, 2), 1, ...edit.subarray(3)))],
    "an edit deleted before it was sent": [
      4400,
      update((ydoc) => {
        appendEntry(ydoc, 0, edit);
        [...ydoc.getMap<Y.Array<unknown>>(PAGES).values()].at(-1)!.delete(0);
      }),
    ],
    "an edit of a newer version": [4426, entry(Uint8Array.of((RULES_VERSION + 1) * 4, ...edit.subarray(1)))],
    "a forged seal": [4400, entry(seal)],
    "a forged seal under a sealer's id": [4409, entry(seal, 2 ** 33)],
    "a forged checkpoint": [4400, entry(checkpoint)],
    "a presence that is not JSON": [4400, presence("{oops")],
    "a presence that is not an object": [4400, presence("7")],
  };
  for (const [name, [code, message]] of Object.entries(refusals)) {
    await t.step(`refuses ${name}`, () =>
      harmless(async () => {
        const socket = await open();
        await socket.send(message);
        const closing = await socket.sync();
        assert.equal(closing?.code, code, closing?.reason);
        assert(closing.reason.length > 10);
      }));
  }

  await t.step("ignores deletions, and what it has", () =>
    harmless(async () => {
      const socket = await open();
      await socket.sendUpdate(written((ydoc) => firstPage(ydoc).delete(0)));
      await socket.sendUpdate(written((ydoc) => ydoc.getMap(PAGES).clear()));
      await socket.sendUpdate(Y.encodeStateAsUpdate(honest.document.ydoc));
      assert.equal(await socket.sync(), undefined);
    }));

  await t.step("asks for what an edit lacks, and then gives it up", () =>
    harmless(async () => {
      const stranger = offlineCopy(honest.document);
      addVertex(stranger.document);
      const builder = offlineCopy(stranger.document);
      addVertex(builder.document);
      await Promise.all([editsBy(undefined, 2)[1], builder.updates[0]].map(async (update) => {
        const socket = await open();
        await socket.sendUpdate(update);
        assert.equal((await socket.closed).code, 4408);
        assert(socket.messages.filter(([type, step]) => type === 0 && step === 0).length > 1);
      }));
    }));

  await t.step(
    "takes no edit before step 1 has shown whose history it builds on",
    () =>
      harmless(async () => {
        const socket = server.socket("a");
        await socket.sendUpdate(editsBy(undefined, 1)[0]);
        assert.equal((await socket.sync(Y.encodeStateVector(new Map([[2 ** 33, 2]]))))?.code, 4409);
      }),
  );

  await t.step("lets nobody write a connected author's next edit", () =>
    harmless(async () => {
      const forger = await open();
      await forger.sendUpdate(editsBy(honest.id, 1, 666)[0]);
      assert.equal((await forger.closed).code, 4403);
    }));

  await t.step("relays only the edit of an update that also deletes", async () => {
    const { document, ydoc } = offlineCopy(honest.document);
    const { vertices: [vertex] } = addVertex(document);
    const deleter = new Y.Doc();
    Y.applyUpdate(deleter, Y.encodeStateAsUpdate(ydoc));
    firstPage(deleter).delete(0);
    await (await open()).sendUpdate(
      Y.encodeStateAsUpdate(deleter, Y.encodeStateVector(honest.document.ydoc)),
    );
    await until(() => honest.mesh.hasVertex(vertex));
    assert.equal(Y.createDeleteSetFromStructStore(honest.document.ydoc.store).clients.size, 0);
  });

  await t.step("puts edits that arrive backwards in order", async () => {
    const { vertexCount } = honest.mesh;
    const socket = await open();
    await socket.sendUpdate(Y.mergeUpdates(editsBy(undefined, 3).filter((_, i) => i !== 1)));
    const updates = editsBy(undefined, 5);
    const other = await open();
    for (const update of updates.reverse()) await other.sendUpdate(update);
    await until(() => honest.mesh.vertexCount === vertexCount + 6);
    await server.agree("a", honest);
  });

  await t.step("tells an author who was away that another edit has its place", async () => {
    const away = offlineCopy(honest.document);
    addVertex(away.document, 1);
    const forger = await open();
    await forger.sendUpdate(editsBy(away.ydoc.clientID, 1, 666)[0]);
    await forger.sync();
    assert.equal((await server.peer("a", { ydoc: away.ydoc }).closed()).code, 4409);
  });
});
