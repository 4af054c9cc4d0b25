/** The SQL of the embedded storage. It runs in a worker, so that no room waits for the disk. */
import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { answerCalls } from "../../workers/thread.ts";
import { migrate, schemaVersion, transaction } from "./schema.ts";
import type {
  CheckpointMark,
  Commit,
  Credit,
  Figures,
  HistoryItem,
  HistoryQuery,
  RoomRecord,
  TokenRecord,
  Version,
} from "../storage.ts";

export type Append = [room: string, commit: Commit, credits: Credit[]];

type CommitRow = Omit<Commit, "checkpoint"> & { checkpoint: number | null; counts: Uint8Array };
type RoomRow = Omit<RoomRecord, "figures"> & { figures: string | null };

const READ_COMMITS = 2000;
const READ_BYTES = 8 * 1024 * 1024;
const ROOM_ID = "(SELECT id FROM rooms WHERE name = ?1)";
const ROOM_COLUMNS = "created, updated, seal, hash, edits, figures";
/** The tables that hold a room's rows, with their other columns. */
const ROOM_TABLES = {
  commits: "seal, hash, parent, time, edits, checkpoint, counts, entries",
  history: "seal, author, name, time, edits, ops",
  versions: "name, seal, time, named_by",
};

function roomOf({ figures, ...room }: RoomRow): RoomRecord {
  return figures === null ? room : { ...room, figures: JSON.parse(figures) };
}

/** Each method does what its namesake in `Storage` says. */
export class SqliteTables {
  #database!: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  open(path: string): void {
    this.#database = new DatabaseSync(path);
    try {
      this.#database.exec("PRAGMA busy_timeout = 5000");
      schemaVersion(this.#database);
      // FULL syncs the log at every commit; fullfsync makes that reach the medium on macOS too.
      this.#database.exec(`
        PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
        PRAGMA journal_size_limit = 67108864; PRAGMA temp_store = MEMORY`);
      migrate(this.#database);
    } catch (error) {
      this.#database.close();
      throw error;
    }
  }

  close(): void {
    this.#database.close();
  }

  ping(): void {
    this.#all("SELECT 1 FROM rooms LIMIT 1");
  }

  /** Commits of any rooms, with one sync to disk. */
  appendAll(appends: Append[]): boolean[] {
    return transaction(this.#database, () => appends.map((append) => this.#append(...append)));
  }

  #append(name: string, commit: Commit, credits: Credit[]): boolean {
    const { seal, hash, parent, time, edits, entries, checkpoint } = commit;
    const [room] = seal === 1
      ? this.#all<{ id: number }>(
        `INSERT INTO rooms (name, ${ROOM_COLUMNS}) VALUES (?1, ?2, ?2, 1, ?3, ?4, NULL)
         ON CONFLICT DO NOTHING RETURNING id`,
        [name, time, hash, edits],
      )
      : this.#all<{ id: number }>(
        `UPDATE rooms SET updated = ?2, seal = ?3, hash = ?4, edits = ?5
         WHERE name = ?1 AND seal = ?3 - 1 AND hash = ?6 RETURNING id`,
        [name, time, seal, hash, edits, parent],
      );
    if (!room) return false;
    this.#run(
      `INSERT INTO commits (room, ${ROOM_TABLES.commits}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      [
        room.id,
        seal,
        hash,
        parent,
        time,
        edits,
        checkpoint?.seal ?? null,
        checkpoint?.counts ?? null,
        entries,
      ],
    );
    for (const credit of credits) {
      this.#run(
        `INSERT INTO history (room, ${ROOM_TABLES.history}) VALUES (?, ?, ?, ?, ?, ?, ?)`,
        [room.id, seal, credit.author, credit.name, time, credit.edits, JSON.stringify(credit.ops)],
      );
    }
    return true;
  }

  read(room: string, after: number, through: number): Commit[] {
    const range = `FROM commits WHERE room = ${ROOM_ID} AND seal > ?2 AND seal <= ?3 ORDER BY seal`;
    let last = after;
    let bytes = 0;
    const sizes = `SELECT seal, length(entries) AS size ${range} LIMIT ${READ_COMMITS}`;
    for (const { seal, size } of this.#all<{ seal: number; size: number }>(sizes, [room, after, through])) {
      last = seal;
      bytes += size;
      if (bytes >= READ_BYTES) break;
    }
    return this.#all<CommitRow>(`SELECT ${ROOM_TABLES.commits} ${range}`, [room, after, last])
      .map(({ checkpoint, counts, ...commit }) =>
        checkpoint === null ? commit : { ...commit, checkpoint: { seal: checkpoint, counts } }
      );
  }

