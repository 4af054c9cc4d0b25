/** Storage in PostgreSQL, which any number of servers may share. */
import type { Log } from "../../process/log.ts";
import { RequestError } from "../../http/request_error.ts";
import type {
  CheckpointMark,
  Commit,
  Credit,
  Figures,
  HistoryItem,
  HistoryQuery,
  RoomRecord,
  Storage,
  TokenRecord,
  Version,
} from "../storage.ts";
import { endpointOf } from "../../process/service_url.ts";
import { reasonOf } from "../../process/outage.ts";
import { PostgresPool, QUERY_TIMEOUT_MS } from "./pool.ts";
import { checkSchema, hasSchema, migrate } from "./schema.ts";
import { Reservations } from "./reservations.ts";

type CommitRow = Omit<Commit, "checkpoint"> & { checkpoint: number | null; counts: Uint8Array; size: number };
type RoomRow = Omit<RoomRecord, "figures"> & { figures: Figures | null };

const READ_COMMITS = 2000;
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
const ROOMS = `SELECT name, created, updated, seal, hash, edits, figures
  FROM meshloom.rooms LEFT JOIN meshloom.figures ON room = id`;

function recordOf({ figures, ...record }: RoomRow): RoomRecord {
  return figures ? { ...record, figures } : record;
}

/** PostgreSQL's text holds neither NUL nor half a surrogate pair, and a name must never fail a seal. */
function creditsJson(credits: Credit[]): string {
  return JSON.stringify(
    credits.map((credit) => ({ ...credit, name: credit.name.toWellFormed().replaceAll("\0", "\ufffd") })),
  );
}

/** Each method does what its namesake in `Storage` says. */
export class PostgresStorage implements Storage {
  readonly #pool: PostgresPool;
  readonly #reservations: Reservations;

  constructor(pool: PostgresPool) {
    this.#pool = pool;
    this.#reservations = new Reservations(pool);
  }

