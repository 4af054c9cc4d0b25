/** What keeps a room usable for years, for any storage. */
import assert from "node:assert/strict";
import * as Y from "yjs";
import { connect } from "../../../client/mod.ts";
import { MeshDocument, readMesh } from "../../../core/mod.ts";
import { workOf } from "../../../core/protocol.ts";
import type { ServerOptions } from "../../../server/mod.ts";
import type { Caller } from "../caller.ts";
import { addVertex, gridObj, TRIANGLE } from "../modelling.ts";
import { runServer } from "../running.ts";
import { download, eventually, range, visitRoom } from "../visits.ts";
import { until } from "../waiting.ts";

/** With this many ids, an edit costs less than twice what it does in a fresh room. */
export const MAX_IDS = 75;

export const idsIn = (ydoc: Y.Doc) => ydoc.store.clients.size;

/** Waits until the room is compacted as far as its ids call for, and `gone` is no longer sent. */
export function untilFewIds(server: Caller, room: string, gone = -1) {
  return eventually(async () => {
    const ydoc = await download(server, room);
    return idsIn(ydoc) <= MAX_IDS && !ydoc.store.clients.has(gone);
  });
}

export function assertNothingPending({ store }: Y.Doc) {
  assert.deepEqual([store.pendingStructs, store.pendingDs], [null, null]);
}

async function join(server: Caller, ydoc?: Y.Doc) {
  const room = await connect(server.url, "a", { ydoc });
  return Object.assign(room, { [Symbol.dispose]: () => room.close() });
}

