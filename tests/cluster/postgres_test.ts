import assert from "node:assert/strict";
import { NO_SEAL } from "../../core/replay/entry.ts";
import { openPostgres } from "../../server/storage/postgres/postgres.ts";
import { PostgresPool } from "../../server/storage/postgres/pool.ts";
import { checkSchema, migrate } from "../../server/storage/postgres/schema.ts";
import type { Commit } from "../../server/storage/storage.ts";
import { storageContract } from "../server/storage/storage_contract.ts";
import { until } from "../server/waiting.ts";
import { lacksDatabases as ignore, session, sharedPostgres, sql } from "./databases.ts";
import { Line, PASS, SWALLOW } from "./line.ts";

const postgres = sharedPostgres();
const quiet = () => {};
const UNAVAILABLE = { code: "unavailable", status: 503 };

storageContract("PostgreSQL", async () => {
  const url = await (await postgres()).newDatabase();
  return { open: () => openPostgres(url, quiet), [Symbol.asyncDispose]: () => Promise.resolve() };
}, ignore);

function sealAt(seal: number, entries = Uint8Array.of(1)): Commit {
  return {
    seal,
    hash: `h${seal}`,
    parent: seal > 1 ? `h${seal - 1}` : NO_SEAL,
    time: 1,
    edits: seal,
    entries,
  };
}

/** Room "a" at seal 1, and two servers' storages. `far` reaches it by a line that can fail. */
async function twoServers() {
  const server = await postgres();
  const url = await server.newDatabase();
  const stack = new AsyncDisposableStack();
  const line = stack.use(await Line.to(() => server.port));
  const events: string[] = [];
  const near = await openPostgres(url, quiet);
  const far = await openPostgres(line.reroute(url), (_level, event) => events.push(event));
  stack.defer(async () => void await Promise.all([near.close(), far.close()]));
  assert(await far.append("a", sealAt(1), []));
  return Object.assign(stack, { url, line, events, near, far });
}

Deno.test("servers that start together make one schema and one secret", { ignore }, async () => {
  for (let round = 0; round < 3; round++) {
    const url = await (await postgres()).newDatabase();
    await sql(
      url,
      `ALTER DATABASE ${url.split("/").at(-1)} SET default_transaction_isolation = serializable`,
    );
    const seen = await Promise.all(Array.from({ length: 6 }, async (_, i) => {
      const storage = await openPostgres(url, quiet);
      try {
        return `${await storage.secret(`candidate ${i}`)} ${await storage.siteId()}`;
      } finally {
        await storage.close();
      }
    }));
    assert.equal(new Set(seen).size, 1);
  }
});

Deno.test("migrations run once, in order, and a failing one changes nothing", { ignore }, async () => {
  const pool = new PostgresPool(await (await postgres()).newDatabase(), quiet);
  const steps = ["CREATE TABLE t (a int); INSERT INTO t VALUES (1)", "ALTER TABLE t ADD b int DEFAULT 2"];
  await migrate(pool, steps.slice(0, 1));
  await assert.rejects(migrate(pool, [...steps, "no SQL"]), /syntax error/);
  assert.equal(await checkSchema(pool, 9), 1);
  await Promise.all([migrate(pool, steps), migrate(pool, steps)]);
  assert.equal(await checkSchema(pool, 9), 2);
  assert.deepEqual(await pool.query("SELECT * FROM t"), [{ a: 1, b: 2 }]);
  await pool.close();
});

