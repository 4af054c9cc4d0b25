/**
 * Makes edits final. A seal is an entry that fixes the order of a batch of edits, and a commit stores both together.
 *
 * 1. Wait until a seal is due: `sealMs` after the last one, or sooner for a single author. Edits that another server
 *    accepted are left to that server for a while.
 * 2. Take the unsealed edits in order of arrival, and encode a seal that names the previous seal's hash.
 * 3. Append the commit to storage, which takes it only if the previous seal is still the room's last.
 * 4. If it was stored, add it to the ledger. Only now do peers see the seal, so "sealed" always means "saved".
 * 5. If another server was first, read its commit and go back to step 2. After a few such conflicts, reserve the
 *    room. If storage failed, try again with growing delays.
 */
import { encodeSeal, hashOfSeal } from "../../core/protocol.ts";
import type { CheckpointMark, Commit, Credit } from "../storage/storage.ts";
import { newSealerId } from "../sync/shape.ts";
import { packEntries, type PlacedEntry } from "./commit.ts";
import type { Ledger, PendingEdit } from "./ledger.ts";
import type { Services } from "./services.ts";

/** The least time between seals while only one author edits, who may be waiting for each before the next edit. */
const SINGLE_AUTHOR_GAP_MS = 4;
/** How long another server's edits are left for it to seal. */
const REMOTE_SEAL_DELAY_MS = 1000;
const FIRST_RETRY_DELAY_MS = 50;
const MAX_RETRY_DELAY_MS = 1000;
/** After this many conflicts in a row, a server reserves the room, which makes the other servers wait. */
const CONFLICTS_BEFORE_RESERVING = 2;
const MAX_SEAL_EDITS = 20_000;
const MAX_SEAL_BYTES = 16 * 1024 * 1024;

/** What compaction sends along with the next seal. */
export interface SealAttachment {
  horizon?: number;
  /** It is dropped if the room's newest checkpoint is no longer the one at the seal `follows`. */
  checkpoint?: { parts: Uint8Array[]; mark: CheckpointMark; follows: number | undefined };
}

/** What a sealer needs of its room. */
export interface SealedRoom {
  readonly name: string;
  readonly ledger: Ledger;
  /** Runs work while nothing else adds commits to the ledger. */
  exclusively<T>(work: () => Promise<T>): Promise<T>;
  /** Reads what storage has beyond the ledger. Call it within `exclusively`. */
  loadNewCommits(): Promise<void>;
  /** Adds this sealer's commit to the ledger. */
  committed(commit: Commit, entries: PlacedEntry[], hasSeveralAuthors: boolean): void;
}

function nextBatch(unsealed: readonly PendingEdit[]): PendingEdit[] {
  let count = 0;
  for (let bytes = 0; count < unsealed.length && count < MAX_SEAL_EDITS && bytes < MAX_SEAL_BYTES; count++) {
    bytes += unsealed[count].bytes.length;
  }
  return unsealed.slice(0, count);
}

function runsOf(edits: readonly PendingEdit[]): { author: number; count: number }[] {
  return edits.filter((edit, i) => edit.writer !== edits[i + 1]?.writer)
    .map(({ writer, index }) => ({ author: writer, count: index + 1 }));
}

function creditsOf(edits: readonly PendingEdit[]): Credit[] {
  const credits = new Map<string, Credit>();
  for (const { writer, name, op } of edits) {
    const key = `${writer} ${name}`;
    let credit = credits.get(key);
    if (!credit) credits.set(key, credit = { author: writer, name, edits: 0, ops: {} });
    credit.edits++;
    credit.ops[op] = (credit.ops[op] ?? 0) + 1;
  }
  return [...credits.values()];
}

export class Sealer {
  readonly #room: SealedRoom;
  readonly #services: Services;
  /**
   * The Yjs client id of the seals. It is new at each load: a room restored from backup would otherwise reuse
   * clocks.
   */
  readonly #id = newSealerId();
  /**
   * The Yjs client id of the checkpoints. They need their own, as only a prefix of a writer's entries can be
   * deleted, and an old checkpoint is deleted while seals written before it are still needed.
   */
  readonly #checkpointId = newSealerId();
  #attachment: (SealAttachment & PromiseWithResolvers<void>) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #due = Infinity;
  #isWriting = false;
  #isHurried = false;
  #isStopped = false;
  #started = -Infinity;
  /** The author of the last seal's edits, if they had only one. */
  #singleAuthor: number | undefined;
  #failures = 0;

  constructor(room: SealedRoom, services: Services) {
    this.#room = room;
    this.#services = services;
  }

  /** Its last write failed. */
  get isFailing(): boolean {
    return this.#failures > 0;
  }

