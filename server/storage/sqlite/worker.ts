/** The SQL of the embedded storage. It runs in a worker, so that no room waits for the disk. */
import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { answerCalls } from "../../workers/thread.ts";
import {
  COLUMNS,
  DamageError,
  type MarkRow,
  type Place,
  ROOM_COLUMNS,
  ROOM_STATE,
  ROOM_TABLES,
  type RoomRow,
  type Rows,
  TOKEN_COLUMNS,
  type TokenRow,
} from "../rows.ts";
import type { HistoryQuery } from "../storage.ts";
import type { ListedRows, Tables } from "../tables.ts";
import { upgradeFolder } from "./copy.ts";
import { databasePath } from "./data_folder.ts";
import { insertInto, isCorruption, migrate, structureFaults, transaction } from "./schema.ts";
import { SpareSpace } from "./spare_space.ts";

export type Append = Parameters<Tables["append"]>;

const READ_COMMITS = 2000;
const READ_BYTES = 8 * 1024 * 1024;
/** A step of a purge, and one of giving space back, each write less than the spare space. */
const PURGE_ROWS = 100;
const RECLAIM_PAGES = 128;
const ROOM_ID = "(SELECT id FROM rooms WHERE name = ?1)";

/** What `read` gives, or undefined if it meets damage. */
function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DamageError)) throw error;
  }
}

/** Each method does what its namesake in `Tables` says. */
export class SqliteTables {
  #database!: DatabaseSync;
  #spare!: SpareSpace;
  readonly #statements = new Map<string, StatementSync>();

