/** Backups of the embedded storage. A backup is one SQLite file. */
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { messageOf } from "../../http/request_error.ts";
import { databasePath, lockFolder, prepareFolder } from "./data_folder.ts";
import { schemaVersion } from "./schema.ts";

function withDatabase<T>(path: string, work: (database: DatabaseSync) => T): T {
  const database = new DatabaseSync(path, { readOnly: true });
  try {
    database.exec("PRAGMA busy_timeout = 5000");
    return work(database);
  } finally {
    database.close();
  }
}

/** Checks every page of a database, and counts its rooms. */
function verify(path: string): number {
  return withDatabase(path, (database) => {
    if (schemaVersion(database) === 0) throw new Error("it is empty");
    const { integrity_check: verdict } = database.prepare("PRAGMA integrity_check(1)").get()!;
    if (verdict !== "ok") throw new Error(`it is damaged (${String(verdict).replaceAll("\n", " ")})`);
    return Number(database.prepare("SELECT count(*) AS rooms FROM rooms").get()!.rooms);
  });
}

function sync(path: string): void {
  using file = Deno.openSync(path, { read: true, write: Deno.statSync(path).isFile });
  file.syncSync();
}

/** Has `write` fill a private file, and calls it `target` only once it is verified and on disk. */
function writeVerified(target: string, write: (path: string) => void, beforeRename?: () => void): number {
  const partial = `${target}.partial`;
  Deno.writeFileSync(partial, new Uint8Array(), { mode: 0o600 });
  try {
    write(partial);
    const rooms = verify(partial);
    sync(partial);
    beforeRename?.();
    Deno.renameSync(partial, target);
    if (Deno.build.os !== "windows") sync(dirname(target));
    return rooms;
  } finally {
    for (const path of [partial, `${partial}-wal`, `${partial}-shm`].filter(existsSync)) {
      Deno.removeSync(path);
    }
  }
}

/** Copies one consistent state of the folder's database, while a server may be writing. Counts its rooms. */
export function backUp(folder: string, file: string): number {
  const source = databasePath(folder);
  if (!existsSync(source)) throw new Error(`There is no database in ${folder}. Name its folder with --data.`);
  if (existsSync(file)) throw new Error(`${file} exists already. Choose a new name for the backup.`);
  try {
    return writeVerified(
      file,
      (path) => withDatabase(source, (from) => from.prepare("VACUUM INTO ?").run(path)),
    );
  } catch (cause) {
    throw new Error(`Cannot back up to ${file}: ${messageOf(cause)}.`, { cause });
  }
}

/** Makes a backup the folder's database. One that is there already is kept under the name `replaced`. */
export function restore(folder: string, file: string): { rooms: number; replaced?: string } {
  if (!existsSync(file)) throw new Error(`There is no backup at ${file}.`);
  prepareFolder(folder);
  using _lock = lockFolder(folder);
  const target = databasePath(folder);
  const replaced = Deno.statSync(target).size > 0 ? `${target}.replaced-${Date.now()}` : undefined;
  const setAside = (): void => {
    // The old log must go with its database: SQLite would apply it to the new one.
    for (const suffix of ["-shm", "-wal", ""].filter((suffix) => existsSync(target + suffix))) {
      if (replaced) Deno.renameSync(target + suffix, replaced + suffix);
      else Deno.removeSync(target + suffix);
    }
  };
  const copy = (path: string): void => {
    Deno.copyFileSync(file, path);
    if (Deno.build.os !== "windows") Deno.chmodSync(path, 0o600);
  };
  try {
    return { rooms: writeVerified(target, copy, setAside), replaced };
  } catch (cause) {
    throw new Error(`Cannot restore ${file}: ${messageOf(cause)}.`, { cause });
  }
}
