import type { DatabaseSync } from "node:sqlite";

/** Marks the file as ours: "MSHL". */
const APPLICATION_ID = 0x4d53484c;

/**
 * Each takes an empty schema one version up. A released one is never changed. Data of an older version is not migrated
 * in place: `copy.ts` writes it into a new file.
 */
const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE rooms (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, created INTEGER NOT NULL, updated INTEGER NOT NULL,
    seal INTEGER NOT NULL, hash TEXT NOT NULL, edits INTEGER NOT NULL, figures TEXT
  ) STRICT;
  CREATE TABLE commits (
    room INTEGER NOT NULL, seal INTEGER NOT NULL, hash TEXT NOT NULL, parent TEXT NOT NULL,
    time INTEGER NOT NULL, edits INTEGER NOT NULL, checkpoint INTEGER, counts BLOB, entries BLOB NOT NULL,
    PRIMARY KEY (room, seal)
  ) STRICT;
  CREATE INDEX commits_with_checkpoints ON commits (room, seal) WHERE checkpoint IS NOT NULL;
  CREATE TABLE history (
    room INTEGER NOT NULL, seal INTEGER NOT NULL, author INTEGER NOT NULL, name TEXT NOT NULL,
    time INTEGER NOT NULL, edits INTEGER NOT NULL, ops TEXT NOT NULL,
    PRIMARY KEY (room, seal, author, name)
  ) STRICT, WITHOUT ROWID;
  CREATE TABLE versions (
    room INTEGER NOT NULL, name TEXT NOT NULL, seal INTEGER NOT NULL, time INTEGER NOT NULL, named_by TEXT NOT NULL,
    PRIMARY KEY (room, name)
  ) STRICT, WITHOUT ROWID;
  CREATE TABLE tokens (
    id TEXT PRIMARY KEY, name TEXT NOT NULL, room TEXT NOT NULL, role TEXT NOT NULL,
    expires INTEGER NOT NULL, revoked INTEGER NOT NULL
  ) STRICT, WITHOUT ROWID;
  CREATE TABLE secret (id INTEGER PRIMARY KEY CHECK (id = 1), value TEXT NOT NULL) STRICT;
`,
  `
  DROP TABLE rooms;
  -- An id is never used again, since a purge may have to leave a damaged room's rows behind.
  CREATE TABLE rooms (
    id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, created INTEGER NOT NULL, updated INTEGER NOT NULL,
    seal INTEGER NOT NULL, hash TEXT NOT NULL, edits INTEGER NOT NULL, figures TEXT, incarnation TEXT NOT NULL,
    first_seal INTEGER NOT NULL DEFAULT 1,
    hidden INTEGER, former_name TEXT, deleted_by TEXT
  ) STRICT;
  DROP TABLE commits;
  -- The entries come last, so that the other columns can be read without them.
  CREATE TABLE commits (
    room INTEGER NOT NULL, seal INTEGER NOT NULL, hash TEXT NOT NULL, parent TEXT NOT NULL, time INTEGER NOT NULL,
    edits INTEGER NOT NULL, checkpoint INTEGER, counts BLOB, checksum TEXT NOT NULL, entries BLOB NOT NULL,
    PRIMARY KEY (room, seal)
  ) STRICT;
  CREATE INDEX commits_with_checkpoints ON commits (room, seal) WHERE checkpoint IS NOT NULL;
  ALTER TABLE history ADD checksum TEXT NOT NULL DEFAULT '';
  ALTER TABLE versions ADD checksum TEXT NOT NULL DEFAULT '';
  ALTER TABLE tokens ADD maker_id TEXT;
  ALTER TABLE tokens ADD maker_name TEXT;
  ALTER TABLE tokens ADD incarnation TEXT;
  ALTER TABLE tokens ADD checksum TEXT NOT NULL DEFAULT '';
  CREATE TABLE authors (
    room INTEGER NOT NULL, author INTEGER NOT NULL, name TEXT NOT NULL, owner TEXT NOT NULL, checksum TEXT NOT NULL,
    PRIMARY KEY (room, author)
  ) STRICT, WITHOUT ROWID;
  CREATE TABLE blobs (
    room INTEGER NOT NULL, hash TEXT NOT NULL, size INTEGER NOT NULL, bytes BLOB NOT NULL, PRIMARY KEY (room, hash)
  ) STRICT;
`,
];

export const NEWEST_SCHEMA: number = MIGRATIONS.length;

/** Whether an error says that the file is damaged. A flipped bit can also make a number too large to read. */
export function isCorruption(error: unknown): boolean {
  return error instanceof Error &&
    /malformed|too large to be represented|too big|invalid utf-?8/i.test(error.message);
}

/** What SQLite finds wrong with the file's pages and indexes, in a few lines. */
export function structureFaults(database: DatabaseSync): string[] {
  try {
    return database.prepare("PRAGMA integrity_check(5)").all()
      .map((row) => String(row.integrity_check).replace(/^\*.*\n/, "").replaceAll("\n", "; "))
      .filter((verdict) => verdict !== "ok");
  } catch (error) {
    if (!isCorruption(error)) throw error;
    return [(error as Error).message];
  }
}

export function insertInto(table: string, columns: readonly string[]): string {
  return `INSERT INTO ${table} (${columns}) VALUES (${columns.map(() => "?")})`;
}

export function transaction<T>(database: DatabaseSync, work: () => T): T {
  database.exec("BEGIN IMMEDIATE");
  try {
    const result = work();
    database.exec("COMMIT");
    return result;
  } catch (error) {
    // After some failures, such as a full disk, SQLite has rolled back by itself.
    if (database.isTransaction) database.exec("ROLLBACK");
    throw error;
  }
}

/** The schema version, 0 for an empty file. Throws for another program's data, and for newer data. */
export function schemaVersion(database: DatabaseSync, newest: number = MIGRATIONS.length): number {
  const read = (sql: string): number => Number(Object.values(database.prepare(sql).get()!)[0]);
  if (read("SELECT count(*) FROM sqlite_schema") === 0) return 0;
  if (read("PRAGMA application_id") !== APPLICATION_ID) throw new Error("it is not a Meshloom database");
  const version = read("PRAGMA user_version");
  if (version > newest) {
    throw new Error(
      `a newer Meshloom wrote it (schema ${version}; this one knows up to ${newest}), so upgrade Meshloom`,
    );
  }
  return version;
}

/** Brings the schema up to date, wholly or not at all. */
export function migrate(database: DatabaseSync, migrations: readonly string[] = MIGRATIONS): void {
  if (schemaVersion(database, migrations.length) === migrations.length) return;
  transaction(database, () => {
    for (const sql of migrations.slice(schemaVersion(database, migrations.length))) database.exec(sql);
    database.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${migrations.length}`);
  });
}