Deno.test("a newer schema is refused, and makes a running server unready", { ignore }, async () => {
  await using site = await twoServers();
  await sql(site.url, "UPDATE meshloom.site SET version = 99");
  await assert.rejects(openPostgres(site.url, quiet), /a newer Meshloom wrote it \(schema 99/);
  await assert.rejects(site.near.ping(), /a newer Meshloom/);
  assert.deepEqual(await sql(site.url, "SELECT version FROM meshloom.site"), [{ version: 99 }]);
});

Deno.test("a database that cannot do the job is refused, with the reason", { ignore }, async () => {
  const server = await postgres();
  await assert.rejects(
    openPostgres(await server.newDatabase("ENCODING LATIN1"), quiet),
    /encoding is LATIN1/,
  );
  await assert.rejects(openPostgres(server.urlOf("absent"), quiet), /database "absent" does not exist/);
  const url = await server.newDatabase();
  await assert.rejects(openPostgres(url.replace(/:hush.*@/, "@"), quiet), /asks for a password/);
  await assert.rejects(openPostgres(url, quiet, { create: false }), /no server has used it yet/);
  await (await openPostgres(url, quiet)).close();
  await sql(url, `ALTER DATABASE ${url.split("/").at(-1)} SET default_transaction_read_only = on`);
  await assert.rejects(openPostgres(url, quiet), /read-only, so name the primary/);
});

Deno.test("writes wait for the disk in a database that is set not to", { ignore }, async () => {
  await using site = await twoServers();
  await sql(
    site.url,
    `ALTER DATABASE ${site.url.split("/").at(-1)} SET synchronous_commit = off;
     CREATE TABLE seen (setting text);
     CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
       $$ BEGIN INSERT INTO seen VALUES (current_setting('synchronous_commit')); RETURN NULL; END $$;
     CREATE CONSTRAINT TRIGGER note AFTER INSERT ON meshloom.commits INITIALLY DEFERRED
       FOR EACH ROW EXECUTE FUNCTION note();
     CREATE CONSTRAINT TRIGGER note AFTER INSERT ON meshloom.tokens INITIALLY DEFERRED
       FOR EACH ROW EXECUTE FUNCTION note()`,
  );
  const storage = site.adopt(await openPostgres(site.url, quiet), (storage) => storage.close());
  await storage.append("a", sealAt(2), []);
  await storage.saveToken({
    id: "t",
    name: "Reviewer",
    room: "a",
    role: "viewer",
    expires: 1,
    revoked: true,
  });
  assert.deepEqual(await sql(site.url, "SELECT * FROM seen"), [{ setting: "on" }, { setting: "on" }]);
});

Deno.test("no author's name fails a seal", { ignore }, async () => {
  await using site = await twoServers();
  assert(await site.near.append("a", sealAt(2), [{ author: 1, name: "a\0b\ud800", edits: 1, ops: {} }]));
  assert.equal((await site.near.history("a", { limit: 1 }))[0].name, "a\ufffdb\ufffd");
});

Deno.test("a room deleted while it is being sealed leaves no rows", { ignore }, async () => {
  await using site = await twoServers();
  const credits = [{ author: 1, name: "left", edits: 1, ops: {} }];
  for (let round = 0; round < 30; round++) {
    await site.near.append("b", sealAt(1), credits);
    await Promise.all([
      site.far.append("b", sealAt(2), credits).then(() => site.far.append("b", sealAt(3), credits)),
      site.near.deleteRoom("b"),
      site.far.saveVersion("b", { name: "v1", seal: 1, time: 1, by: "left" }),
      site.far.saveFigures("b", { sealHash: "h1", vertices: 0, edges: 0, faces: 0 }),
    ]);
  }
  await site.near.deleteRoom("a");
  for (const table of ["rooms", "commits", "history", "versions", "figures"]) {
    assert.deepEqual(await sql(site.url, `SELECT * FROM meshloom.${table}`), [], table);
  }
});

Deno.test("a server that stops at any point of a write holds no lock", { ignore }, async () => {
  // The worst point is before the last five bytes, the Sync message: the statement has run by then.
  for (const [withheld, seal] of [[5, 2], [100, 1]]) {
    await using site = await twoServers();
    const sent = Promise.withResolvers<void>();
    site.line.up = (chunk) => (sent.resolve(), chunk.subarray(0, -withheld));
    const stalled = assert.rejects(site.far.append("a", sealAt(2), []), UNAVAILABLE);
    await sent.promise;
    await until(async () => (await site.near.room("a"))!.seal === seal, 3000);
    await sql(site.url, "SELECT FROM meshloom.rooms FOR UPDATE NOWAIT");
    assert(await site.near.append("a", sealAt(seal + 1), []));
    site.line.reset();
    await stalled;
  }
});

Deno.test("a commit whose answer is lost is stored once", { ignore }, async () => {
  await using site = await twoServers();
  site.line.down = (chunk) => (site.line.reset(), SWALLOW(chunk));
  await assert.rejects(site.far.append("a", sealAt(2), []), UNAVAILABLE);
  assert.equal(await site.far.append("a", sealAt(2), []), false);
  assert.deepEqual(await site.far.read("a", 1, 9), [sealAt(2)]);
  assert.deepEqual(site.events, ["postgres-lost", "postgres-back"]);
});

Deno.test(
  "with a PostgreSQL that hangs, calls fail, closing ends, and it is used again",
  { ignore },
  async () => {
    await using site = await twoServers();
    const { far, line } = site;
    const other = await openPostgres(line.reroute(site.url), quiet);
    line.up = line.down = SWALLOW;
    await Promise.all([
      other.close(),
      assert.rejects(
        openPostgres(line.reroute(site.url), quiet),
        /Cannot use the PostgreSQL database.*timeout/,
      ),
      assert.rejects(far.append("a", sealAt(2), []), UNAVAILABLE),
      assert.rejects(far.deleteRoom("a"), UNAVAILABLE),
      // More than there are connections.
      ...Array.from({ length: 11 }, () => assert.rejects(far.ping(), UNAVAILABLE)),
    ]);
    line.up = line.down = PASS;
    await until(() => far.append("a", sealAt(2), []).catch(() => false));
    assert.deepEqual(site.events, ["postgres-lost", "postgres-back"]);
  },
);

Deno.test(
  "a reservation makes other servers wait, but not for a holder that is gone",
  { ignore },
  async () => {
    await using site = await twoServers();
    const { near, far, line } = site;
    await using watcher = await session(site.url);
    const hasAsked = async () =>
      (await watcher.query("SELECT FROM pg_stat_activity WHERE query LIKE '%reserved_by <> $' || '3%'"))
        .length > 0;
    let waiting: Promise<boolean> | undefined;
    await far.reserving("a", async () => {
      waiting = near.append("a", sealAt(2), []);
      await until(hasAsked);
      assert(await far.append("a", sealAt(2), []));
    });
    assert.equal(await waiting, false);

    await far.reserving("a", async () => {
      line.up = SWALLOW;
      assert(await near.append("a", sealAt(3), []));
      line.reset();
      assert.equal(await until(() => far.append("a", sealAt(3), []).then(String, () => "")), "false");
    });
  },
);
