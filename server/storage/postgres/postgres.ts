/** Storage in PostgreSQL, which any number of servers may share. */
import type { Log } from "../../process/log.ts";
import { RequestError } from "../../http/request_error.ts";
import { CheckedStorage } from "../checked_storage.ts";
import {
  COLUMNS,
  DamageError,
  type MarkRow,
  type Place,
  ROOM_COLUMNS,
  type RoomRow,
  type Rows,
  TOKEN_COLUMNS,
  type TokenRow,
} from "../rows.ts";
import type { HistoryQuery, Storage } from "../storage.ts";
import type { ListedRows, Tables } from "../tables.ts";
import { fillSpare, SPARE_TABLES } from "./schema_2.ts";
import { endpointOf } from "../../process/service_url.ts";
import { reasonOf } from "../../process/outage.ts";
import { PostgresPool, QUERY_TIMEOUT_MS } from "./pool.ts";
import { checkSchema, hasSchema, migrate } from "./schema.ts";
import { Reservations } from "./reservations.ts";

const READ_COMMITS = 2000;
/** A statement takes 65,535 parameters at most. */
const INSERT_ROWS = 2000;
/**
 * A large commit is read in slices of this size. PostgreSQL sends bytes as text, which could exceed the longest
 * string.
 */
const SLICE_BYTES = 2 * 1024 * 1024;
/** The slowest transfer that the timeout of a large commit allows for: 2 MB a second. */
const BYTES_PER_MS = 2000;
/** For a statement that goes through a whole room's history, or all rooms. */
const SEARCH_MS = 30_000;
/** For one that writes a whole room. */
const BULK_MS = 600_000;

const ROOM_ID = "(SELECT id FROM meshloom.rooms WHERE name = $1)";
const ROOMS =
  `SELECT id, ${ROOM_COLUMNS}, figures FROM meshloom.rooms LEFT JOIN meshloom.figures ON room = id`;
const COLUMN_TYPES: Record<string, string> = {
  ...Object.fromEntries(
    ["seal", "time", "edits", "checkpoint", "author", "size"].map((name) => [name, "bigint"]),
  ),
  ...Object.fromEntries(["counts", "entries", "bytes"].map((name) => [name, "bytea"])),
};

function parametersFor(columns: readonly string[]): string {
  return columns.map((_, i) => `$${i + 1}`).join();
}

export interface PostgresStorage extends Storage {
  /** The same for all servers of this database, and for no others. */
  siteId(): Promise<string>;
}

/** Each method does what its namesake in `Tables` says. */
class PostgresTables implements Tables {
  readonly #pool: PostgresPool;
  readonly #reservations: Reservations;

  constructor(pool: PostgresPool) {
    this.#pool = pool;
    this.#reservations = new Reservations(pool);
  }

