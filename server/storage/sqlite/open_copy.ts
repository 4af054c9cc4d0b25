import { existsSync } from "node:fs";
import { messageOf } from "../../http/request_error.ts";
import type { Storage } from "../storage.ts";
import { copyDatabase, withDatabase } from "./copy.ts";
import { databasePath } from "./data_folder.ts";
import { structureFaults } from "./schema.ts";
import { openSqlite } from "./sqlite.ts";

/**
 * Gives `work` a temporary copy of a database file of any schema, or of `only` one room in it, and the damage that the
 * copying met. The file stays as it is.
 */
export async function withCopyOf<T>(
  file: string,
  only: string | undefined,
  work: (storage: Storage, damage: string[]) => Promise<T>,
): Promise<T> {
  if (!existsSync(file)) throw new Error(`There is no backup at ${file}.`);
  await using stack = new AsyncDisposableStack();
  const folder = stack.adopt(
    Deno.makeTempDirSync({ prefix: "meshloom-" }),
    (path) => Deno.remove(path, { recursive: true }),
  );
  let damage: string[];
  try {
    damage = copyDatabase(file, databasePath(folder), { only }).damage;
    if (only === undefined) {
      damage.push(...withDatabase(file, structureFaults).map((fault) => `SQLite reports: ${fault}`));
    }
  } catch (cause) {
    throw new Error(`Cannot read ${file}: ${messageOf(cause)}.`, { cause });
  }
  return await work(stack.adopt(await openSqlite(folder), (storage) => storage.close()), damage);
}
