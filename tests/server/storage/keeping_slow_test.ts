import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { databasePath } from "../../../server/storage/sqlite/data_folder.ts";
import { tempFolder } from "../folder.ts";
import { gridObj, TRIANGLE } from "../modelling.ts";
import { command } from "../process.ts";
import { runServer } from "../running.ts";
import { keepingCases } from "./keeping_cases.ts";

function sql(data: string, statement: string, values: Uint8Array[] = []) {
  const database = new DatabaseSync(databasePath(data));
  try {
    database.exec("PRAGMA busy_timeout = 5000");
    return database.prepare(statement.replace("$1", "?")).all(...values);
  } finally {
    database.close();
  }
}

keepingCases("SQLite", () =>
  Promise.resolve({
    sql: (...args) => Promise.resolve(sql(...args)),
    bytes(data) {
      sql(data, "PRAGMA wal_checkpoint(PASSIVE)");
      return Promise.resolve(Deno.statSync(databasePath(data)).size);
    },
  }));

Deno.test("a bad page stays within its room, which can be read and deleted", async () => {
  await using server = await runServer({ log: () => {} });
  using folder = tempFolder();
  await server.json("POST /api/rooms/a/edits", TRIANGLE);
  const { hash } = await server.json("GET /api/rooms/a");
  await server.json("POST /api/rooms/a/import", gridObj(30));
  await server.json("POST /api/rooms/a/edits", TRIANGLE);
  await server.json("POST /api/rooms/b/edits", TRIANGLE);
  await server.restart(() => {
    const [{ pageno }] = sql(
      server.data,
      "SELECT pageno FROM dbstat WHERE name = 'commits' AND pagetype = 'overflow'",
    );
    const path = databasePath(server.data);
    Deno.writeFileSync(
      path,
      Deno.readFileSync(path).fill(0xee, (Number(pageno) - 1) * 4096, Number(pageno) * 4096),
    );
  });
  const room = await server.json("GET /api/rooms/a");
  assert.equal(room.hash, hash);
  assert.match(room.damaged, /seal 2 is missing or unreadable/);
  const other = await server.json("POST /api/rooms/b/edits", TRIANGLE);
  const run = (...args: string[]) => command(...args, "--data", server.data);
  assert.match(
    (await run("verify")).stdout,
    /room a: seal 2 is missing or unreadable\.\nDamaged: SQLite reports/,
  );
  const backup = await run("backup", `${folder.path}/backup.db`);
  assert.equal(backup.code, 1);
  assert.match(backup.stdout, /Backed up 2 rooms[^]*room a: only 2 of its seals 1 to 3/);

  await server.json("DELETE /api/rooms/a?purge=true");
  assert.deepEqual(await server.json("GET /api/trash"), { rooms: [] });
  assert.equal((await server.json("POST /api/rooms/a/edits", TRIANGLE)).seal, 1);
  await server.restart(() => run("restore", `${folder.path}/backup.db`));
  assert.equal((await server.json("GET /api/rooms/b")).seal, other.seal);
  assert.equal((await server.json("GET /api/rooms/a")).hash, hash);
  await server.json("DELETE /api/rooms/a?purge=true");
  assert.equal((await run("verify")).code, 0);
});