  async siteId(): Promise<string> {
    const [{ id }] = await this.#pool.query<{ id: string }>(
      "SELECT left(id::text, 8) || ':' || current_database() AS id FROM meshloom.site",
    );
    return id;
  }

  async append(...[room, commit, history, incarnation]: Parameters<Tables["append"]>): Promise<boolean> {
    const values = [
      this.#reservations.holder,
      room,
      incarnation,
      ...COLUMNS.commits.map((name) => commit[name]),
    ];
    for (;;) {
      const [{ outcome }] = await this.#pool.query<{ outcome: "stored" | "overtaken" | "reserved" }>(
        "CALL meshloom.append($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)",
        [...values, JSON.stringify(history)],
        QUERY_TIMEOUT_MS + commit.entries.length / BYTES_PER_MS,
      );
      if (outcome !== "reserved") return outcome === "stored";
      await this.#reservations.untilFree(room, commit.seal - 1);
    }
  }

  reserving<T>(room: string, work: () => Promise<T>): Promise<T> {
    return this.#reservations.during(room, work);
  }

  async read(room: string, after: number, through: number): Promise<Rows["commits"][]> {
    try {
      const rows = await this.#pool.query<Rows["commits"] & { size: number }>(
        `SELECT ${
          COLUMNS.commits.slice(0, -1)
        }, length(entries) AS size, substring(entries FOR ${SLICE_BYTES}) AS entries
         FROM (
           SELECT *, sum(length(entries)) OVER (ORDER BY seal) - length(entries) AS before
           FROM meshloom.commits WHERE room = ${ROOM_ID} AND seal > $2 AND seal <= $3
         ) AS commits
         WHERE before < ${SLICE_BYTES} ORDER BY seal`,
        [room, after, Math.min(through, after + READ_COMMITS)],
        QUERY_TIMEOUT_MS + 4 * SLICE_BYTES / BYTES_PER_MS,
      );
      // Only the last can be cut short.
      const last = rows.at(-1);
      if (!last || last.size === last.entries.length) return rows;
      const entries = await this.#complete("commits", room, last.seal, last.entries, last.size);
      return entries ? rows.with(-1, { ...last, entries }) : [];
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      // Halving the range finds the rows before a bad page.
      const half = Math.floor(Math.min(through - after, READ_COMMITS) / 2);
      return half > 0 ? this.read(room, after, after + half) : [];
    }
  }

  async blob(room: string, hash: string): Promise<Uint8Array | undefined> {
    const [found] = await this.#pool.query<{ size: number }>(
      `SELECT length(bytes) AS size FROM meshloom.blobs WHERE room = ${ROOM_ID} AND hash = $2`,
      [room, hash],
    );
    return found && this.#complete("blobs", room, hash, new Uint8Array(), found.size);
  }

  /** Reads the other slices of a row's last column. Undefined if the row was deleted meanwhile. */
  async #complete(
    table: "commits" | "blobs",
    room: string,
    key: string | number,
    head: Uint8Array,
    size: number,
  ): Promise<Uint8Array | undefined> {
    const whole = new Uint8Array(size);
    whole.set(head);
    for (let start = head.length; start < size; start += SLICE_BYTES) {
      const [found] = await this.#pool.query<{ slice: Uint8Array }>(
        `SELECT substring(${COLUMNS[table].at(-1)} FROM $3::integer + 1 FOR $4::integer) AS slice
         FROM meshloom.${table} WHERE room = ${ROOM_ID} AND ${COLUMNS[table][0]} = $2`,
        [room, key, start, Math.min(SLICE_BYTES, size - start)],
        QUERY_TIMEOUT_MS + 2 * SLICE_BYTES / BYTES_PER_MS,
      );
      if (!found) return undefined;
      whole.set(found.slice, start);
    }
    return whole;
  }

  checkpoints(room: string, through: number): Promise<MarkRow[]> {
    return this.#pool.query(
      `SELECT ${COLUMNS.commits.slice(0, -1)} FROM meshloom.commits
       WHERE room = ${ROOM_ID} AND seal <= $2 AND checkpoint IS NOT NULL ORDER BY seal DESC LIMIT 2`,
      [room, through],
    );
  }

  history(room: string, { limit, before, author, name, from, to }: HistoryQuery): Promise<Rows["history"][]> {
    const matching = `FROM meshloom.history WHERE room = ${ROOM_ID} AND seal < $2
      AND ($3::bigint IS NULL OR author = $3) AND ($4::text IS NULL OR name = $4)
      AND ($5::bigint IS NULL OR time >= $5) AND ($6::bigint IS NULL OR time <= $6)`;
    return this.#pool.query(
      `SELECT ${COLUMNS.history} ${matching}
       AND seal >= (SELECT min(seal) FROM (SELECT DISTINCT seal ${matching} ORDER BY seal DESC LIMIT $7) AS page)
       ORDER BY seal DESC, author, name`,
      [room, before ?? Number.MAX_SAFE_INTEGER, author, name, from, to, limit],
      SEARCH_MS,
    );
  }

  async insert<Table extends keyof Rows>(room: string, table: Table, rows: Rows[Table][]): Promise<number> {
    const columns = COLUMNS[table];
    let inserted = 0;
    for (let start = 0; start < rows.length; start += INSERT_ROWS) {
      const values: unknown[] = [room];
      const tuples = rows.slice(start, start + INSERT_ROWS)
        .map((row) =>
          `(${columns.map((name) => `$${values.push(row[name])}::${COLUMN_TYPES[name] ?? "text"}`)})`
        );
      inserted += await this.#change(
        `INSERT INTO meshloom.${table} (room, ${columns})
         SELECT id, given.* FROM meshloom.rooms, (VALUES ${tuples}) AS given WHERE name = $1 FOR KEY SHARE OF rooms
         ON CONFLICT DO NOTHING`,
        values,
        tuples.length > 1 || table === "commits" || table === "blobs" ? BULK_MS : undefined,
      );
    }
    return inserted;
  }

  select<Table extends keyof ListedRows>(
    room: string,
    table: Table,
    key?: string | number,
  ): Promise<ListedRows[Table][]> {
    const columns = COLUMNS[table].filter((name) => name !== "bytes");
    const rows = `SELECT ${columns} FROM meshloom.${table} WHERE room = ${ROOM_ID}`;
    return key === undefined
      ? this.#pool.query(`${rows} ORDER BY 1`, [room])
      : this.#pool.query(`${rows} AND ${columns[0]} = $2`, [room, key]);
  }

  async remove(room: string, table: keyof ListedRows, key: string): Promise<boolean> {
    const statement = `DELETE FROM meshloom.${table} WHERE room = ${ROOM_ID} AND ${COLUMNS[table][0]} = $2`;
    return await this.#change(statement, [room, key]) > 0;
  }

  async room(name: string): Promise<RoomRow | undefined> {
    return (await this.#pool.query<RoomRow>(`${ROOMS} WHERE name = $1`, [name]))[0];
  }

  rooms(): Promise<RoomRow[]> {
    return this.#pool.query(`${ROOMS} ORDER BY updated DESC, name`, [], SEARCH_MS);
  }

  async createRoom(row: RoomRow): Promise<void> {
    await this.#change(
      `INSERT INTO meshloom.rooms (${ROOM_COLUMNS}) VALUES (${
        parametersFor(ROOM_COLUMNS)
      }) ON CONFLICT DO NOTHING`,
      ROOM_COLUMNS.map((name) => row[name]),
    );
  }

  async saveFigures(room: string, figures: string): Promise<void> {
    await this.#pool.query(
      `INSERT INTO meshloom.figures SELECT id, $2 FROM meshloom.rooms WHERE name = $1 FOR KEY SHARE
       ON CONFLICT (room) DO UPDATE SET figures = excluded.figures`,
      [room, figures],
    );
  }

  copyRoom(from: string, key: string, time: number, incarnation: string): Promise<boolean> {
    return this.#call("copy_room($1, $2, $3, $4)", [from, key, time, incarnation], BULK_MS);
  }

  moveRoom(from: string, to: Place): Promise<"placed" | "missing" | "exists"> {
    const values = [from, to.name, to.hidden, to.former_name, to.deleted_by];
    return this.#evenIfFull(() => this.#call("move_room($1, $2, $3, $4, $5)", values));
  }

  async purgeRoom(key: string): Promise<void> {
    await this.#evenIfFull(() => this.#call("purge_room($1)", [key], BULK_MS));
  }

  prune(room: string, seal: number, hash: string, snapshots: string): Promise<boolean> {
    const values = [room, snapshots, seal, hash];
    return this.#evenIfFull(() => this.#call("prune($1, $2, $3, $4)", values, BULK_MS));
  }

  /** PostgreSQL uses the space again, and gives the file system what is at a table's end. */
  async reclaim(): Promise<void> {
    const vacuum = "VACUUM (SKIP_LOCKED) meshloom.commits, meshloom.history, meshloom.blobs";
    await this.#evenIfFull(() => this.#pool.script(vacuum, BULK_MS)).catch((error) => {
      if (!(error instanceof DamageError)) throw error;
    });
    await this.#refillSpare();
  }

  async secret(candidate: string): Promise<string> {
    await this.#change("UPDATE meshloom.site SET secret = $1 WHERE secret IS NULL", [candidate]);
    const [{ secret }] = await this.#pool.query<{ secret: string }>("SELECT secret FROM meshloom.site");
    return secret;
  }

  async saveToken(row: TokenRow): Promise<void> {
    const save = (): Promise<number> =>
      this.#change(
        `INSERT INTO meshloom.tokens (${TOKEN_COLUMNS}) VALUES (${parametersFor(TOKEN_COLUMNS)})
         ON CONFLICT (id) DO UPDATE SET revoked = true, checksum = '' WHERE excluded.revoked`,
        TOKEN_COLUMNS.map((name) => row[name]),
      );
    await (row.revoked ? this.#evenIfFull(save) : save());
  }

  tokens(ids?: string[]): Promise<TokenRow[]> {
    const rows = `SELECT ${TOKEN_COLUMNS} FROM meshloom.tokens`;
    return ids
      ? this.#pool.query(`${rows} WHERE id = ANY($1)`, [ids])
      : this.#pool.query(`${rows} ORDER BY id`, [], SEARCH_MS);
  }

  /** PostgreSQL checks a page when it reads it. Its indexes are for `pg_amcheck`. */
  checkStructure(): Promise<string[]> {
    return Promise.resolve([]);
  }

  /** Also rejects once the database has become read-only, or a newer Meshloom has migrated it. */
  async ping(): Promise<void> {
    await checkSchema(this.#pool);
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  /** Writes durably, and counts the rows that changed. */
  async #change(statement: string, values: unknown[], ms?: number): Promise<number> {
    return (await this.#pool.query(`${statement} RETURNING meshloom.insist_on_disk()`, values, ms)).length;
  }

  async #call<Outcome>(procedure: string, values: unknown[], ms?: number): Promise<Outcome> {
    return (await this.#pool.query<{ outcome: Outcome }>(`CALL meshloom.${procedure}`, values, ms))[0]
      .outcome;
  }

  /** On a full disk, empties the tables that hold spare space, one at a time, until the write succeeds. */
  async #evenIfFull<T>(write: () => Promise<T>): Promise<T> {
    for (let spare = 0;; spare++) {
      try {
        return await write();
      } catch (error) {
        if (!(error instanceof RequestError && error.code === "disk-full") || spare === SPARE_TABLES.length) {
          throw error;
        }
        await this.#pool.script(`TRUNCATE ${SPARE_TABLES[spare]}`, QUERY_TIMEOUT_MS);
      }
    }
  }

  async #refillSpare(): Promise<void> {
    for (const table of SPARE_TABLES.toReversed()) {
      await this.#pool.script(fillSpare(table), SEARCH_MS).catch(() => {/* The disk is still full. */});
    }
  }
}

/** Connects, and makes or migrates the schema. With `create: false` it refuses a database that has none. */
export async function openPostgres(
  url: string,
  log: Log,
  { create = true }: { create?: boolean } = {},
): Promise<PostgresStorage> {
  let isOpen = false;
  // A failure to open is reported once, by the rejection.
  const pool = new PostgresPool(url, (...line) => isOpen && log(...line));
  try {
    if (!create && !await hasSchema(pool)) throw new Error("no server has used it yet, so start one first");
    await migrate(pool);
  } catch (error) {
    await pool.close();
    const reason = reasonOf(error instanceof RequestError ? error.cause ?? error : error)
      .replace(/^SASL.*password must be a.*/, "it asks for a password, and the URL has none");
    throw new Error(`Cannot use the PostgreSQL database at ${endpointOf(url)}: ${reason}.`);
  }
  isOpen = true;
  const tables = new PostgresTables(pool);
  return Object.assign(new CheckedStorage(tables), { siteId: () => tables.siteId() });
}