  open(folder: string, isLocked: boolean): void {
    this.#spare = new SpareSpace(folder);
    this.#spare.lend(() => {
      upgradeFolder(folder, isLocked);
      this.#database = new DatabaseSync(databasePath(folder));
      try {
        this.#database.exec("PRAGMA busy_timeout = 5000");
        if (this.#pragma("page_count") === 0) this.#database.exec("PRAGMA auto_vacuum = INCREMENTAL");
        // FULL syncs the log at every commit; fullfsync makes that reach the medium on macOS too.
        this.#database.exec(`
          PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
          PRAGMA journal_size_limit = 67108864; PRAGMA temp_store = MEMORY; PRAGMA cell_size_check = ON`);
        migrate(this.#database);
      } catch (error) {
        this.#database.close();
        throw error;
      }
    });
  }

  close(): void {
    this.#database.close();
  }

  ping(): void {
    this.#all("SELECT 1 FROM rooms LIMIT 1");
  }

  checkStructure(): string[] {
    return structureFaults(this.#database).map((fault) => `SQLite reports: ${fault}`);
  }

  /** Commits of any rooms, with one sync to disk. */
  appendAll(appends: Append[]): boolean[] {
    return this.#write(() => appends.map((append) => this.#append(...append)));
  }

  #append(...[name, commit, history, incarnation]: Append): boolean {
    const { seal, hash, parent, time, edits } = commit;
    const follows = seal === 1
      ? this.#run(
        `INSERT INTO rooms (name, created, updated, seal, hash, edits, incarnation) VALUES (?1, ?2, ?2, 1, ?3, ?4, ?5)
         ON CONFLICT DO UPDATE SET created = ?2, updated = ?2, seal = 1, hash = ?3, edits = ?4 WHERE seal = 0`,
        [name, time, hash, edits, incarnation],
      )
      : this.#run(
        `UPDATE rooms SET updated = ?2, seal = ?3, hash = ?4, edits = ?5 WHERE name = ?1 AND seal = ?3 - 1 AND hash = ?6`,
        [name, time, seal, hash, edits, parent],
      );
    if (!follows) return false;
    if (this.#insert(name, "commits", [commit]) === 0) throw new DamageError(`seal ${seal} is there already`);
    this.#insert(name, "history", history);
    return true;
  }

  read(room: string, after: number, through: number): Rows["commits"][] {
    const range = `FROM commits WHERE room = ${ROOM_ID} AND seal > ?2 AND seal <= ?3 ORDER BY seal`;
    const sizes = `SELECT seal, length(entries) AS size ${range} LIMIT ${READ_COMMITS}`;
    const rows = unlessDamaged(() => {
      let last = after;
      let bytes = 0;
      for (const { seal, size } of this.#all<{ seal: number; size: number }>(sizes, [room, after, through])) {
        last = seal;
        bytes += size;
        if (bytes >= READ_BYTES) break;
      }
      return this.#all<Rows["commits"]>(`SELECT ${COLUMNS.commits} ${range}`, [room, after, last]);
    });
    // Halving the range finds the rows before a bad page.
    const half = Math.floor(Math.min(through - after, READ_COMMITS) / 2);
    return rows ?? (half > 0 ? this.read(room, after, after + half) : []);
  }

  checkpoints(room: string, through: number): MarkRow[] {
    const row = `SELECT ${COLUMNS.commits.slice(0, -1)} FROM commits WHERE room = ${ROOM_ID} AND seal = ?2`;
    return this.#all<MarkRow>(
      `SELECT seal FROM commits INDEXED BY commits_with_checkpoints
       WHERE room = ${ROOM_ID} AND seal <= ?2 AND checkpoint IS NOT NULL ORDER BY seal DESC LIMIT 2`,
      [room, through],
    ).map((found) => unlessDamaged(() => this.#all<MarkRow>(row, [room, found.seal])[0]) ?? found);
  }

  history(room: string, { limit, before, author, name, from, to }: HistoryQuery): Rows["history"][] {
    const matching = `FROM history WHERE room = ${ROOM_ID} AND seal < ?2 AND (?3 IS NULL OR author = ?3)
      AND (?4 IS NULL OR name = ?4) AND (?5 IS NULL OR time >= ?5) AND (?6 IS NULL OR time <= ?6)`;
    return this.#all(
      `SELECT ${COLUMNS.history} ${matching}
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
    );
  }

  blob(room: string, hash: string): Uint8Array | undefined {
    const sql = `SELECT bytes FROM blobs WHERE room = ${ROOM_ID} AND hash = ?2`;
    return this.#all<Rows["blobs"]>(sql, [room, hash])[0]?.bytes;
  }

  insert<Table extends keyof Rows>(room: string, table: Table, rows: Rows[Table][]): number {
    return this.#write(() => this.#insert(room, table, rows));
  }

  #insert<Table extends keyof Rows>(room: string, table: Table, rows: Rows[Table][]): number {
    const columns = COLUMNS[table];
    const sql = `INSERT INTO ${table} (room, ${columns}) SELECT id, ${columns.map(() => "?")} FROM rooms
      WHERE name = ? ON CONFLICT DO NOTHING`;
    return rows.filter((row) => this.#run(sql, [...columns.map((name) => row[name] as SQLInputValue), room]))
      .length;
  }

  select(room: string, table: keyof ListedRows, key?: string | number): unknown[] {
    const columns = COLUMNS[table].filter((name) => name !== "bytes");
    const rows = `SELECT ${columns} FROM ${table} WHERE room = ${ROOM_ID}`;
    return key === undefined
      ? this.#all(`${rows} ORDER BY 1`, [room])
      : this.#all(`${rows} AND ${columns[0]} = ?2`, [room, key]);
  }

  remove(room: string, table: keyof ListedRows, key: string): boolean {
    const sql = `DELETE FROM ${table} WHERE room = ${ROOM_ID} AND ${COLUMNS[table][0]} = ?2`;
    return this.#writeEvenIfFull(() => this.#run(sql, [room, key]));
  }

  room(name: string): RoomRow | undefined {
    return this.#all<RoomRow>(`SELECT id, ${ROOM_COLUMNS}, figures FROM rooms WHERE name = ?`, [name])[0];
  }

  rooms(): RoomRow[] {
    return this.#all(`SELECT id, ${ROOM_COLUMNS}, figures FROM rooms ORDER BY updated DESC, name`);
  }

  createRoom(row: RoomRow): void {
    const values = ROOM_COLUMNS.map((name) => row[name]);
    this.#write(() => this.#run(`${insertInto("rooms", ROOM_COLUMNS)} ON CONFLICT DO NOTHING`, values));
  }

  saveFigures(room: string, figures: string): void {
    this.#write(() => this.#run("UPDATE rooms SET figures = ? WHERE name = ?", [figures, room]));
  }

  copyRoom(from: string, key: string, time: number, incarnation: string): boolean {
    return this.#write(() => {
      const [copy] = this.#all<{ id: number }>(
        `INSERT INTO rooms (name, hidden, incarnation, figures, ${ROOM_STATE})
         SELECT ?2, ?3, ?4, figures, ${ROOM_STATE} FROM rooms WHERE name = ?1 RETURNING id`,
        [from, key, time, incarnation],
      );
      if (!copy) return false;
      for (const [table, columns] of Object.entries(COLUMNS)) {
        this.#run(
          `INSERT INTO ${table} (room, ${columns}) SELECT ?2, ${columns} FROM ${table} WHERE room = ${ROOM_ID}`,
          [from, copy.id],
        );
      }
      return true;
    });
  }

  moveRoom(from: string, { name, hidden, former_name, deleted_by }: Place): "placed" | "missing" | "exists" {
    return this.#writeEvenIfFull(() => {
      if (!this.room(from)) return "missing";
      const there = this.room(name);
      if (there && there.seal > 0) return "exists";
      if (there) {
        for (const table of ROOM_TABLES) this.#run(`DELETE FROM ${table} WHERE room = ${ROOM_ID}`, [name]);
        this.#run("DELETE FROM rooms WHERE name = ?", [name]);
      }
      this.#run(
        "UPDATE rooms SET name = ?, hidden = ?, former_name = ?, deleted_by = ? WHERE name = ?",
        [name, hidden, former_name, deleted_by, from],
      );
      return "placed";
    });
  }

  /** Deletes some of a room's rows, and says whether there may be more. Those behind a bad page stay. */
  purgeSome(key: string): boolean {
    for (const table of ROOM_TABLES) {
      const [first] = COLUMNS[table];
      const sql = `DELETE FROM ${table} WHERE room = ${ROOM_ID} AND ${first} IN
        (SELECT ${first} FROM ${table} WHERE room = ${ROOM_ID} ORDER BY 1 DESC LIMIT ${PURGE_ROWS})`;
      if (unlessDamaged(() => this.#writeEvenIfFull(() => this.#run(sql, [key])))) return true;
    }
    this.#writeEvenIfFull(() => this.#run("DELETE FROM rooms WHERE name = ?", [key]));
    return false;
  }

  /** Moves some pages from the file's end into free ones, and says whether there may be more. */
  reclaimSome(): boolean {
    const before = this.#pragma("freelist_count");
    unlessDamaged(() =>
      this.#writeEvenIfFull(() => this.#all(`PRAGMA incremental_vacuum(${RECLAIM_PAGES})`))
    );
    if (this.#pragma("freelist_count") < before) return true;
    this.#spare.lend(() => this.#emptyLog());
    return false;
  }

  prune(room: string, seal: number, hash: string, snapshots: string): boolean {
    const staged = "(SELECT id FROM rooms WHERE name = ?2)";
    const unkept = `seal NOT IN (SELECT seal FROM commits WHERE room = ${staged})`;
    return this.#writeEvenIfFull(() => {
      const isSafe = this.#run(
        `UPDATE rooms SET first_seal = ?3 WHERE name = ?1 AND first_seal <= ?3
         AND EXISTS (SELECT 1 FROM commits WHERE room = ${staged} AND seal = ?3 AND hash = ?4)
         AND EXISTS (SELECT 1 FROM commits WHERE room = ${ROOM_ID} AND seal = ?3 AND hash = ?4)
         AND NOT EXISTS (SELECT 1 FROM versions WHERE room = ${ROOM_ID} AND seal < ?3 AND ${unkept})`,
        [room, snapshots, seal, hash],
      );
      if (!isSafe) return false;
      const history = `DELETE FROM history WHERE room = ${ROOM_ID} AND seal < ?3 AND ${unkept}`;
      this.#run(history, [room, snapshots, seal]);
      this.#run(`DELETE FROM commits WHERE room = ${ROOM_ID} AND seal <= ?2`, [room, seal]);
      this.#run(`UPDATE commits SET room = ${ROOM_ID} WHERE room = ${staged}`, [room, snapshots]);
      return true;
    });
  }

  secret(candidate: string): string {
    const stored = (): string | undefined =>
      this.#all<{ value: string }>("SELECT value FROM secret")[0]?.value;
    // Asking first lets a server start, and be read, on a full disk.
    if (!stored()) this.#run("INSERT INTO secret VALUES (1, ?) ON CONFLICT DO NOTHING", [candidate]);
    return stored()!;
  }

  saveToken(row: TokenRow): void {
    const save = (): boolean =>
      this.#run(
        `${
          insertInto("tokens", TOKEN_COLUMNS)
        } ON CONFLICT DO UPDATE SET revoked = 1, checksum = '' WHERE excluded.revoked`,
        TOKEN_COLUMNS.map((name) => name === "revoked" ? Number(row.revoked) : row[name]),
      );
    // An owner of all rooms who has lost their token needs a new one to make space.
    if (row.revoked || (row.role === "owner" && row.room === "*")) this.#writeEvenIfFull(save);
    else this.#write(save);
  }

  tokens(ids?: string[]): TokenRow[] {
    return ids?.flatMap((id) => this.#all<TokenRow>("SELECT * FROM tokens WHERE id = ?", [id])) ??
      this.#all("SELECT * FROM tokens ORDER BY id");
  }

  #write<T>(work: () => T): T {
    return this.#spare.keep(() => transaction(this.#database, work), () => this.#emptyLog());
  }

  #writeEvenIfFull<T>(work: () => T): T {
    return this.#spare.lend(() => transaction(this.#database, work), () => this.#emptyLog());
  }

  /** Moves the write-ahead log into the file and cuts both to size, unless a backup is reading. */
  #emptyLog(): void {
    try {
      this.#database.exec("PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)");
    } catch {
      // The file has no space to grow. The log stays valid.
    }
    this.#database.exec("PRAGMA busy_timeout = 5000");
  }

  #pragma(name: string): number {
    return Number(this.#database.prepare(`PRAGMA ${name}`).get()![name]);
  }

  #execute<T>(sql: string, work: (statement: StatementSync) => T): T {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, statement = this.#database.prepare(sql));
    try {
      return work(statement);
    } catch (error) {
      throw isCorruption(error) ? new DamageError("a page of the database is unreadable") : error;
    }
  }

  #all<Row>(sql: string, values: SQLInputValue[] = []): Row[] {
    return this.#execute(sql, (statement) => statement.all(...values) as Row[]);
  }

  /** Says whether any row changed. */
  #run(sql: string, values: SQLInputValue[]): boolean {
    return this.#execute(sql, (statement) => statement.run(...values).changes > 0);
  }
}

answerCalls(new SqliteTables());
