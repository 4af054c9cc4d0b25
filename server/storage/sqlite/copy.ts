/**
 * Writes a database of any schema into a new file of the newest. Backups, restores and migrations are all this copy.
 *
 * 1. Read the source in one transaction, so that a server may go on writing.
 * 2. Copy room by room. Rows of schema 1 get their checksums, and later ones are checked against theirs.
 * 3. Leave out a row that is unreadable or fails its check, name it, and go on. A room that lacks a commit is damaged
 *    in the copy as it was in the source, but the copy's own structure is sound.
 * 4. Check that structure, sync the file, and only then give it its name.
 */
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { DatabaseSync, type SQLInputValue } from "node:sqlite";
import {
  COLUMNS,
  figuresText,
  isDamagedToken,
  isWhole,
  ROOM_COLUMNS,
  ROOM_TABLES,
  type RoomRow,
  type Rows,
  TOKEN_COLUMNS,
  tokenChecksum,
  type TokenRow,
  withChecksum,
} from "../rows.ts";
import { RELEASED_PREFIX } from "../storage.ts";
import { databasePath, lockFolder } from "./data_folder.ts";
import {
  insertInto,
  isCorruption,
  migrate,
  NEWEST_SCHEMA,
  schemaVersion,
  structureFaults,
} from "./schema.ts";

export interface Copied {
  /** How many rooms are in use. */
  rooms: number;
  /** A line for each thing that is damaged or missing. */
  damage: string[];
  /** Whether the source has rows that the copy had to leave out. */
  hasLeftOut: boolean;
}

export interface CopyOptions {
  /** Copy only the rooms that have or had this name. */
  only?: string;
  /** Runs when the copy is on disk, before it gets its name. It may throw to refuse the copy. */
  beforeRename?(copied: Copied): void;
}

type StoredRoomRow = RoomRow & { id: number };

/** As in `core/protocol.ts`, which would have every storage worker load the whole core. */
const NO_SEAL = "0000000000000000";
const KEYS_AT_ONCE = 1024;
const RELEASED_TABLES = ["commits", "history", "versions"] as const;
const RELEASED_ROOM = {
  first_seal: 1,
  hidden: null,
  former_name: null,
  deleted_by: null,
};

export function withDatabase<T>(
  path: string,
  work: (database: DatabaseSync) => T,
  readOnly: boolean = true,
): T {
  const database = new DatabaseSync(path, { readOnly });
  try {
    database.exec("PRAGMA busy_timeout = 5000; PRAGMA cell_size_check = ON");
    return work(database);
  } finally {
    database.close();
  }
}

/** Figures are only a cache, so unreadable ones are dropped. */
function releasedFigures(text: string | null | undefined): string | null {
  try {
    return text ? figuresText(JSON.parse(text)) : null;
  } catch {
    return null;
  }
}

/** False if the work meets damage. A damaged row may also be one that the new table refuses. */
function survives(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (isCorruption(error) || /constraint|cannot store/i.test(String(error))) return false;
    throw error;
  }
}

class Copy {
  readonly result: Copied = { rooms: 0, damage: [], hasLeftOut: false };
  readonly #from: DatabaseSync;
  readonly #to: DatabaseSync;
  readonly #isReleased: boolean;

  constructor(from: DatabaseSync, to: DatabaseSync) {
    this.#from = from;
    this.#to = to;
    const version = schemaVersion(from);
    if (version === 0) throw new Error("it is empty");
    this.#isReleased = version === 1;
  }

