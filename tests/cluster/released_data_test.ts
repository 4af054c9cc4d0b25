import assert from "node:assert/strict";
import { RELEASED_PREFIX } from "../../server/storage/storage.ts";
import { extractRelease, hasRelease } from "../compatibility/release.ts";
import { writeReleasedSite } from "../compatibility/released_data.ts";
import { MAIN, spawn } from "../server/process.ts";
import { until } from "../server/waiting.ts";
import { lacksDatabases, Postgres, session, sql } from "./databases.ts";

Deno.test("a released database migrates whole, also after a kill half-way", {
  ignore: lacksDatabases || !hasRelease,
}, async () => {
  using release = await extractRelease();
  await using postgres = await new Postgres().ready();
  const url = await postgres.newDatabase();
  const check = await writeReleasedSite(release.path, ["--postgres", url]);

  // The migration changes rooms and commits, and then waits for this lock.
  const holder = await session(url);
  await holder.query("BEGIN; LOCK meshloom.tokens IN ACCESS SHARE MODE");
  await using server = spawn([...MAIN, "--port", "0", "--postgres", url]);
  await until(async () => (await holder.query("SELECT FROM pg_locks WHERE NOT granted")).length > 0, 60_000);
  await server.stop("SIGKILL");
  await sql(url, "SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE NOT granted");
  await holder[Symbol.asyncDispose]();
  assert.deepEqual(await sql(url, "SELECT version FROM meshloom.site"), [{ version: 1 }]);

  await check({ postgres: url });
  assert.deepEqual(
    await sql(url, "SELECT incarnation FROM meshloom.rooms ORDER BY 1"),
    ["a", "b", "unmade"].map((name) => ({ incarnation: RELEASED_PREFIX + name })),
  );
});
