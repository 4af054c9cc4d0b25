/** The embedded storage: one SQLite file, synced to disk at every commit. */
import { messageOf } from "../../http/request_error.ts";
import { Thread } from "../../workers/thread.ts";
import { databasePath, lockFolder, prepareFolder } from "./data_folder.ts";
import type { Append, SqliteTables } from "./worker.ts";
import type { Storage } from "../storage.ts";

type Tables = Thread<SqliteTables>;

/** Gathers the appends that arrive while one transaction is being synced into the next. */
class GroupCommit {
  readonly #tables: Tables;
  #queue: { append: Append; result: PromiseWithResolvers<boolean> }[] = [];
  #running: Promise<void> | undefined;

  constructor(tables: Tables) {
    this.#tables = tables;
  }

  append(append: Append): Promise<boolean> {
    const result = Promise.withResolvers<boolean>();
    this.#queue.push({ append, result });
    this.#running ??= this.#run();
    return result.promise;
  }

  async drained(): Promise<void> {
    await this.#running;
  }

  async #run(): Promise<void> {
    while (this.#queue.length > 0) {
      const group = this.#queue;
      this.#queue = [];
      try {
        const stored = await this.#tables.call("appendAll", [group.map(({ append }) => append)]);
        group.forEach(({ result }, i) => result.resolve(stored[i]));
      } catch (error) {
        for (const { result } of group) result.reject(error);
      }
    }
    this.#running = undefined;
  }
}

/**
 * Opens the database in a folder, making or migrating it as needed. A server holds the folder alone; a command
 * that runs beside one passes `lock: false`.
 */
export async function openSqlite(folder: string, { lock = true }: { lock?: boolean } = {}): Promise<Storage> {
  prepareFolder(folder);
  const lockFile = lock ? lockFolder(folder) : undefined;
  const tables: Tables = new Thread(
    new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "sqlite" }),
  );
  const release = (): void => {
    tables.stop(new Error("The database is closed."));
    lockFile?.close();
  };
  try {
    await tables.call("open", [databasePath(folder)]);
  } catch (cause) {
    release();
    throw new Error(`Cannot open ${databasePath(folder)}: ${messageOf(cause)}.`, { cause });
  }
  const commits = new GroupCommit(tables);
  let closing: Promise<void> | undefined;
  return {
    append: (...args) => commits.append(args),
    read: (...args) => tables.call("read", args),
    checkpoints: (...args) => tables.call("checkpoints", args),
    room: (...args) => tables.call("room", args),
    rooms: () => tables.call("rooms", []),
    saveFigures: (...args) => tables.call("saveFigures", args),
    copyRoom: (...args) => tables.call("copyRoom", args),
    deleteRoom: (...args) => tables.call("deleteRoom", args),
    history: (...args) => tables.call("history", args),
    versions: (...args) => tables.call("versions", args),
    saveVersion: (...args) => tables.call("saveVersion", args),
    deleteVersion: (...args) => tables.call("deleteVersion", args),
    secret: (...args) => tables.call("secret", args),
    saveToken: (...args) => tables.call("saveToken", args),
    tokens: () => tables.call("tokens", []),
    revoked: (...args) => tables.call("revoked", args),
    ping: () => tables.call("ping", []),
    close: () => closing ??= commits.drained().then(() => tables.call("close", [])).finally(release),
  };
}
