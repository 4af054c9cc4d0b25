/**
 * Takes a backup whenever the newest in the folder is `backupMs` old, and then removes the oldest. The files' names
 * hold their times, so the schedule needs no other state and outlasts a restart.
 */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { secretOf } from "../access/gate.ts";
import { RequestError } from "../http/request_error.ts";
import type { Services } from "../rooms/services.ts";
import { Thread } from "../workers/thread.ts";
import { partsOf, withStaged } from "./room_parts.ts";
import type { BackupJobs } from "./sqlite/backup_worker.ts";
import { syncToDisk } from "./sqlite/copy.ts";
import { prepareBackupFolder } from "./sqlite/data_folder.ts";
import { openSqlite } from "./sqlite/sqlite.ts";
import type { Storage } from "./storage.ts";
import { faultOf, labelOf, summaryOf } from "./verify.ts";

const BACKUP_NAME = /^meshloom-(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d\.\d{3}Z)(-damaged)?\.db$/;
/** Where a backup is put together, within the folder. */
const WORK_FOLDER = ".meshloom-backup";
const MAX_RETRY_DELAY_MS = 5 * 60_000;

interface Backup {
  name: string;
  time: number;
  isDamaged: boolean;
}

/** Newest first. Files with other names are never touched. */
function backupsIn(folder: string): Backup[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name }) => {
    const [, hour, minute, second, damaged] = name.match(BACKUP_NAME) ?? [];
    const time = Date.parse(`${hour}:${minute}:${second}`);
    return hour && Number.isFinite(time) ? [{ name, time, isDamaged: damaged !== undefined }] : [];
  }).sort((left, right) => right.time - left.time);
}

/** Copies a storage into a new data folder, each room as it was at one seal. Gives the damage that it left out. */
async function copyToFolder(from: Storage, folder: string, signal: AbortSignal): Promise<string[]> {
  const to = await openSqlite(folder);
  try {
    const damage = await from.siteDamage();
    await to.secret(await secretOf(from, undefined));
    for (const room of await from.allRooms()) {
      signal.throwIfAborted();
      const faults = new Set<string>();
      const parts = partsOf(from, room, (error) => faults.add(faultOf(error)));
      await withStaged(to, parts, undefined, (key) => to.placeRoom(key, room.deletion ?? room.name)).catch(
        async (error) => {
          const isGone = error instanceof RequestError && !await from.room(room.name);
          if (!isGone) throw error;
        },
      );
      if (faults.size > 0) damage.push(`room ${labelOf(room)}: ${summaryOf(faults)}`);
    }
    for (const token of await from.tokens()) await to.saveToken(token);
    return damage;
  } finally {
    await to.close();
  }
}

export class ScheduledBackups {
  readonly #services: Services;
  readonly #folder: string;
  readonly #stopping = new AbortController();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #running: Promise<void> | undefined;

  /** Throws if the folder cannot be used. */
  constructor(services: Services, folder: string) {
    this.#services = services;
    this.#folder = folder;
    prepareBackupFolder(folder);
    const [newest] = backupsIn(folder);
    const { backupMs } = services.settings;
    if (newest) services.metrics.lastBackup.set(newest.time / 1000);
    this.#schedule(newest ? Math.min(backupMs, newest.time + backupMs - Date.now()) : 0);
  }

  /** Abandons a backup in progress. */
  async close(): Promise<void> {
    this.#stopping.abort();
    clearTimeout(this.#timer);
    await this.#running;
  }

  #schedule(delayMs: number): void {
    if (this.#stopping.signal.aborted) return;
    const { settings: { backupMs }, log, metrics } = this.#services;
    this.#timer = setTimeout(() => {
      const started = Date.now();
      this.#running = this.#take().then(() => this.#schedule(started + backupMs - Date.now()), (error) => {
        if (this.#stopping.signal.aborted) return;
        log("error", "backup-failed", { error });
        metrics.backupFailures.inc();
        this.#schedule(Math.min(backupMs, MAX_RETRY_DELAY_MS));
      });
    }, Math.max(0, delayMs));
  }

  async #take(): Promise<void> {
    const { settings, storage, log, metrics } = this.#services;
    const { signal } = this.#stopping;
    const time = new Date();
    using stack = new DisposableStack();
    const lock = stack.use(
      Deno.openSync(join(this.#folder, `${WORK_FOLDER}.lock`), { write: true, create: true }),
    );
    // Another server that shares the folder is taking one.
    if (!lock.tryLockSync(true)) return;
    const work = join(this.#folder, WORK_FOLDER);
    rmSync(work, { recursive: true, force: true });
    Deno.mkdirSync(work, { mode: 0o700 });
    stack.defer(() => rmSync(work, { recursive: true, force: true }));

    const leftOut = settings.postgres ? await copyToFolder(storage, work, signal) : [];
    signal.throwIfAborted();
    const thread = new Thread<BackupJobs>(
      new Worker(new URL("./sqlite/backup_worker.ts", import.meta.url), { type: "module", name: "backup" }),
    );
    const stop = (): void => thread.stop(new Error("The backup was stopped."));
    signal.addEventListener("abort", stop);
    stack.defer(() => (signal.removeEventListener("abort", stop), stop()));
    const draft = join(work, "backup.db");
    const copied = await thread.call("backUp", [settings.postgres ? work : settings.data, draft]);

    const damage = [...leftOut, ...copied.damage];
    const file = `meshloom-${time.toISOString().replaceAll(":", "")}${
      damage.length > 0 ? "-damaged" : ""
    }.db`;
    Deno.renameSync(draft, join(this.#folder, file));
    syncToDisk(this.#folder);
    const removed = this.#removeOldest(file);
    metrics.lastBackup.set(time.getTime() / 1000);
    if (damage.length > 0) metrics.damage.inc();
    log(damage.length > 0 ? "error" : "info", "backup-taken", { file, rooms: copied.rooms, damage, removed });
  }

  /** The newest backup without damage always stays, since it may have the only whole copy of a room. */
  #removeOldest(taken: string): string[] {
    const backups = backupsIn(this.#folder);
    const lastWhole = backups.find(({ isDamaged }) => !isDamaged);
    const old = backups.filter(({ name }) => name !== taken).slice(this.#services.settings.backupKeep - 1)
      .filter((backup) => backup !== lastWhole).map(({ name }) => name);
    for (const name of old) Deno.removeSync(join(this.#folder, name));
    return old;
  }
}
