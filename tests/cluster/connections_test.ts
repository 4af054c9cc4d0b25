/** The ways to reach PostgreSQL: a Unix socket, the usual variables, a private authority, and PgBouncer. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { permissionsFor } from "../../server/launch.ts";
import { completeUrl } from "../../server/process/postgres_url.ts";
import { endpointOf } from "../../server/process/service_url.ts";
import { resolveSettings } from "../../server/process/settings.ts";
import { openPostgres } from "../../server/storage/postgres/postgres.ts";
import { succeed } from "../process.ts";
import { findProgram } from "../programs.ts";
import { Caller } from "../server/caller.ts";
import { TRIANGLE } from "../server/modelling.ts";
import { MAIN, spawn } from "../server/process.ts";
import { storageContract } from "../server/storage/storage_contract.ts";
import { until } from "../server/waiting.ts";
import { freePort, lacksDatabases, NOBODY, PASSWORD, sharedPostgres, sql } from "./databases.ts";
import { tether } from "./tether.ts";

const postgres = sharedPostgres();
const PGBOUNCER = findProgram("pgbouncer");
const OPENSSL = findProgram("openssl");

Deno.test("a URL may name a socket, or leave its parts to the variables", () => {
  const endpoint = (url: string, variables: Record<string, string> = {}) =>
    endpointOf(resolveSettings({ postgres: completeUrl(url, (name) => variables[name]) }).postgres!);
  for (
    const url of [
      "postgres:///site?host=/run/db",
      "postgres://user:hush@/site?host=/run/db",
      "postgresql://%2Frun%2Fdb/site",
    ]
  ) {
    assert.equal(endpoint(url, { PGHOST: "other.invalid" }), "/run/db/.s.PGSQL.5432");
  }
  const variables = { PGHOST: "db.invalid", PGPORT: "7" };
  assert.equal(endpoint("postgres://", variables), "db.invalid:7");
  assert.equal(endpoint("postgres://other.invalid:8/site", variables), "other.invalid:8");
});

/** Saves an edit through a server that has only the launcher's permissions. */
async function save(url: string, env: Record<string, string> = {}) {
  const permissions = permissionsFor(
    resolveSettings({ port: 0, postgres: completeUrl(url, (name) => env[name]) }),
  );
  await using server = spawn(
    [...MAIN.toSpliced(2, 1, ...permissions), "--port", "0", "--postgres", url],
    env,
  );
  assert.equal((await new Caller(await server.url()).json("POST /api/rooms/a/edits", TRIANGLE)).seal, 1);
}

async function variablesFor() {
  const server = await postgres();
  const PGDATABASE = (await server.newDatabase()).split("/").at(-1)!;
  return { PGPORT: String(server.port), PGUSER: "meshloom", PGDATABASE };
}

Deno.test("a server reaches PostgreSQL over a Unix socket, by the variables alone", {
  ignore: lacksDatabases,
}, async () => {
  const { folder } = await postgres();
  await save("postgres://", {
    ...await variablesFor(),
    PGHOST: folder,
    PGPASSWORD: PASSWORD,
    PGSSLMODE: "require",
  });
});

Deno.test(
  "a private authority is trusted only when it is named",
  { ignore: lacksDatabases || !OPENSSL },
  async () => {
    const server = await postgres();
    const { folder } = server;
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
    const openssl = (words: string) => succeed(OPENSSL!, `${request} ${words}`.split(" "), { cwd: folder });
    await openssl("-subj /CN=authority -keyout ca.key -out ca.crt");
    await openssl(
      "-subj /CN=localhost -CA ca.crt -CAkey ca.key -keyout data/server.key -out data/server.crt " +
        "-addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE",
    );
    if (Deno.uid() === 0) Deno.chownSync(join(folder, "data/server.key"), NOBODY.uid, NOBODY.gid);
    for (const text of ["ALTER SYSTEM SET ssl = on", "SELECT pg_reload_conf()"]) {
      await sql(
        server.urlOf("postgres"),
        text,
      );
    }
    await until(async () => (await sql(server.urlOf("postgres"), "SHOW ssl"))[0].ssl === "on");
    const PGPASSFILE = join(folder, "pgpass");
    Deno.writeTextFileSync(PGPASSFILE, `*:*:*:meshloom:${PASSWORD}\n`, { mode: 0o600 });
    const env = { ...await variablesFor(), PGHOST: "localhost", PGPASSFILE, PGSSLMODE: "verify-full" };
    await assert.rejects(save("postgres://", env), /certificate/);
    await save("postgres://", { ...env, PGSSLROOTCERT: join(folder, "ca.crt") });
  },
);

// With two sessions taken in turn, a statement seldom runs where the last one did.
storageContract("PgBouncer in transaction mode", async () => {
  const server = await postgres();
  const url = await server.newDatabase();
  const port = freePort();
  const file = (name: string, text: string) =>
    Deno.writeTextFileSync(join(server.folder, name), text, { mode: 0o644 });
  file("users.txt", `"meshloom" "${PASSWORD}"\n`);
  file(
    "pgbouncer.ini",
    [
      "[databases]",
      `* = host=127.0.0.1 port=${server.port}`,
      "[pgbouncer]",
      "listen_addr = 127.0.0.1",
      `listen_port = ${port}`,
      "unix_socket_dir =",
      "auth_type = scram-sha-256",
      "auth_file = users.txt",
      "pool_mode = transaction",
      "default_pool_size = 2",
      "server_round_robin = 1",
    ].join("\n"),
  );
  const bouncer = tether([PGBOUNCER!, "pgbouncer.ini"], {
    folder: server.folder,
    user: Deno.uid() === 0 ? NOBODY : undefined,
  });
  await bouncer.printed(/process up/);
  return {
    open: () => openPostgres(url.replace(`:${server.port}/`, `:${port}/`), () => {}),
    [Symbol.asyncDispose]: bouncer[Symbol.asyncDispose],
  };
}, lacksDatabases || !PGBOUNCER);