export function yearsCases(storage: string, newSite: () => Promise<ServerOptions>, ignore = false) {
  function test(
    name: string,
    options: ServerOptions,
    run: (server: Awaited<ReturnType<typeof runServer>>) => Promise<void>,
  ) {
    Deno.test(`${storage}: ${name}`, { ignore }, async () => {
      await using server = await runServer({ ...await newSite(), ...options });
      await run(server);
    });
  }

  test(
    "after 10,000 visits every peer holds few ids, and old ids go on",
    { editBurst: 1e6 },
    async (server) => {
      await server.json("POST /api/rooms/a/edits", TRIANGLE);
      // The least and the greatest id that Yjs picks.
      const [idle, offline] = [0, 2 ** 32 - 1].map((clientID) =>
        server.peer("a", { ydoc: Object.assign(new Y.Doc(), { clientID }) })
      );
      for (const peer of [idle, offline]) addVertex((await peer.synced()).document);
      await server.agree("a", idle, offline);
      offline.provider.disconnect();
      const offlineEdit = addVertex(offline.document, 7);

      // What a browser stores: every update of every visit.
      const localCopy: Uint8Array[] = [];
      async function visitWithCopy() {
        const ydoc = new Y.Doc();
        ydoc.transact(() => localCopy.forEach((update) => Y.applyUpdate(ydoc, update)));
        ydoc.on("update", (update) => localCopy.push(update));
        using room = await join(server, ydoc);
        addVertex(room.document);
        await room.saved();
        return ydoc;
      }
      let visits = 0;
      for (const crowd of [...Array(5).fill(30), 9850]) {
        await visitRoom(server, "a", range(1 + visits, crowd));
        visits += crowd;
        await untilFewIds(server, "a");
        await visitWithCopy();
      }
      await server.restart();
      await untilFewIds(server, "a", offline.id);
      const [newcomer, returning] = [await server.peer("a").synced(), await visitWithCopy()];
      await server.agree("a", idle, newcomer);
      for (const ydoc of [idle.document.ydoc, newcomer.document.ydoc, returning]) {
        assert(idsIn(ydoc) <= MAX_IDS, `${idsIn(ydoc)} ids`);
        assertNothingPending(ydoc);
      }

      // Both write again under ids that the newcomer has never been sent.
      const plain = server.socket("a");
      await plain.sync();
      const idleEdit = addVertex(idle.document, 8);
      offline.provider.connect();
      await server.agree("a", offline, idle, newcomer);
      assert.deepEqual([idleEdit.id, offlineEdit.id], ["0.1", "1z141z3.1"]);
      for (const { id } of [idleEdit, offlineEdit]) {
        assert.equal(
          newcomer.document.outcome(id).status,
          "applied",
        );
      }
      assert.equal(newcomer.mesh.vertexCount, 3 + 4 + 7 + visits);
      await plain.sync();
      const ydoc = new Y.Doc();
      for (const update of plain.updates) Y.applyUpdate(ydoc, update);
      assertNothingPending(ydoc);

      // A newcomer that happens to pick a visitor's id does not write under it.
      const unlucky = await server.peer("a", { ydoc: Object.assign(new Y.Doc(), { clientID: 5 }) }).synced();
      const { id } = addVertex(unlucky.document);
      await server.agree("a", unlucky, newcomer);
      assert(!id.startsWith("5."));
      // y-websocket throws on closing if the id has changed, as it also does when Yjs changes it.
      unlucky.document.ydoc.clientID = 5;
      assert.equal(newcomer.document.outcome(id).status, "applied");
    },
  );

  test("after forty heavy smooths a join is about as much work as before", {}, async (server) => {
    await server.json("POST /api/rooms/a/import", gridObj(30));
    const joinWork = async () => workOf(new MeshDocument(await download(server, "a")));
    const before = await joinWork();
    const { document, mesh } = await server.peer("a").synced();
    const smoothWork = -workOf(document);
    for (let i = 0; i < 40; i++) document.edit({ op: "smooth", faces: mesh.faces(), iterations: 5 });
    assert(smoothWork + workOf(document) > 40 * before);
    await until(() => document.unsealed().length === 0);
    // The last few may be too little work to be worth a checkpoint.
    await eventually(async () => await joinWork() < before + 500_000);
    assert(await server.metric("checkpoints_total") < 10);
  });

  test("a full room lets a delete, an undo and a restore through", { roomBytes: 25_000 }, async (server) => {
    const { seal } = await server.json("POST /api/rooms/a/import", gridObj(12));
    using room = await join(server);
    const { document } = room;
    const { mesh } = document;
    const start = mesh.hash();
    const isFull = async () => {
      const { error } = await (await server.request("POST /api/rooms/a/edits", TRIANGLE)).json();
      return error?.code === "room-full";
    };
    /** A small edit that makes the mesh far larger than the limit. */
    async function overfill() {
      for (let i = 0; i < 3; i++) {
        const faces = mesh.faces();
        document.edit({ op: "duplicate", faces, offset: [Math.E, Math.LN2, Math.PI * (i + 1)] });
      }
      await room.saved();
      const big = (await server.request("POST /api/rooms/a/import", gridObj(60))).json();
      assert.equal((await big).error.code, "room-full");
      await eventually(isFull);
    }
    await overfill();
    document.edit({ op: "removeFaces", faces: mesh.faces().slice(0, 5) });
    document.edit(mesh.faces().slice(0, 2).map((face) => ({ op: "removeFaces" as const, faces: [face] })));
    await room.saved();
    const { id } = document.undo()!;
    await room.saved();
    assert.equal(document.outcome(id).status, "applied");
    await server.json("POST /api/rooms/a/edits", { op: "removeFaces", faces: mesh.faces().slice(-1) });
    await server.refused("413 room-full", "POST /api/rooms/a/edits", TRIANGLE);
    const disguised = { op: "patch", tool: "removeFaces", points: [{ position: [0, 0, 9] }] };
    await server.refused("413 room-full", "POST /api/rooms/a/edits", disguised);
    await server.json("POST /api/rooms/a/restore", { seal });
    assert.equal((await server.json("GET /api/rooms/a")).hash, start);
    await eventually(async () => !await isFull());
  });

  test("undos are no way around a room's limit", { roomBytes: 10_000 }, async (server) => {
    await server.json("POST /api/rooms/a/edits", TRIANGLE);
    using room = await join(server);
    const other = new MeshDocument();
    const { polygons } = await readMesh(gridObj(10));
    // A restore is stored as an undo, and a client can restore a state that the room never had.
    await assert.rejects(async () => {
      for (let i = 0; i < 40; i++) {
        other.import(polygons);
        room.document.restore(other.snapshot());
        await room.saved();
      }
    }, /Undos have taken the room far over/);
    const { faces } = await server.json("GET /api/rooms/a");
    assert(faces < 4000, `${faces} faces`);
    using tidy = await join(server);
    tidy.document.edit({ op: "removeFaces", faces: tidy.document.mesh.faces() });
    await tidy.saved();
    await eventually(async () =>
      (await (await server.request("POST /api/rooms/a/edits", TRIANGLE)).json()).id
    );
  });
}
