import assert from "node:assert/strict";
import * as Y from "yjs";
import { presenceMessage, syncMessage } from "../../../server/sync/messages.ts";
import { addVertex, gridObj, sculptor } from "../modelling.ts";
import { deafSocket, offlineCopy } from "../peers.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

const presenceOf = (id: number, clock: number, state: unknown) =>
  presenceMessage([{ id, clock, json: new TextEncoder().encode(JSON.stringify(state)) }]);

Deno.test("stock providers", async (t) => {
  await using server = await runServer({ bufferBytes: 4096 });

  await t.step("converge, one of them offline for a time, and after a restart", async () => {
    await server.json("POST /api/rooms/a/import", gridObj(8));
    const peers = await Promise.all([0, 1, 2].map(() => server.peer("a").synced()));
    const sculptors = peers.map(({ document }, seed) => sculptor(document, seed));
    for (let round = 0; round < 30; round++) {
      if (round === 10) peers[2].provider.disconnect();
      if (round === 20) peers[2].provider.connect();
      for (const sculpt of sculptors) for (let i = 0; i < 10; i++) sculpt();
      await peers[0].saved();
    }
    await server.agree("a", ...peers);
    await server.restart();
    await server.agree("a", ...peers, server.peer("a"));
    assert.equal((await server.json("GET /api/rooms/a")).edits, 901);
    assert.deepEqual(peers.map(({ closings }) => closings[0]?.code), [4503, 4503, 4503]);
  });

  await t.step("get a large room in parts, and are synced only by the last", async () => {
    const socket = server.socket("a");
    await socket.sync();
    const steps = socket.messages.filter(([type, step]) => type === 0 && step > 0).map(([, step]) => step);
    assert(steps.length > 5);
    assert.deepEqual(steps, [...Array(steps.length - 1).fill(2), 1]);
    const peer = server.peer("a");
    const hashAtSync = await new Promise((resolve) =>
      peer.provider.once("sync", () => resolve(peer.mesh.hash()))
    );
    assert.equal(hashAtSync, (await server.json("GET /api/rooms/a")).hash);
  });

  await t.step("may carry the edits of authors who are not there", async () => {
    const [first, second] = [offlineCopy(), offlineCopy()];
    for (let i = 0; i < 300; i++) {
      const [from, to] = i % 2 ? [first, second] : [second, first];
      addVertex(from.document, i);
      Y.applyUpdate(to.ydoc, from.updates.at(-1)!);
    }
    const ydoc = new Y.Doc();
    Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(first.ydoc));
    const carrier = server.peer("carried", { ydoc });
    await server.agree("carried", carrier);
    assert.equal(carrier.mesh.vertexCount, 300);
    // The author's own copy is the same, so it is welcome too.
    const author = server.peer("carried", { ydoc: offlineCopy(first.document).ydoc });
    await server.agree("carried", author);
    assert.deepEqual([carrier.closings, author.closings], [[], []]);
  });

  await t.step("see each other's presence come, change, go and come back", async () => {
    const [left, right] = [await server.peer("p").synced(), await server.peer("p").synced()];
    const seen = (peer = right) => peer.provider.awareness.getStates().get(left.id);
    left.provider.awareness.setLocalState({ name: "left" });
    await until(() => seen()?.name === "left");
    const late = server.peer("p");
    await until(() => seen(late)?.name === "left");
    left.provider.disconnect();
    await until(() => !seen());
    left.provider.connect();
    // Sooner than the renewal after 15 seconds, which would hide a fault.
    await until(() => seen()?.name === "left", 10_000);
    addVertex(left.document);
    await left.saved();
    assert.equal((await server.json("GET /api/rooms/p/history")).history[0].name, "left");
  });

  await t.step("cannot overwrite or remove another's presence", async () => {
    const [victim, witness] = [await server.peer("q").synced(), await server.peer("q").synced()];
    const states = witness.provider.awareness.getStates();
    victim.provider.awareness.setLocalState({ name: "victim" });
    await until(() => states.get(victim.id)?.name === "victim");
    const changed: number[] = [];
    witness.provider.awareness.on(
      "change",
      ({ updated, removed }: Record<string, number[]>) => changed.push(...updated, ...removed),
    );
    const socket = server.socket("q");
    for (
      const [id, state] of [[victim.id, { name: "forged" }], [5, {}], [victim.id, null], [6, {}], [5, {
        done: true,
      }]] as const
    ) {
      await socket.send(presenceOf(id, state && "done" in state ? 100 : 99, state));
    }
    await until(() => states.get(5)?.done);
    assert.deepEqual([states.get(victim.id), states.has(6), changed.includes(victim.id)], [
      { name: "victim" },
      false,
      false,
    ]);
    assert(socket.messages.length > 0 && victim.closings.length === 0);
  });

  await t.step("are not locked out by a clock that another left under their id", async () => {
    const witness = await server.peer("clock").synced();
    const states = witness.provider.awareness.getStates();
    const { ydoc } = offlineCopy();
    const squatter = server.socket("clock");
    for (const clock of [2 ** 53 - 1, 2 ** 32, 2 ** 53 - 1]) {
      await squatter.send(presenceOf(ydoc.clientID, clock, {}));
    }
    await squatter.sync();
    await until(() => states.has(ydoc.clientID));
    squatter[Symbol.dispose]();
    await until(() => !states.has(ydoc.clientID));
    const owner = server.peer("clock", { ydoc });
    await until(() => states.has(ydoc.clientID) || owner.closings.length > 0);
    assert.deepEqual(owner.closings, []);
  });

  await t.step("hear their own presence when alone, which keeps the line open", async () => {
    const socket = server.socket("alone");
    await socket.send(presenceOf(5, 1, {}));
    assert.deepEqual(await until(() => socket.messages.find(([type]) => type === 1)), presenceOf(5, 1, {}));
  });

  await t.step("take their id back from a connection that has died", async () => {
    const witness = await server.peer("z").synced();
    const { ydoc } = offlineCopy();
    const opening = [syncMessage("step1", Uint8Array.of(0)), presenceOf(ydoc.clientID, 1, { old: true })];
    using _zombie = await deafSocket(server.port, "z", opening);
    const states = witness.provider.awareness.getStates();
    await until(() => states.get(ydoc.clientID)?.old);
    const back = server.peer("z", { ydoc });
    back.provider.awareness.setLocalState({ old: false });
    addVertex(back.document);
    await back.saved();
    await until(() => states.get(back.id)?.old === false);
    assert.deepEqual(back.closings, []);
  });
});
