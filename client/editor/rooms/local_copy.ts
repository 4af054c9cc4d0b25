/**
 * The browser's own copy of a room, in IndexedDB. It is what keeps unsaved edits through a reload.
 *
 * 1. On opening, every stored update is applied to the document.
 * 2. Each later update is appended, and counts as kept only once its transaction has committed.
 * 3. A write that fails is tried again until it succeeds, and `problem` says why meanwhile.
 * 4. If the browser closes the database, as on clearing the site's data, it is opened again and written whole.
 * 5. Now and then one snapshot replaces the records that this tab has read or written. Other tabs' records stay.
 * 6. A value that exists nowhere else, such as an image that the server lacks, is guarded like an update.
 *
 * Nothing here throws into a Yjs event, and nothing else waits for it: without storage the room still syncs.
 */
import { type Signal, signal } from "@preact/signals";
import * as Y from "yjs";
import { deleteDatabase, openDatabase, transact, UPDATES, VALUES } from "./copy_database.ts";

const SNAPSHOT_AFTER_RECORDS = 500;
const FIRST_RETRY_DELAY_MS = 500;
const MAX_RETRY_DELAY_MS = 10_000;
/** Safari has been known never to answer a request to open. The room then opens without waiting for its copy. */
const OPEN_TIMEOUT_MS = 5000;

/**
 * Why the copy lacks some of the document.
 *
 * - `full`: the site's quota is used up.
 * - `cleared`: the database was closed or deleted, and has not been written again yet.
 * - `unavailable`: the browser forbids storage, or it failed in another way.
 */
export type CopyProblem = "full" | "cleared" | "unavailable";

interface KeptValue {
  value: unknown;
  isNeeded(): boolean;
  /** Whether it is stored, or on its way there. */
  isWritten: boolean;
}

/** This tab's copies, by room. */
const copies = new Map<string, LocalCopy>();

export class LocalCopy {
  readonly problem: Signal<CopyProblem | undefined> = signal();
  /** How often the browser has closed or deleted the database. */
  readonly losses: Signal<number> = signal(0);
  /** Whether the browser has agreed not to clear the site's storage when its disk runs low. */
  readonly isPersistent: Signal<boolean> = signal(false);

  readonly #room: string;
  #ydoc: Y.Doc;
  #database: IDBDatabase | undefined;
  #hasLoaded = false;
  /** The keys of the records whose content the document holds. */
  #keys: IDBValidKey[] = [];
  #snapshotAt = SNAPSHOT_AFTER_RECORDS;
  #unwritten: Uint8Array[] = [];
  /** The records cannot be built on, so the next write is a snapshot. */
  #needsSnapshot = false;
  readonly #keptValues = new Map<string, KeptValue>();
  readonly #writes = new Set<Promise<void>>();
  #retryTimer: ReturnType<typeof setTimeout> | undefined;
  #retryDelay = FIRST_RETRY_DELAY_MS;
  #opening: Promise<void> | undefined;
  #hasAskedToPersist = false;
  #isStopped = false;

