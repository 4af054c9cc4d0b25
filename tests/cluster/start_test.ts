/** Starting a server with --postgres and --redis, as its host would. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { endpointOf, filesOf } from "../../server/process/service_url.ts";
import { startServer } from "../../server/mod.ts";
import { resolveSettings } from "../../server/process/settings.ts";
import { projectPath, succeed } from "../process.ts";
import { Caller } from "../server/caller.ts";
import { tempFolder } from "../server/folder.ts";
import { TRIANGLE } from "../server/modelling.ts";
import { command, spawn, START_TASK } from "../server/process.ts";
import { lacksDatabases as ignore, Redis, sharedPostgres } from "./databases.ts";

const postgres = sharedPostgres();

Deno.test("a bad URL is refused without being quoted", () => {
  const bad = ["hush/hush", "123/hush", "123?hush", "123#hush", "hush%ff"];
  for (const scheme of ["postgres", "redis"]) {
    const urls = bad.map((password) => `${scheme}://user:${password}@db.invalid/0`);
    for (const url of [...urls, "hush", `${scheme}:///hush`, "http://user:hush@db.invalid"]) {
      assert.throws(
        () => resolveSettings({ postgres: "postgres://db.invalid/0", [scheme]: url }),
        ({ message }: Error) =>
          message.startsWith(`Bad setting --${scheme}. Expected`) && !/hush|123/.test(message),
        url,
      );
    }
  }
  assert.throws(() => resolveSettings({ redis: "redis://db.invalid" }), /--redis\. .* give --postgres too/);
});

Deno.test("a URL gives the address and the files that a server needs access to", () => {
  assert.equal(endpointOf("postgresql://user:hush@db.invalid/site"), "db.invalid:5432");
  assert.equal(endpointOf("postgres://db.invalid/site?host=other.invalid&port=7"), "other.invalid:7");
  assert.equal(endpointOf("rediss://[2001:db8::1]"), "[2001:db8::1]:6379");
  assert.deepEqual(filesOf("postgres://db.invalid/site?sslmode=verify-full&sslrootcert=/ca.pem"), [
    "/ca.pem",
  ]);
});

Deno.test(
  "--postgres alone is a whole server, which keeps its rooms and its secret",
  { ignore },
  async () => {
    using folder = tempFolder();
    const data = join(folder.path, "data");
    const url = await (await postgres()).newDatabase();
    const start = () => startServer({ port: 0, auth: true, data, postgres: url, logLevel: "warn" });
    const first = await start();
    using before = new Caller(first.url, first.ownerLink!.split("=")[1]);
    const peer = await before.peer("a").synced();
    peer.document.edit(TRIANGLE);
    await before.agree("a", peer).finally(first.close);
    peer.provider.disconnect();

    const second = await start();
    try {
      const minted = await command("token", "--name", "Reviewer", "--postgres", url);
      for (const token of [before.token, minted.stdout.trim()]) {
        assert.equal((await new Caller(second.url, token).json("GET /api/rooms/a")).hash, peer.mesh.hash());
      }
      assert.deepEqual(await new Caller(second.url).json("GET /readyz"), { status: "ok" });
    } finally {
      await second.close();
    }
    assert(!existsSync(data));
  },
);

Deno.test("the start task allows the databases, by name, and makes no data folder", { ignore }, async () => {
  using folder = tempFolder();
  await using redis = await new Redis().ready();
  const byName = (url: string) => url.replace("127.0.0.1", "localhost");
  await using server = spawn([...START_TASK, "--port", "0", "--data", join(folder.path, "data")], {
    MESHLOOM_POSTGRES: byName(await (await postgres()).newDatabase()),
    MESHLOOM_REDIS: byName(redis.url),
  });
  const caller = new Caller(await server.url());
  await caller.json("POST /api/rooms/a/edits", TRIANGLE);
  assert.deepEqual(await caller.json("GET /readyz"), { status: "ok" });
  assert.equal((await server.stop("SIGTERM")).code, 0);
  assert(!existsSync(join(folder.path, "data")));
});

Deno.test("a start that fails says why in its last line, and shows no password", { ignore }, async () => {
  const url = await (await postgres()).newDatabase();
  await using redis = await new Redis().ready();
  const wrong = (url: string) => url.replace("hush", "PRIVATE");
  const cases: [string[], RegExp][] = [
    [["--postgres", wrong(url)], /PostgreSQL database at 127.0.0.1:\d+: password authentication failed/],
    [["--postgres", url, "--redis", wrong(redis.url)], /Cannot use Redis at 127.0.0.1:\d+: WRONGPASS/],
    [[url], /A URL goes after --postgres/],
    [["backup", "file", "--postgres", url], /use pg_dump/],
  ];
  for (const [args, reason] of cases) {
    const { code, stdout, stderr } = await command(...args, "--port", "0");
    assert.equal(code, 1);
    assert.match(stderr.trim().split("\n").at(-1)!, reason);
    assert.doesNotMatch(stdout + stderr, /hush|PRIVATE/);
  }
});

Deno.test("each client library is loaded only when its database is named", { ignore }, async () => {
  using folder = tempFolder();
  await using redis = await new Redis().ready();
  const url = await (await postgres()).newDatabase();
  const script = `
    import { createRequire } from "node:module";
    import { startServer } from "./server/mod.ts";
    for (const options of ${
    JSON.stringify([{ data: folder.path }, { postgres: url }, { postgres: url, redis: redis.url }])
  }) {
      await (await startServer({ port: 0, ...options })).close();
      const files = Object.keys(createRequire(import.meta.url).cache);
      console.log(["pg", "ioredis"].filter((name) => files.some((file) => file.includes("/" + name + "/"))).join());
    }`;
  assert.equal(
    await succeed(Deno.execPath(), ["eval", script], { cwd: projectPath() }),
    "\npg\npg,ioredis\n",
  );
});