  checkpoints(room: string, through: number): CheckpointMark[] {
    return this.#all(
      `SELECT checkpoint AS seal, counts FROM commits INDEXED BY commits_with_checkpoints
       WHERE room = ${ROOM_ID} AND commits.seal <= ?2 AND checkpoint IS NOT NULL ORDER BY commits.seal DESC LIMIT 2`,
      [room, through],
    );
  }

  room(name: string): RoomRecord | undefined {
    return this.#all<RoomRow>(`SELECT name, ${ROOM_COLUMNS} FROM rooms WHERE name = ?`, [name]).map(
      roomOf,
    )[0];
  }

  rooms(): RoomRecord[] {
    return this.#all<RoomRow>(`SELECT name, ${ROOM_COLUMNS} FROM rooms ORDER BY updated DESC, name`).map(
      roomOf,
    );
  }

  saveFigures(room: string, figures: Figures): void {
    this.#run("UPDATE rooms SET figures = ? WHERE name = ?", [JSON.stringify(figures), room]);
  }

  copyRoom(from: string, to: string): "copied" | "missing" | "exists" {
    return transaction(this.#database, () => {
      if (!this.room(from)) return "missing";
      if (this.room(to)) return "exists";
      const [{ id }] = this.#all<{ id: number }>(
        `INSERT INTO rooms (name, ${ROOM_COLUMNS}) SELECT ?2, ${ROOM_COLUMNS} FROM rooms WHERE name = ?1 RETURNING id`,
        [from, to],
      );
      for (const [table, columns] of Object.entries(ROOM_TABLES)) {
        this.#run(
          `INSERT INTO ${table} (room, ${columns}) SELECT ?2, ${columns} FROM ${table} WHERE room = ${ROOM_ID}`,
          [from, id],
        );
      }
      return "copied";
    });
  }

  deleteRoom(name: string): boolean {
    return transaction(this.#database, () => {
      for (const table of Object.keys(ROOM_TABLES)) {
        this.#run(`DELETE FROM ${table} WHERE room = ${ROOM_ID}`, [name]);
      }
      return this.#run("DELETE FROM rooms WHERE name = ?", [name]);
    });
  }

  history(room: string, { limit, before, author, name, from, to }: HistoryQuery): HistoryItem[] {
    const matching = `FROM history WHERE room = ${ROOM_ID} AND seal < ?2 AND (?3 IS NULL OR author = ?3)
      AND (?4 IS NULL OR name = ?4) AND (?5 IS NULL OR time >= ?5) AND (?6 IS NULL OR time <= ?6)`;
    return this.#all<Omit<HistoryItem, "ops"> & { ops: string }>(
      `SELECT ${ROOM_TABLES.history} ${matching}
       AND seal >= (SELECT min(seal) FROM (SELECT DISTINCT seal ${matching} ORDER BY seal DESC LIMIT ?7))
       ORDER BY seal DESC, author, name`,
      [
        room,
        before ?? Number.MAX_SAFE_INTEGER,
        author ?? null,
        name ?? null,
        from ?? null,
        to ?? null,
        limit,
      ],
    ).map((item) => ({ ...item, ops: JSON.parse(item.ops) }));
  }

  versions(room: string): Version[] {
    return this.#all(
      `SELECT name, seal, time, named_by AS "by" FROM versions WHERE room = ${ROOM_ID} ORDER BY seal DESC, name`,
      [room],
    );
  }

  saveVersion(room: string, { name, seal, time, by }: Version): boolean {
    return this.#run(
      `INSERT INTO versions (room, ${ROOM_TABLES.versions}) SELECT id, ?2, ?3, ?4, ?5 FROM rooms WHERE name = ?1
       ON CONFLICT DO NOTHING`,
      [room, name, seal, time, by],
    );
  }

  deleteVersion(room: string, name: string): boolean {
    return this.#run(`DELETE FROM versions WHERE room = ${ROOM_ID} AND name = ?2`, [room, name]);
  }

  secret(candidate: string): string {
    const stored = (): string | undefined =>
      this.#all<{ value: string }>("SELECT value FROM secret")[0]?.value;
    // Asking first lets a server start, and be read, on a full disk.
    if (!stored()) this.#run("INSERT INTO secret VALUES (1, ?) ON CONFLICT DO NOTHING", [candidate]);
    return stored()!;
  }

  saveToken({ id, name, room, role, expires, revoked }: TokenRecord): void {
    this.#run(
      "INSERT INTO tokens VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET revoked = max(revoked, excluded.revoked)",
      [id, name, room, role, expires, Number(revoked)],
    );
  }

  tokens(): TokenRecord[] {
    return this.#all<TokenRecord>("SELECT * FROM tokens ORDER BY id")
      .map((token) => ({ ...token, revoked: Boolean(token.revoked) }));
  }

  revoked(ids: string[]): string[] {
    return ids.filter((id) => this.#all("SELECT 1 FROM tokens WHERE id = ? AND revoked", [id]).length > 0);
  }

  #prepare(sql: string): StatementSync {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, statement = this.#database.prepare(sql));
    return statement;
  }

  #all<Row>(sql: string, values: SQLInputValue[] = []): Row[] {
    return this.#prepare(sql).all(...values) as Row[];
  }

  /** Says whether any row changed. */
  #run(sql: string, values: SQLInputValue[]): boolean {
    return this.#prepare(sql).run(...values).changes > 0;
  }
}

answerCalls(new SqliteTables());