  run(only: string | undefined): void {
    const rooms: StoredRoomRow[] = [];
    this.#scan<StoredRoomRow>("the list of rooms", "rooms", "id", (row) => {
      if (!this.#isReleased) return void rooms.push(row);
      const incarnation = RELEASED_PREFIX + row.name;
      rooms.push({ ...row, ...RELEASED_ROOM, incarnation, figures: releasedFigures(row.figures) });
    });
    for (const room of rooms) {
      const isStaged = room.name.startsWith("~") && room.former_name === null;
      if (!isStaged && (only === undefined || only === (room.former_name ?? room.name))) this.#room(room);
    }
    if (only === undefined) this.#site();
  }

  #room(room: StoredRoomRow): void {
    const label = room.former_name === null ? `room ${room.name}` : `room ${room.former_name} (in the trash)`;
    this.#inserter("rooms", ["id", "figures", ...ROOM_COLUMNS])(room);
    if (room.hidden === null && room.seal > 0) this.result.rooms++;
    for (const table of this.#isReleased ? RELEASED_TABLES : ROOM_TABLES) {
      const insert = this.#inserter(table, ["room", ...COLUMNS[table]]);
      const [key] = COLUMNS[table];
      this.#scan<Rows[typeof table]>(
        `${label}: its ${table}`,
        `${table} WHERE room = ${room.id}`,
        key,
        (row) => {
          if (this.#isReleased) insert(withChecksum(table, row));
          else if (isWhole(table, row)) insert({ ...row, room: room.id });
          else this.#leftOut(`${label}: in its ${table}, ${key} ${Reflect.get(row, key)} fails its checksum`);
        },
      );
    }
    const { count, hash } = this.#to.prepare(
      "SELECT count(*) AS count, hash, max(seal) FROM commits WHERE room = ? AND seal >= ?",
    ).get(room.id, room.first_seal)!;
    if (count !== room.seal - room.first_seal + 1 || (hash ?? NO_SEAL) !== room.hash) {
      this.result.damage.push(
        `${label}: only ${count} of its seals ${room.first_seal} to ${room.seal} are whole`,
      );
    }
  }

  #site(): void {
    this.#scan<object>("the secret", "secret", "id", this.#inserter("secret", ["id", "value"]));
    const insert = this.#inserter("tokens", TOKEN_COLUMNS);
    this.#scan<TokenRow>("the tokens", "tokens", "id", (row) => {
      if (this.#isReleased) {
        const token = { ...row, maker_id: null, maker_name: null, incarnation: null };
        insert({ ...token, checksum: row.revoked ? "" : tokenChecksum(token) });
      } else if (isDamagedToken(row)) {
        this.#leftOut(`the token ${row.id} fails its checksum, and counts as revoked`);
        insert({ ...row, revoked: 1, checksum: "" });
      } else insert(row);
    });
    if (!this.#isReleased) return;
    // A link may have been made for a room that has no edit yet.
    this.#to.prepare(
      `INSERT INTO rooms (name, created, updated, seal, hash, edits, incarnation)
       SELECT DISTINCT room, 0, 0, 0, ?, 0, ? || room FROM tokens
       WHERE room <> '*' AND NOT revoked ON CONFLICT DO NOTHING`,
    ).run(NO_SEAL, RELEASED_PREFIX);
  }

  /**
   * Visits rows by their `key`, one key at a time, so that a bad page costs only its own rows. If the list of keys has
   * one, the keys behind it are reached from the other end. Deno's `iterate` cannot be used: it ends at an error
   * without reporting it.
   */
  #scan<Row>(label: string, source: string, key: string, visit: (row: Row) => void): void {
    const from = `FROM ${source} ${source.includes("WHERE") ? "AND" : "WHERE"}`;
    const rows = this.#from.prepare(`SELECT * ${from} ${key} = ?`);
    let isComplete = true;
    // In SQLite's order, no key is below minus infinity, and every number and text is below a blob.
    for (const [past, order, start] of [[">", "ASC", -Infinity], ["<", "DESC", Uint8Array.of(0)]] as const) {
      const keys = this.#from.prepare(
        `SELECT DISTINCT ${key} AS key ${from} ${key} ${past} ? ORDER BY 1 ${order} LIMIT ?`,
      );
      let last: SQLInputValue = start;
      let limit = KEYS_AT_ONCE;
      while (limit > 0) {
        let page: SQLInputValue[] = [];
        const seen = last;
        if (!survives(() => page = keys.all(seen, limit).map((row) => row.key))) limit >>= 1;
        else if (page.length === 0 || page.at(-1) === last) break;
        for (last of page) {
          isComplete = survives(() => rows.all(last).forEach((row) => visit(row as Row))) && isComplete;
        }
      }
      if (limit > 0) break;
      isComplete = false;
    }
    if (!isComplete) this.#leftOut(`${label} cannot all be read`);
  }

  #inserter(table: string, columns: readonly string[]): (row: object) => void {
    const statement = this.#to.prepare(`${insertInto(table, columns)} ON CONFLICT DO NOTHING`);
    return (row) => void statement.run(...columns.map((name) => Reflect.get(row, name) as SQLInputValue));
  }

  #leftOut(line: string): void {
    this.result.damage.push(line);
    this.result.hasLeftOut = true;
  }
}

export function syncToDisk(path: string): void {
  const { isFile } = Deno.statSync(path);
  if (!isFile && Deno.build.os === "windows") return;
  using file = Deno.openSync(path, { read: true, write: isFile });
  file.syncSync();
}

export function copyDatabase(
  source: string,
  target: string,
  { only, beforeRename }: CopyOptions = {},
): Copied {
  const partial = `${target}.partial`;
  Deno.writeFileSync(partial, new Uint8Array(), { mode: 0o600 });
  try {
    const copied = withDatabase(source, (from) =>
      withDatabase(partial, (to) => {
        to.exec("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF");
        migrate(to);
        from.exec("BEGIN");
        to.exec("BEGIN");
        const copy = new Copy(from, to);
        copy.run(only);
        to.exec("COMMIT");
        const [fault] = structureFaults(to);
        if (fault) throw new Error(`the copy is damaged (${fault})`);
        return copy.result;
      }, false));
    syncToDisk(partial);
    beforeRename?.(copied);
    Deno.renameSync(partial, target);
    syncToDisk(dirname(target));
    return copied;
  } finally {
    if (existsSync(partial)) Deno.removeSync(partial);
  }
}

/**
 * Replaces a database of an older schema with its copy. Until the copy is renamed, the old file is whole. If it has
 * rows that cannot be read, it is kept beside the new one.
 */
export function upgradeFolder(folder: string, isLocked: boolean): void {
  const isOld = (): boolean =>
    ![0, NEWEST_SCHEMA].includes(withDatabase(databasePath(folder), schemaVersion, false));
  if (!isOld()) return;
  // An older server would go on writing to the file that is replaced.
  using _lock = isLocked ? undefined : lockFolder(folder);
  if (!isOld()) return;
  const path = databasePath(folder);
  // No log may be left, which SQLite would apply to the new file. This fails while anybody else has the file open.
  withDatabase(path, (database) => database.exec("PRAGMA journal_mode = DELETE"), false);
  copyDatabase(path, path, {
    beforeRename({ hasLeftOut }) {
      if (hasLeftOut) Deno.copyFileSync(path, `${path}.damaged-${Date.now()}`);
      const { uid, gid } = Deno.statSync(path);
      if (uid !== Deno.statSync(`${path}.partial`).uid) Deno.chownSync(`${path}.partial`, uid, gid);
    },
  });
}