  /** Call when the ledger has new edits. */
  wake(): void {
    if (this.#isWriting || this.#isStopped) return;
    const due = this.#nextDue();
    if (due >= this.#due) return;
    clearTimeout(this.#timer);
    this.#due = due;
    this.#timer = setTimeout(() => void this.#write(), Math.max(0, due - performance.now()));
  }

  /**
   * Stores the attachment with the next seal, and resolves when that is done. With no edits waiting, the seal is
   * empty.
   */
  send(attachment: SealAttachment): Promise<void> {
    if (this.#isStopped) return Promise.resolve();
    this.#attachment = { ...attachment, ...Promise.withResolvers<void>() };
    this.wake();
    return this.#attachment.promise;
  }

  /** From now on, seals leave no gap and wait for no other server. */
  hurry(): void {
    this.#isHurried = true;
    this.wake();
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    this.#attachment?.resolve();
  }

  #nextDue(): number {
    const { unsealed } = this.#room.ledger;
    if (unsealed.length === 0 && !this.#attachment) return Infinity;
    if (this.#failures > 0) {
      return this.#started + Math.min(MAX_RETRY_DELAY_MS, FIRST_RETRY_DELAY_MS * 2 ** (this.#failures - 1));
    }
    if (this.#isHurried) return 0;
    const newest = unsealed.findLast(({ isRemote }) => !isRemote);
    if (!newest && !this.#attachment) return unsealed[0].arrived + REMOTE_SEAL_DELAY_MS;
    const { sealMs } = this.#services.settings;
    const isSingleAuthor = newest?.writer === this.#singleAuthor &&
      unsealed[0]?.writer === this.#singleAuthor;
    return this.#started + (isSingleAuthor ? Math.min(sealMs, SINGLE_AUTHOR_GAP_MS) : sealMs);
  }

  async #write(): Promise<void> {
    const { log, metrics } = this.#services;
    const room = this.#room.name;
    this.#due = Infinity;
    // Another server's seal may have covered what was due.
    if (this.#nextDue() > performance.now() + 1) return this.wake();
    this.#isWriting = true;
    this.#started = performance.now();
    try {
      await this.#room.exclusively(() => this.#saveDue());
      if (this.#failures > 0) log("info", "save-recovered", { room, failures: this.#failures });
      this.#failures = 0;
    } catch (error) {
      // If the write landed after all, the next attempt loses to it and reads it back.
      if (this.#isStopped) return;
      metrics.saveFailures.inc();
      if (this.#failures++ === 0) log("error", "save-failed", { room, error });
    }
    this.#isWriting = false;
    this.wake();
  }

  /**
   * Commits until the oldest waiting edit, and any attachment, is saved by this server or another. A large commit is
   * slow, and other servers' small ones could beat it for ever, which is why the room is reserved after a few
   * conflicts.
   */
  async #saveDue(): Promise<void> {
    const room = this.#room;
    const { storage, metrics } = this.#services;
    const attachment = this.#attachment;
    const edit = room.ledger.unsealed.find(({ isRemote }) => !isRemote) ?? room.ledger.unsealed[0];
    const isUnsaved = (): boolean =>
      !this.#isStopped &&
      (attachment !== undefined || (edit && room.ledger.savedCount(edit.writer) <= edit.index));
    const tryCommits = async (times: number): Promise<boolean> => {
      for (; times > 0 && isUnsaved(); times--) {
        if (await this.#commit()) return true;
        metrics.sealConflicts.inc();
        await room.loadNewCommits();
      }
      return !isUnsaved();
    };
    if (await tryCommits(storage.reserving ? CONFLICTS_BEFORE_RESERVING : Infinity)) return;
    await storage.reserving?.(room.name, () => room.loadNewCommits().then(() => tryCommits(Infinity)));
  }

  /** Tries one commit. Gives false if another server has stored a seal first. */
  async #commit(): Promise<boolean> {
    const { name, ledger } = this.#room;
    const { storage, metrics } = this.#services;
    const { head } = ledger;
    const attachment = this.#attachment;
    const edits = nextBatch(ledger.unsealed);
    const checkpoint = attachment?.checkpoint?.follows === ledger.checkpoint?.seal
      ? attachment?.checkpoint
      : undefined;
    if (edits.length === 0 && !checkpoint && (attachment?.horizon ?? 0) <= ledger.horizon) {
      // Another server has done all that there was to do.
      this.#attachment = undefined;
      attachment?.resolve();
      return true;
    }

    const runs = runsOf(edits);
    const seal = {
      number: head.seal + 1,
      parent: head.hash,
      time: Math.max(Date.now(), head.time),
      sealed: head.edits + edits.length,
      horizon: Math.max(ledger.horizon, attachment?.horizon ?? 0),
      runs,
    };
    const sealBytes = encodeSeal(seal);
    const place = (writer: number, list: Uint8Array[]): PlacedEntry[] =>
      list.map((bytes, i) => ({ writer, index: ledger.count(writer) + i, bytes }));
    const entries = [
      ...edits,
      ...place(this.#checkpointId, checkpoint?.parts ?? []),
      ...place(this.#id, [sealBytes]),
    ];
    const commit: Commit = {
      seal: seal.number,
      hash: hashOfSeal(sealBytes),
      parent: seal.parent,
      time: seal.time,
      edits: seal.sealed,
      entries: packEntries(entries),
      ...checkpoint && { checkpoint: checkpoint.mark },
    };
    if (!await storage.append(name, commit, creditsOf(edits))) return false;

    metrics.editsSaved.inc(edits.length);
    if (checkpoint) metrics.checkpoints.inc();
    if (edits.length > 0) metrics.saveSeconds.observe((performance.now() - edits[0].arrived) / 1000);
    this.#singleAuthor = runs.length === 1 ? runs[0].author : undefined;
    if (attachment) this.#attachment = undefined;
    this.#room.committed(commit, entries, runs.length > 1);
    attachment?.resolve();
    return true;
  }
}