  private constructor(room: string, ydoc: Y.Doc) {
    this.#room = room;
    this.#ydoc = ydoc;
    ydoc.on("update", this.#onUpdate);
  }

  /** Loads the copy into `ydoc` and keeps it up to date. It never rejects. */
  static async open(room: string, ydoc: Y.Doc): Promise<LocalCopy> {
    const copy = new LocalCopy(room, ydoc);
    copies.set(room, copy);
    await copy.#reopen();
    return copy;
  }

  /** Whether all of the document is stored at this moment. */
  get isWhole(): boolean {
    return !this.problem.peek() && this.#unwritten.length === 0 && this.#writes.size === 0;
  }

  /** Keeps another document in place of this one, and resolves to whether that has been stored. */
  async replaceWith(ydoc: Y.Doc): Promise<boolean> {
    this.#ydoc.off("update", this.#onUpdate);
    this.#ydoc = ydoc;
    // The snapshot must replace the records that are being written, too.
    await Promise.all(this.#writes);
    ydoc.on("update", this.#onUpdate);
    this.#needsSnapshot = true;
    this.#flush();
    await this.#opening;
    await Promise.all(this.#writes);
    return !this.problem.peek();
  }

  /** A value that `writeValue` stored, or `undefined`. */
  async readValue(name: string): Promise<unknown> {
    if (!this.#database) return undefined;
    const reading = transact(this.#database, VALUES, "readonly", (store) => [store.get(name)]);
    return (await reading.catch(() => []))[0];
  }

  /** Stores a value beside the document. If it does not fit, the older value is removed, which leaves room for edits. */
  writeValue(name: string, value: unknown): void {
    const database = this.#database;
    if (!database) return;
    transact(database, VALUES, "readwrite", (store) => [store.put(value, name)])
      .catch(() => transact(database, VALUES, "readwrite", (store) => [store.delete(name)]))
      .catch(() => {});
  }

  /** Stores a value that must not get lost. While `isNeeded`, the copy is not whole without it. */
  keepValue(name: string, value: unknown, isNeeded: () => boolean): void {
    this.#keptValues.set(name, { value, isNeeded, isWritten: false });
    this.#flush();
  }

  /** Stops for good. What is stored stays. */
  stop(): void {
    this.#isStopped = true;
    this.#ydoc.off("update", this.#onUpdate);
    clearTimeout(this.#retryTimer);
    this.#database?.close();
    this.#database = undefined;
  }

  readonly #onUpdate = (update: Uint8Array, origin: unknown, _: Y.Doc, { local }: Y.Transaction): void => {
    if (origin === this) return;
    if (local) this.#askToPersist();
    if (!this.#needsSnapshot) this.#unwritten.push(update);
    // While storage fails, only an edit of the user's own is worth a try ahead of the timer.
    if (local || !this.problem.peek()) queueMicrotask(() => this.#flush());
  };

  /** Firefox asks the user, so this waits until there is something of theirs to keep. */
  #askToPersist(): void {
    if (this.#hasAskedToPersist) return;
    this.#hasAskedToPersist = true;
    navigator.storage?.persist?.().then((granted) => this.isPersistent.value = granted, () => {});
  }

  #reopen(): Promise<void> {
    return this.#opening ??= new Promise<void>((resolve) => {
      const timer = setTimeout(() => {
        this.problem.value ??= "unavailable";
        resolve();
      }, OPEN_TIMEOUT_MS);
      Promise.resolve(this.#room).then(openDatabase).finally(() => clearTimeout(timer))
        .then((database) => this.#use(database))
        .catch((error: unknown) => this.#failed(error))
        .finally(() => {
          this.#opening = undefined;
          resolve();
        });
    });
  }

  async #use(database: IDBDatabase): Promise<void> {
    database.onclose = () => {
      this.#lost(database);
      this.#retryLater();
    };
    // Another tab is deleting the copy on purpose. It is made again only if the user edits here.
    database.onversionchange = () => this.#lost(database);
    try {
      if (!this.#hasLoaded) await this.#load(database);
    } catch (error) {
      database.close();
      throw error;
    }
    if (this.#isStopped) return database.close();
    this.#database = database;
    this.#flush();
  }

  async #load(database: IDBDatabase): Promise<void> {
    const read = (store: IDBObjectStore): IDBRequest[] => [store.getAllKeys(), store.getAll()];
    const [keys, updates] = await transact(database, UPDATES, "readonly", read) as [number[], Uint8Array[]];
    const applyAll = (): void =>
      updates.forEach((update, i) => {
        try {
          Y.applyUpdate(this.#ydoc, update);
          this.#keys.push(keys[i]);
        } catch (error) {
          console.error("A record of this browser's copy is damaged, and was left out.", error);
        }
      });
    Y.transact(this.#ydoc, applyAll, this, false);
    this.#hasLoaded = true;
    // Entries that the server has compacted away, and other tabs' snapshots, can make the records far larger.
    const stored = updates.reduce((sum, update) => sum + (update?.length ?? 0), 0);
    if (keys.length > 1 && stored > 1.5 * Y.encodeStateAsUpdate(this.#ydoc).length) this.#snapshotAt = 0;
  }

  #lost(database: IDBDatabase): void {
    database.close();
    if (this.#database !== database) return;
    this.#database = undefined;
    // A write that was under way may never report its end.
    this.#writes.clear();
    // A new database counts its keys from 1 again.
    this.#keys = [];
    this.#unwritten = [];
    for (const kept of this.#keptValues.values()) kept.isWritten = false;
    this.#needsSnapshot = true;
    this.problem.value = "cleared";
    this.losses.value++;
  }

  #flush(): void {
    if (this.#isStopped) return;
    const database = this.#database;
    if (!database) return void this.#reopen();
    const updates = this.#unwritten.splice(0);
    if (this.#needsSnapshot) {
      this.#needsSnapshot = false;
      this.#writeRecords(database, [Y.encodeStateAsUpdate(this.#ydoc)], this.#keys.splice(0), (error) => {
        this.#needsSnapshot = true;
        this.#failed(error);
      });
    } else if (updates.length > 0) {
      this.#writeRecords(database, updates, [], (error) => {
        this.#unwritten = updates.concat(this.#unwritten);
        this.#failed(error);
      });
    }
    this.#writeKeptValues(database);
    if (this.#writes.size === 0) this.#recovered();
    if (this.#keys.length < this.#snapshotAt || this.problem.peek()) return;
    // If this one fails the old records are still there, so nothing is missing.
    this.#snapshotAt = SNAPSHOT_AFTER_RECORDS;
    const postpone = (): unknown => this.#snapshotAt = this.#keys.length + SNAPSHOT_AFTER_RECORDS;
    this.#writeRecords(database, [Y.encodeStateAsUpdate(this.#ydoc)], this.#keys.splice(0), postpone);
  }

  #writeKeptValues(database: IDBDatabase): void {
    for (const [name, kept] of this.#keptValues) {
      if (!kept.isNeeded()) this.#keptValues.delete(name);
      else if (!kept.isWritten) {
        kept.isWritten = true;
        this.#write(database, VALUES, (store) => [store.put(kept.value, name)], () => {}, (error) => {
          kept.isWritten = false;
          this.#failed(error);
        });
      }
    }
  }

  /** Adds records and deletes those that they replace, all or nothing. */
  #writeRecords(
    database: IDBDatabase,
    records: Uint8Array[],
    replaced: IDBValidKey[],
    onError: (error: unknown) => void,
  ): void {
    function makeRequests(store: IDBObjectStore): IDBRequest[] {
      for (const key of replaced) store.delete(key);
      return records.map((record) => store.add(record));
    }
    const remember = (keys: unknown[]): unknown => this.#keys = this.#keys.concat(keys as IDBValidKey[]);
    this.#write(database, UPDATES, makeRequests, remember, (error) => {
      remember(replaced);
      onError(error);
    });
  }

  #write(
    database: IDBDatabase,
    store: string,
    makeRequests: (store: IDBObjectStore) => IDBRequest[],
    onCommit: (results: unknown[]) => void,
    onError: (error: unknown) => void,
  ): void {
    const write: Promise<void> = transact(database, store, "readwrite", makeRequests).then((results) => {
      this.#writes.delete(write);
      if (this.#database !== database) return;
      onCommit(results);
      // Writes that are still under way may yet fail, and the last of them has the say.
      if (!this.problem.peek() || this.#writes.size > 0) return;
      const lacksValue = [...this.#keptValues.values()].some(({ isWritten }) => !isWritten);
      if (this.#needsSnapshot || lacksValue) this.#retryLater();
      else this.#flush();
    }, (error: unknown) => {
      this.#writes.delete(write);
      if (this.#database !== database) return;
      if (error instanceof DOMException && error.name === "InvalidStateError") {
        this.#lost(database);
        return this.#retryLater();
      }
      onError(error);
    });
    this.#writes.add(write);
  }

  #recovered(): void {
    this.problem.value = undefined;
    this.#retryDelay = FIRST_RETRY_DELAY_MS;
  }

  #failed(error: unknown): void {
    const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
    this.problem.value = isFull ? "full" : "unavailable";
    if (!this.#database) {
      this.#needsSnapshot = true;
      this.#unwritten = [];
    }
    this.#retryLater();
  }

  #retryLater(): void {
    if (this.#retryTimer !== undefined || this.#isStopped) return;
    this.#retryTimer = setTimeout(() => {
      this.#retryTimer = undefined;
      this.#flush();
    }, this.#retryDelay);
    this.#retryDelay = Math.min(2 * this.#retryDelay, MAX_RETRY_DELAY_MS);
  }
}

/** Other tabs let go of the database when asked, so this does not wait for them to close. */
export async function discardLocalCopy(room: string): Promise<void> {
  copies.get(room)?.stop();
  copies.delete(room);
  try {
    await deleteDatabase(room);
  } catch { /* Without storage there is no copy. */ }
}

/** Whether the user has discarded a room's copy, and with it the unsaved edits. */
export function isDiscarded(room: string): boolean {
  return !copies.has(room);
}
