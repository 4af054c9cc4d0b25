/** The embedded storage: one SQLite file, synced to disk at every commit. */
import { messageOf } from "../../http/request_error.ts";
import { Thread } from "../../workers/thread.ts";
import { databasePath, lockFolder, prepareFolder } from "./data_folder.ts";
import type { Append, SqliteTables } from "./worker.ts";
import { CheckedStorage } from "../checked_storage.ts";
import type { Storage } from "../storage.ts";
import type { Tables } from "../tables.ts";

type TablesThread = Thread<SqliteTables>;

/** Gathers the appends that arrive while one transaction is being synced into the next. */
class GroupCommit {
  readonly #tables: TablesThread;
  #queue: { append: Append; result: PromiseWithResolvers<boolean> }[] = [];
  #running: Promise<void> | undefined;

  constructor(tables: TablesThread) {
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
        // One room's damage, or its large commit on a nearly full disk, must not fail the others.
        for (const { append, result } of group) {
          if (group.length === 1) result.reject(error);
          else {await this.#tables.call("appendAll", [[append]]).then(([stored]) =>
              result.resolve(stored), result.reject);}
        }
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
  const tables: TablesThread = new Thread(
    new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "sqlite" }),
  );
  const release = (): void => {
    tables.stop(new Error("The database is closed."));
    lockFile?.close();
  };
  try {
    await tables.call("open", [folder, lock]);
  } catch (cause) {
    release();
    throw new Error(`Cannot open ${databasePath(folder)}: ${messageOf(cause)}.`, { cause });
  }
  const commits = new GroupCommit(tables);
  let closing: Promise<void> | undefined;
  const inWorker = <Name extends keyof Tables & keyof SqliteTables>(method: Name): Tables[Name] =>
    ((...args: unknown[]) => tables.call(method, args as never)) as Tables[Name];
  return new CheckedStorage({
    append: (...args) => commits.append(args),
    read: inWorker("read"),
    checkpoints: inWorker("checkpoints"),
    history: inWorker("history"),
    blob: inWorker("blob"),
    insert: inWorker("insert"),
    select: inWorker("select"),
    remove: inWorker("remove"),
    room: inWorker("room"),
    rooms: inWorker("rooms"),
    createRoom: inWorker("createRoom"),
    copyRoom: inWorker("copyRoom"),
    moveRoom: inWorker("moveRoom"),
    prune: inWorker("prune"),
    saveFigures: inWorker("saveFigures"),
    secret: inWorker("secret"),
    saveToken: inWorker("saveToken"),
    tokens: inWorker("tokens"),
    checkStructure: inWorker("checkStructure"),
    ping: inWorker("ping"),
    // These two go in small steps, so that other rooms save meanwhile, and a full disk needs little spare space.
    async purgeRoom(key) {
      while (await tables.call("purgeSome", [key]));
    },
    async reclaim() {
      while (await tables.call("reclaimSome", []));
    },
    close: () => closing ??= commits.drained().then(() => tables.call("close", [])).finally(release),
  });
}