  /** The same for all servers of this database, and for no others. */
  async siteId(): Promise<string> {
    const [{ id }] = await this.#pool.query<{ id: string }>(
      "SELECT left(id::text, 8) || ':' || current_database() AS id FROM meshloom.site",
    );
    return id;
  }

  async append(room: string, commit: Commit, credits: Credit[]): Promise<boolean> {
    const { seal, hash, parent, time, edits, checkpoint, entries } = commit;
    const mark = [checkpoint?.seal, checkpoint?.counts];
    for (;;) {
      const [{ outcome }] = await this.#pool.query<{ outcome: "stored" | "overtaken" | "reserved" }>(
        "CALL meshloom.append($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
        [
          this.#reservations.holder,
          room,
          seal,
          hash,
          parent,
          time,
          edits,
          ...mark,
          entries,
          creditsJson(credits),
        ],
        QUERY_TIMEOUT_MS + entries.length / BYTES_PER_MS,
      );
      if (outcome !== "reserved") return outcome === "stored";
      await this.#reservations.untilFree(room, seal - 1);
    }
  }

  reserving<T>(room: string, work: () => Promise<T>): Promise<T> {
    return this.#reservations.during(room, work);
  }

  async read(room: string, after: number, through: number): Promise<Commit[]> {
    const rows = await this.#pool.query<CommitRow>(
      `SELECT seal, hash, parent, time, edits, checkpoint, counts, length(entries) AS size,
         substring(entries FOR ${SLICE_BYTES}) AS entries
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
    if (last && last.size > last.entries.length && !await this.#complete(room, last)) return [];
    return rows.map(({ checkpoint, counts, size: _size, ...commit }) =>
      checkpoint === null ? commit : { ...commit, checkpoint: { seal: checkpoint, counts } }
    );
  }

  /** Reads the other slices of a commit. False if the room was deleted meanwhile. */
  async #complete(room: string, row: CommitRow): Promise<boolean> {
    const whole = new Uint8Array(row.size);
    whole.set(row.entries);
    for (let start = SLICE_BYTES; start < row.size; start += SLICE_BYTES) {
      const [found] = await this.#pool.query<{ slice: Uint8Array }>(
        `SELECT substring(entries FROM $4::integer + 1 FOR ${SLICE_BYTES}) AS slice
         FROM meshloom.commits WHERE room = ${ROOM_ID} AND seal = $2 AND hash = $3`,
        [room, row.seal, row.hash, start],
        QUERY_TIMEOUT_MS + 2 * SLICE_BYTES / BYTES_PER_MS,
      );
      if (!found) return false;
      whole.set(found.slice, start);
    }
    row.entries = whole;
    return true;
  }

  checkpoints(room: string, through: number): Promise<CheckpointMark[]> {
    return this.#pool.query(
      `SELECT checkpoint AS seal, counts FROM meshloom.commits
       WHERE room = ${ROOM_ID} AND seal <= $2 AND checkpoint IS NOT NULL ORDER BY commits.seal DESC LIMIT 2`,
      [room, through],
    );
  }

  async room(name: string): Promise<RoomRecord | undefined> {
    return (await this.#pool.query<RoomRow>(`${ROOMS} WHERE name = $1`, [name])).map(recordOf)[0];
  }

  async rooms(): Promise<RoomRecord[]> {
    return (await this.#pool.query<RoomRow>(`${ROOMS} ORDER BY updated DESC, name`, [], SEARCH_MS)).map(
      recordOf,
    );
  }

  async saveFigures(room: string, figures: Figures): Promise<void> {
    await this.#pool.query(
      `INSERT INTO meshloom.figures SELECT id, $2 FROM meshloom.rooms WHERE name = $1 FOR KEY SHARE
       ON CONFLICT (room) DO UPDATE SET figures = excluded.figures`,
      [room, JSON.stringify(figures)],
    );
  }

  async copyRoom(from: string, to: string): Promise<"copied" | "missing" | "exists"> {
    const [{ outcome }] = await this.#pool.query<{ outcome: "copied" | "missing" | "exists" }>(
      "CALL meshloom.copy_room($1, $2)",
      [from, to],
      BULK_MS,
    );
    return outcome;
  }

  async deleteRoom(name: string): Promise<boolean> {
    // The room waits behind this call, so a PostgreSQL that hangs already must not be given the long deadline.
    if (!await this.room(name)) return false;
    const [{ existed }] = await this.#pool.query<{ existed: boolean }>(
      "CALL meshloom.delete_room($1)",
      [name],
      BULK_MS,
    );
    return existed;
  }

  history(room: string, { limit, before, author, name, from, to }: HistoryQuery): Promise<HistoryItem[]> {
    const matching = `FROM meshloom.history WHERE room = ${ROOM_ID} AND seal < $2
      AND ($3::bigint IS NULL OR author = $3) AND ($4::text IS NULL OR name = $4)
      AND ($5::bigint IS NULL OR time >= $5) AND ($6::bigint IS NULL OR time <= $6)`;
    return this.#pool.query(
      `SELECT seal, author, name, time, edits, ops ${matching}
       AND seal >= (SELECT min(seal) FROM (SELECT DISTINCT seal ${matching} ORDER BY seal DESC LIMIT $7) AS page)
       ORDER BY seal DESC, author, name`,
      [room, before ?? Number.MAX_SAFE_INTEGER, author, name, from, to, limit],
      SEARCH_MS,
    );
  }

  versions(room: string): Promise<Version[]> {
    return this.#pool.query(
      `SELECT name, seal, time, named_by AS "by" FROM meshloom.versions WHERE room = ${ROOM_ID}
       ORDER BY seal DESC, name`,
      [room],
    );
  }

  saveVersion(room: string, { name, seal, time, by }: Version): Promise<boolean> {
    return this.#change(
      `INSERT INTO meshloom.versions SELECT id, $2, $3, $4, $5 FROM meshloom.rooms WHERE name = $1 FOR KEY SHARE
       ON CONFLICT DO NOTHING`,
      [room, name, seal, time, by],
    );
  }

  deleteVersion(room: string, name: string): Promise<boolean> {
    return this.#change(`DELETE FROM meshloom.versions WHERE room = ${ROOM_ID} AND name = $2`, [room, name]);
  }

  async secret(candidate: string): Promise<string> {
    await this.#change("UPDATE meshloom.site SET secret = $1 WHERE secret IS NULL", [candidate]);
    const [{ secret }] = await this.#pool.query<{ secret: string }>("SELECT secret FROM meshloom.site");
    return secret;
  }

  async saveToken({ id, name, room, role, expires, revoked }: TokenRecord): Promise<void> {
    await this.#change(
      `INSERT INTO meshloom.tokens VALUES ($1, $2, $3, $4, $5, $6)
       ON CONFLICT (id) DO UPDATE SET revoked = tokens.revoked OR excluded.revoked`,
      [id, name, room, role, expires, revoked],
    );
  }

  tokens(): Promise<TokenRecord[]> {
    return this.#pool.query(
      "SELECT id, name, room, role, expires, revoked FROM meshloom.tokens ORDER BY id",
      [],
      SEARCH_MS,
    );
  }

  async revoked(ids: string[]): Promise<string[]> {
    const rows = await this.#pool.query<{ id: string }>(
      "SELECT id FROM meshloom.tokens WHERE id = ANY($1) AND revoked",
      [ids],
    );
    return rows.map(({ id }) => id);
  }

  /** Also rejects once the database has become read-only, or a newer Meshloom has migrated it. */
  async ping(): Promise<void> {
    await checkSchema(this.#pool);
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  /** Writes durably, and says whether any row changed. */
  async #change(statement: string, values: unknown[]): Promise<boolean> {
    return (await this.#pool.query(`${statement} RETURNING meshloom.insist_on_disk()`, values)).length > 0;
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
    const reason = reasonOf(error instanceof RequestError ? error.cause : error)
      .replace(/^SASL.*password must be a.*/, "it asks for a password, and the URL has none");
    throw new Error(`Cannot use the PostgreSQL database at ${endpointOf(url)}: ${reason}.`);
  }
  isOpen = true;
  return new PostgresStorage(pool);
}
