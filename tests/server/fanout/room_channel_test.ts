/** Several servers on one storage. Here they share a SQLite file and a fan-out in memory. */
import assert from "node:assert/strict";
import { createLog } from "../../../server/process/log.ts";
import { resolveSettings } from "../../../server/process/settings.ts";
import { serve } from "../../../server/process/start.ts";
import { openSqlite } from "../../../server/storage/sqlite/sqlite.ts";
import { Caller } from "../caller.ts";
import { tempFolder } from "../folder.ts";
import { addVertex, gridObj, sculptor, TRIANGLE } from "../modelling.ts";
import { offlineCopy } from "../peers.ts";
import { until } from "../waiting.ts";
import { fanoutContract } from "./fanout_contract.ts";
import { MemoryBroker } from "./memory_broker.ts";

fanoutContract("fan-out in memory", () => Promise.resolve(new MemoryBroker()));

Deno.test("two servers", async (t) => {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const broker = new MemoryBroker();
  const faults: string[] = [];
  async function start(token?: string) {
    const server = await serve(
      resolveSettings({ port: 0, auth: true, compactEdits: 150, lineageEdits: 300, sealMs: 5, holdMs: 2000 }),
      { storage: await openSqlite(folder.path, { lock: false }), fanout: await broker.open() },
      createLog("warn", (line) => faults.push(line)),
    );
    stack.defer(server.close);
    return stack.use(new Caller(server.url, token ?? server.ownerLink!.split("=")[1]));
  }
  const one = await start();
  const two = await start(one.token);
  await one.json("POST /api/rooms/a/import", gridObj(10));
  const { token } = await one.json("POST /api/tokens", { name: "left", room: "a", role: "editor" });
  const [left, right] = [await one.peer("a", { token }).synced(), await two.peer("a").synced()];
  const sculptors = [sculptor(left.document, 1), sculptor(right.document, 2)];
  const seesLeft = () => right.provider.awareness.getStates().get(left.id)?.name === "left";
  async function editOnBoth(rounds: number) {
    for (let round = 0; round < rounds; round++) {
      for (const sculpt of sculptors) for (let i = 0; i < 5; i++) sculpt();
      await Promise.all([left.saved(), right.saved()]);
    }
    await two.agree("a", left, right);
  }

  await t.step("make one chain of seals and checkpoints", async () => {
    await editOnBoth(50);
    await until(async () =>
      await one.metric("checkpoints_total") + await two.metric("checkpoints_total") > 0
    );
    await one.agree("a", one.peer("a"), two.peer("a"));
    assert.equal(await one.metric("edits_saved_total") + await two.metric("edits_saved_total"), 501);
  });

  await t.step("share presence, and guard an author on the other", async () => {
    left.provider.awareness.setLocalState({ name: "left" });
    await until(seesLeft);
    const forgery = offlineCopy(left.document, left.id);
    addVertex(forgery.document, 666);
    const forger = two.socket("a", token);
    await forger.sync();
    await forger.sendUpdate(forgery.updates[0]);
    assert.equal((await forger.closed).code, 4403);
  });

  await t.step("lose nothing without the fan-out", async () => {
    broker.isUp = false;
    const conflicts = async () =>
      await one.metric("seal_conflicts_total") + await two.metric("seal_conflicts_total");
    const before = await conflicts();
    await editOnBoth(10);
    assert(await conflicts() > before);

    // A client may bring seals that its new server has not read yet.
    addVertex(left.document);
    await left.saved();
    const moved = await two.peer("a", { ydoc: offlineCopy(left.document).ydoc }).synced();
    assert.deepEqual(moved.closings, []);
    await until(() => !seesLeft());
    broker.isUp = true;
    left.provider.awareness.setLocalState({ name: "left" });
    await until(seesLeft);
    assert.deepEqual([left.closings, right.closings], [[], []]);
  });

  await t.step("share revocations and deletions", async () => {
    const { id, token } = await one.json("POST /api/tokens", { name: "guest", room: "a", role: "viewer" });
    const guest = await two.peer("a", { token }).synced();
    await one.json(`DELETE /api/tokens/${id}`);
    assert.equal((await guest.closed()).code, 4401);
    await one.json("DELETE /api/rooms/a");
    assert.deepEqual([(await left.closed()).code, (await right.closed()).code], [4410, 4410]);
    await two.json("POST /api/rooms/a/edits", TRIANGLE);
    assert.equal((await one.json("GET /api/rooms/a")).faces, 1);
    assert.deepEqual(faults, []);
  });
});
