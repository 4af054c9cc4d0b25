/** Backups of the embedded storage. A backup is one SQLite file. */
import { existsSync } from "node:fs";
import { messageOf } from "../../http/request_error.ts";
import { type Copied, copyDatabase, withDatabase } from "./copy.ts";
import { databasePath, lockFolder, prepareFolder } from "./data_folder.ts";
import { schemaVersion, structureFaults } from "./schema.ts";

/** Copies one consistent state of the folder's database, while a server may be writing. */
export function backUp(folder: string, file: string): Copied {
  const source = databasePath(folder);
  if (!existsSync(source)) throw new Error(`There is no database in ${folder}. Name its folder with --data.`);
  if (existsSync(file)) throw new Error(`${file} exists already. Choose a new name for the backup.`);
  try {
    return copyDatabase(source, file);
  } catch (cause) {
    throw new Error(`Cannot back up to ${file}: ${messageOf(cause).replace(/\.$/, "")}.`, { cause });
  }
}

/**
 * Makes a backup the folder's database. One that is there already is kept under the name `replaced`. A backup that was
 * damaged since it was written is refused, unless `salvage` asks for what is whole in it.
 */
export function restore(
  folder: string,
  file: string,
  salvage: boolean = false,
): Copied & { replaced?: string } {
  if (!existsSync(file)) throw new Error(`There is no backup at ${file}.`);
  prepareFolder(folder);
  using _lock = lockFolder(folder);
  const target = databasePath(folder);
  const replaced = Deno.statSync(target).size > 0 ? `${target}.replaced-${Date.now()}` : undefined;
  const refuse = (fault: string | undefined): void => {
    if (fault && !salvage) {
      throw new Error(`it is damaged (${fault}). With --salvage, what is whole is restored`);
    }
  };
  const beforeRename = ({ hasLeftOut, damage }: Copied): void => {
    if (hasLeftOut) refuse(damage.join("; "));
    // The old log must go with its database: SQLite would apply it to the new one.
    for (const suffix of ["-shm", "-wal", ""].filter((suffix) => existsSync(target + suffix))) {
      if (replaced) Deno.renameSync(target + suffix, replaced + suffix);
      else Deno.removeSync(target + suffix);
    }
  };
  try {
    refuse(
      withDatabase(
        file,
        (database) => schemaVersion(database) > 0 ? structureFaults(database)[0] : undefined,
      ),
    );
    return { ...copyDatabase(file, target, { beforeRename }), replaced };
  } catch (cause) {
    throw new Error(`Cannot restore ${file}: ${messageOf(cause)}.`, { cause });
  }
}
