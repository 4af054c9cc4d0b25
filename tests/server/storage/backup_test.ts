import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import * as Y from "yjs";
import { connect } from "../../../client/mod.ts";
import { tempFolder } from "../folder.ts";
import { addVertex, gridObj, TRIANGLE } from "../modelling.ts";
import { command } from "../process.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

Deno.test("backup and restore", async (t) => {
  await using server = await runServer({ auth: true });
  using folder = tempFolder();
  const file = `${folder.path}/it's a backup.db`;
  const run = (...args: string[]) => command(...args, "--data", server.data);
  await server.json("POST /api/rooms/a/import", gridObj(3));
  const behind = await server.peer("a").synced();
  behind.provider.disconnect();
  const backedUp = behind.mesh.hash();

  await t.step("a backup is taken while the server writes", async () => {
    const writer = await server.peer("busy").synced();
    const load = setInterval(() => addVertex(writer.document), 5);
    await until(() => writer.document.sealed.edits);
    const { code, stdout, stderr } = await run("backup", file).finally(() => clearInterval(load));
    assert.equal(code, 0, stderr);
    assert.match(stdout, /Backed up 2 rooms/);
    assert.deepEqual([...Deno.readDirSync(folder.path)].map(({ name }) => name), ["it's a backup.db"]);
    assert.match((await run("backup", file)).stderr, /exists already/);
    assert.match((await run("restore", file)).stderr, /Another Meshloom server is using/);
  });

  await t.step("a client that is ahead of the backup is never merged, and one behind it is", async () => {
    const ahead = await server.peer("a").synced();
    const room = await connect(`${server.url.replace("http", "ws")}/sync`, "a", { token: server.token });
    using _room = { [Symbol.dispose]: () => void room.close() };
    const resets: { mesh: { hash(): string } }[] = [];
    room.on("reset", (event) => resets.push(event));
    room.document.edit(TRIANGLE);
    await room.saved();
    await server.agree("a", ahead);
    const lost = ahead.mesh.hash();
    ahead.provider.disconnect();
    room.disconnect();
    // This edit builds on no more sealed edits than the restored room will have.
    addVertex(ahead.document);

    await server.restart(async () => {
      const damaged = `${folder.path}/damaged.db`;
      Deno.writeFileSync(damaged, Deno.readFileSync(file).fill(7, 8192, 20_000));
      const refusal = await run("restore", damaged);
      assert.deepEqual([refusal.code, refusal.stderr.split("\n").length], [1, 2]);
      assert.match((await run("restore", file)).stdout, /Restored 2 rooms[^]*is kept as/);
    });
    assert.equal((await server.json("GET /api/rooms/a")).hash, backedUp);
    for (const x of [1, 2]) addVertex(behind.document, x);
    behind.provider.connect();
    await server.agree("a", behind);

    const before = Y.encodeStateAsUpdate(ahead.document.ydoc);
    ahead.provider.connect();
    assert.equal((await ahead.closed()).code, 4409);
    assert.deepEqual(Y.encodeStateAsUpdate(ahead.document.ydoc), before);
    room.reconnect();
    await until(() => resets.length > 0 && room.document.mesh.hash() === behind.mesh.hash());
    assert.equal(resets[0].mesh.hash(), lost);
    assert.equal((await server.json("GET /api/rooms/a")).edits, 3);
  });

  await t.step("what is whole in a damaged backup is restored only on request", async () => {
    const database = new DatabaseSync(file);
    database.exec("UPDATE commits SET time = 1 WHERE room = (SELECT id FROM rooms WHERE name = 'busy')");
    database.close();
    server[Symbol.dispose]();
    await server.restart(async () => {
      assert.match((await run("restore", file)).stderr, /room busy.*--salvage/);
      const { code, stdout } = await run("restore", file, "--salvage");
      assert.equal(code, 1);
      assert.match(stdout, /Restored 2 rooms[^]*Damaged: room busy/);
    });
    assert.equal((await server.json("GET /api/rooms/a")).hash, backedUp);
    await server.json("DELETE /api/rooms/busy?purge=true");
    assert.equal((await run("verify")).code, 0);
  });
});
