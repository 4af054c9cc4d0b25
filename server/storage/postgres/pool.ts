/**
 * The connections to PostgreSQL. Each call is one statement, with a deadline. There is no way to open a
 * transaction here, on purpose: a server that is paused between two statements would keep its locks.
 */
import { once } from "node:events";
import { Socket } from "node:net";
// @ts-types="@types/pg"
import pg from "pg";
import type { Log } from "../../process/log.ts";
import { RequestError } from "../../http/request_error.ts";
import { finishesWithin } from "../../rooms/serial_queue.ts";
import { DamageError } from "../rows.ts";
import { diskFull } from "../tables.ts";
import { Outage } from "../../process/outage.ts";

const CONNECTIONS = 10;
/** For connecting or waiting for a free connection, and again for an ordinary statement. */
export const QUERY_TIMEOUT_MS = 4000;
/**
 * Below `QUERY_TIMEOUT_MS`, so that PostgreSQL cancels a blocked statement before this client stops waiting for it.
 */
const LOCK_MS = 3000;
const IDLE_MS = 60_000;
const CLOSE_TIMEOUT_MS = 1000;
/** SQLSTATEs that mean "not now": connection, rollback, resources, shutdown, read-only, lock timeout. */
const PASSING = /^(08|40|53|57|25006|55P03)/;
const DISK_FULL = "53100";
/** Damaged data, and a damaged index. A large value that has lost a part is reported as the former. */
const DAMAGED = /^XX00[12]/;
/** A longer statement has a parameter for each value of many rows, and is seldom the same twice. */
const MAX_NAMED_LENGTH = 2000;

const parseBytes = pg.types.getTypeParser(pg.types.builtins.BYTEA);
const PARSERS = new Map<number, (text: string) => unknown>([
  // Every bigint that we store came from a number.
  [pg.types.builtins.INT8, Number],
  // Not a Buffer, whose `slice` does not copy, and which may share its memory with others.
  [
    pg.types.builtins.BYTEA,
    (text) => text.startsWith("\\x") ? Uint8Array.fromHex(text.slice(2)) : new Uint8Array(parseBytes(text)),
  ],
]);

export class PostgresPool {
  readonly #pool: pg.Pool;
  readonly #outage: Outage;
  readonly #sockets = new Set<Socket>();
  /** A statement with a name is parsed and planned once on each connection. */
  readonly #names = new Map<string, string>();
  /** Whether the connections go straight to PostgreSQL, and not through a pooler. */
  #isDirect: boolean | undefined;
  #closing: Promise<void> | undefined;

  constructor(url: string, log: Log) {
    this.#outage = new Outage("postgres", log);
    this.#pool = new pg.Pool({
      connectionString: url,
      fallback_application_name: "meshloom",
      onConnect: (client) => this.#prepareSession(client),
      max: CONNECTIONS,
      connectionTimeoutMillis: QUERY_TIMEOUT_MS,
      idleTimeoutMillis: IDLE_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: IDLE_MS / 2,
      stream: () => this.#newSocket(),
      types: { getTypeParser: (type: number) => PARSERS.get(type) ?? pg.types.getTypeParser(type) },
    });
    // An idle connection broke, and the pool has dropped it. Without a listener this would end the process.
    this.#pool.on("error", () => {});
  }

  /**
   * Runs a statement and gives its rows. If PostgreSQL is away or too slow, it rejects with a `RequestError` whose
   * `cause` says why; the statement may still take effect. Nothing is retried.
   */
  async query<Row>(text: string, values: unknown[] = [], ms: number = QUERY_TIMEOUT_MS): Promise<Row[]> {
    const isNamed = this.#isDirect && text.length <= MAX_NAMED_LENGTH;
    if (isNamed && !this.#names.has(text)) this.#names.set(text, `meshloom${this.#names.size}`);
    const statement = { name: isNamed ? this.#names.get(text) : undefined, text, values, query_timeout: ms };
    return (await this.#send(statement)).rows as Row[];
  }

  /** Runs several statements as one transaction. PostgreSQL begins only when it has the whole text. */
  async script(text: string, ms: number): Promise<void> {
    await this.#send({ text, query_timeout: ms });
  }

  close(): Promise<void> {
    return this.#closing ??= this.#close();
  }

  /**
   * A pooler such as PgBouncer refuses settings at the start of a connection, and may give each statement to another
   * session. So settings and named statements are used only if the session is the one that the handshake named.
   */
  async #prepareSession(client: pg.ClientBase): Promise<void> {
    const statement = {
      text: `SELECT set_config('bytea_output', 'hex', false), set_config('lock_timeout', '${LOCK_MS}', false),
        set_config('default_transaction_isolation', 'read committed', false) WHERE pg_backend_pid() = $1`,
      values: [Reflect.get(client, "processID")],
      query_timeout: QUERY_TIMEOUT_MS,
    };
    const { rows } = await client.query(statement);
    this.#isDirect = rows.length > 0 && this.#isDirect !== false;
  }

  async #send(statement: pg.QueryConfig & { query_timeout: number }): Promise<pg.QueryResult> {
    try {
      const result = await this.#pool.query(statement);
      this.#outage.end();
      return result;
    } catch (cause) {
      if (cause instanceof pg.DatabaseError) {
        const { code = "", message } = cause;
        if (code === DISK_FULL) throw Object.assign(diskFull(), { cause });
        if (DAMAGED.test(code)) throw new DamageError(`PostgreSQL reports: ${message}`);
        if (!PASSING.test(code)) throw cause;
      }
      if (!this.#closing) this.#outage.begin(cause);
      throw Object.assign(new RequestError("unavailable", "The storage cannot be reached."), { cause });
    }
  }

  #newSocket(): Socket {
    const socket = new Socket();
    this.#sockets.add(socket);
    return socket.once("close", () => this.#sockets.delete(socket));
  }

  /**
   * `pool.end()` waits for each connection to close, which takes for ever if PostgreSQL hangs. So the wait is
   * bounded.
   */
  async #close(): Promise<void> {
    const closed = [...this.#sockets].map((socket) => once(socket, "close"));
    await finishesWithin(CLOSE_TIMEOUT_MS, Promise.allSettled([this.#pool.end(), ...closed]));
    for (const socket of this.#sockets) socket.destroy();
  }
}
