import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { databasePath } from "../../../server/storage/sqlite/data_folder.ts";
import { openSqlite } from "../../../server/storage/sqlite/sqlite.ts";
import { migrate, schemaVersion } from "../../../server/storage/sqlite/schema.ts";
import { tempFolder } from "../folder.ts";
import { storageContract } from "./storage_contract.ts";

storageContract("SQLite", () => {
  const folder = tempFolder();
  return Promise.resolve({
    open: () => openSqlite(folder.path, { lock: false }),
    [Symbol.asyncDispose]: () => Promise.resolve(folder[Symbol.dispose]()),
  });
});

Deno.test("a folder has one server at a time", async () => {
  using folder = tempFolder();
  const first = await openSqlite(folder.path);
  await assert.rejects(openSqlite(folder.path), /Another Meshloom server is using/);
  await first.close();
  await (await openSqlite(folder.path)).close();
});

Deno.test("newer data and other programs' data are refused, and left as they are", async () => {
  using folder = tempFolder();
  const path = databasePath(folder.path);
  await (await openSqlite(folder.path)).close();
  for (
    const [sql, message] of [
      ["PRAGMA user_version = 99", /a newer Meshloom wrote it \(schema 99/],
      ["PRAGMA application_id = 7", /not a Meshloom database/],
    ] as const
  ) {
    const database = new DatabaseSync(path);
    database.exec(sql);
    database.close();
    const before = Deno.readFileSync(path);
    await assert.rejects(openSqlite(folder.path), message);
    assert.deepEqual(Deno.readFileSync(path), before);
  }
});

Deno.test("migrations run once, in order, and a failing one changes nothing", () => {
  const database = new DatabaseSync(":memory:");
  const steps = ["CREATE TABLE t (a); INSERT INTO t VALUES (1)", "ALTER TABLE t ADD b DEFAULT 2"];
  migrate(database, steps.slice(0, 1));
  assert.throws(() => migrate(database, [...steps, "no SQL"]), /syntax error/);
  assert.equal(schemaVersion(database, 9), 1);
  migrate(database, steps);
  migrate(database, steps);
  assert.equal(schemaVersion(database, 9), 2);
  assert.deepEqual(database.prepare("SELECT * FROM t").all().map(Object.values), [[1, 2]]);
  database.close();
});
