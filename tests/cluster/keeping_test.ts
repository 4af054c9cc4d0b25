import assert from "node:assert/strict";
import { TRIANGLE } from "../server/modelling.ts";
import { command } from "../server/process.ts";
import { runServer } from "../server/running.ts";
import { keepingCases } from "../server/storage/keeping_cases.ts";
import { lacksDatabases, sharedPostgres, sql } from "./databases.ts";

const server = sharedPostgres();

keepingCases("PostgreSQL", async () => {
  const postgres = await (await server()).newDatabase();
  const inSchema = `${postgres}?options=-c%20search_path%3Dmeshloom`;
  return {
    postgres,
    sql: (_data, statement, values) => sql(inSchema, statement, values),
    async bytes() {
      await sql(inSchema, "VACUUM FULL commits");
      return Number((await sql(inSchema, "SELECT pg_total_relation_size('commits') AS bytes"))[0].bytes);
    },
  };
}, lacksDatabases);

Deno.test("one room is restored from another PostgreSQL database", { ignore: lacksDatabases }, async () => {
  const postgres = await (await server()).newDatabase();
  await using spare = await runServer({ postgres });
  await using site = await runServer();
  await spare.json("POST /api/rooms/a/edits", TRIANGLE);
  const { hash } = await spare.json("GET /api/rooms/a");
  const { stdout, stderr } = await command("restore", postgres, "--room", "a", "--data", site.data);
  assert.match(stdout, /Restored a at seal 1/, stderr);
  assert.equal((await site.json("GET /api/rooms/a")).hash, hash);
});
