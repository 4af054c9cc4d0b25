/** Throw-away PostgreSQL and Redis servers, each on a free loopback port and in a temporary folder. */
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { tether, type Tethered, type TetherOptions } from "./tether.ts";

/** It needs escaping in a URL, and no log may show any part of it. */
export const PASSWORD = "hush/hush@PRIVATE";

const DEBIAN_FOLDER = "/usr/lib/postgresql";
export const NOBODY = { uid: 65534, gid: 65534 };

function folderWith(...programs: string[]) {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER).sort((a, b) => +b - +a) : [];
  return [
    ...Deno.env.get("PATH")?.split(":") ?? [],
    ...versions.map((name) => join(DEBIAN_FOLDER, name, "bin")),
  ]
    .find((folder) => programs.every((program) => existsSync(join(folder, program))));
}

const POSTGRES_PROGRAMS = folderWith("initdb", "postgres");
const REDIS_PROGRAMS = folderWith("redis-server");

/** Pass it as `ignore`. */
export const lacksDatabases = !POSTGRES_PROGRAMS || !REDIS_PROGRAMS;
if (lacksDatabases && Deno.env.get("MESHLOOM_TEST_CLUSTER")) {
  throw new Error("These tests need PostgreSQL and Redis. On Debian: apt install postgresql redis-server");
}

/**
 * A port that is free now. It is below those that the system hands out, so that nobody else is given it while its
 * server restarts.
 */
export function freePort(): number {
  for (;;) {
    const port = 20_000 + Math.floor(Math.random() * 12_000);
    try {
      Deno.listen({ hostname: "127.0.0.1", port }).close();
      return port;
    } catch (error) {
      if (!(error instanceof Deno.errors.AddrInUse)) throw error;
    }
  }
}

abstract class Database {
  readonly port = freePort();
  readonly folder = Deno.makeTempDirSync({ prefix: "meshloom-test-" });
  process: Tethered | undefined;

  /** Starts it, or starts it again with the same port and data. */
  abstract start(): Promise<void>;

  async ready() {
    await this.start().catch(async (error) => {
      await this[Symbol.asyncDispose]();
      throw error;
    });
    return this;
  }

  async stop(signal?: Deno.Signal) {
    await this.process?.stop(signal);
  }

  async [Symbol.asyncDispose]() {
    await this.stop();
    Deno.removeSync(this.folder, { recursive: true });
  }
}

export class Postgres extends Database {
  /** PostgreSQL refuses to run as root. SIGQUIT stops it as a crash would. */
  readonly #options: TetherOptions = {
    folder: this.folder,
    endSignal: "SIGQUIT",
    user: Deno.uid() === 0 ? NOBODY : undefined,
  };
  #databases = 0;
  /** The words that go before the server's own command. */
  wrapper: string[] = [];

  async start() {
    const { folder, port } = this;
    const run = (program: string, ...args: string[]) =>
      this.process = tether([
        ...program === "postgres" ? this.wrapper : [],
        join(POSTGRES_PROGRAMS!, program),
        "-D",
        "data",
        ...args,
      ], this.#options);
    if (!this.process) {
      Deno.writeTextFileSync(join(folder, "password"), PASSWORD, { mode: 0o644 });
      if (this.#options.user) Deno.chownSync(folder, NOBODY.uid, NOBODY.gid);
      const flags = "--username=meshloom --pwfile=password --auth=scram-sha-256 --encoding=UTF8 --no-sync";
      const initdb = run("initdb", ...flags.split(" "));
      assert.equal(await initdb.ended, 0, initdb.output());
    }
    await run("postgres", "-h", "127.0.0.1", "-p", `${port}`, "-k", folder).printed(
      /ready to accept connections/,
    );
  }

  urlOf(database: string) {
    return `postgres://meshloom:${encodeURIComponent(PASSWORD)}@127.0.0.1:${this.port}/${database}`;
  }

  /** Makes an empty database, and gives its URL. */
  async newDatabase(options = "") {
    const name = `site${++this.#databases}`;
    await sql(this.urlOf("postgres"), `CREATE DATABASE ${name} TEMPLATE template0 ${options}`);
    return this.urlOf(name);
  }
}

export class Redis extends Database {
  readonly url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${this.port}`;

  async start() {
    const flags = ["--bind", "127.0.0.1", "--port", `${this.port}`, "--save", "", "--requirepass", PASSWORD];
    this.process = tether([join(REDIS_PROGRAMS!, "redis-server"), ...flags], { folder: this.folder });
    await this.process.printed(/Ready to accept connections/);
  }
}

/** One PostgreSQL for all tests of a file. It starts when the first asks for it. */
export function sharedPostgres() {
  let starting: Promise<Postgres> | undefined;
  Deno.test.afterAll(async () => await (await starting)?.[Symbol.asyncDispose]());
  return () => starting ??= new Postgres().ready();
}

/** A connection of the test's own. */
export async function session(url: string) {
  const client = new pg.Client(url);
  await client.connect();
  return {
    query: async (text: string, values?: unknown[]) => (await client.query(text, values)).rows,
    [Symbol.asyncDispose]: () => client.end(),
  };
}

export async function sql(url: string, text: string, values?: unknown[]) {
  await using own = await session(url);
  return await own.query(text, values);
}
