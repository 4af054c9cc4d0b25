/**
 * A room's Yjs document as the server holds it: a list of entries for each writer, with no `Y.Doc` and no mesh. A
 * writer is a Yjs client id, and an entry is an edit, a seal or a part of a checkpoint.
 *
 * 1. `addEdit` appends an accepted edit to its writer's list, and to `unsealed`.
 * 2. `addCommit` appends a seal that storage holds, and marks the edits in it as saved.
 * 3. A commit that carries a checkpoint deletes the previous checkpoint and the entries which that one covers. So
 *    the ledger keeps one interval of history before its newest checkpoint, and a peer that is only a little behind
 *    can go on from its own state.
 * 4. `nextUpdate` encodes what a peer lacks as Yjs updates, given how many entries of each writer it has.
 * 5. A writer whose entries are all deleted is left out for peers that do not have it, since each id in a Yjs document
 *    slows every transaction. The ledger keeps its count. If it writes again, it is sent from its start.
 *
 * One writer's list, by index:
 *
 *     0 ......... deleted ......... saved ......... count
 *       compacted        in storage      unsealed
 */
import { Buffer } from "node:buffer";
import { decodeEntry, NO_SEAL, type SealEntry } from "../../core/protocol.ts";
import type { CheckpointMark, Commit, Storage } from "../storage/storage.ts";
import { type Counts, encodeUpdate, type EntryRange, isSealer } from "../sync/shape.ts";
import { type PlacedEntry, unpackCounts, unpackEntries } from "./commit.ts";
import { EntryList } from "./entry_list.ts";

/** More than the Yjs framing of one entry. */
const FRAMING_BYTES = 16;

/** An accepted edit, with what its seal will record of it. */
export interface PendingEdit extends PlacedEntry {
  op: string;
  name: string;
  /** When this server accepted it, by `performance.now()`. */
  arrived: number;
  /** It came from another server, which is expected to seal it. */
  isRemote: boolean;
}

/** The stored commits do not continue this ledger, as after a restore from backup. */
export class ForkError extends Error {
  override name = "ForkError";
}

interface WriterLog {
  /** How many of the first entries compaction has removed. */
  deleted: number;
  entries: EntryList;
  /** How many entries are in storage. */
  saved: number;
}

interface HeldCheckpoint extends CheckpointMark {
  bytes: number;
  /** How many edits the room had when it was stored. */
  edits: number;
  /** How many edits it covers. This is fewer if some were sealed while it was being made. */
  coveredEdits: number;
  /** Its writer, and that writer's count after its last part. */
  end: [writer: number, count: number];
}

export interface Head {
  seal: number;
  hash: string;
  time: number;
  edits: number;
}

export interface DiffOptions {
  /** An update ends before the entry that would take it past this, but has one entry at least. */
  maxBytes: number;
  /** Leave out what is not sealed. */
  savedOnly?: boolean;
  /** Look only at the writers that the cursor names. */
  namedOnly?: boolean;
  /** Leave out deletions, which the peer is known to have. */
  withoutDeletions?: boolean;
}

export class Ledger {
  head: Head = { seal: 0, hash: NO_SEAL, time: 0, edits: 0 };
  /** In order of arrival, which is a causal order. */
  unsealed: PendingEdit[] = [];
  /** The newest checkpoint. */
  checkpoint: HeldCheckpoint | undefined;
  /** The size of the entries after that checkpoint, unsealed ones included. */
  recentBytes = 0;

  readonly #logs = new Map<number, WriterLog>();
  /** The writers that a newcomer is sent: those with entries, and those whose deletion is yet to be relayed. */
  readonly #served = new Set<number>();
  /** How many writers the newest checkpoint covers, and how many the one before it. */
  #coveredWriters = { newest: 0, previous: 0 };
  #lastSeal: Uint8Array | undefined;
  #added: Counts = new Map();
  #hasDeleted = false;

  /**
   * Reads a room up to seal `through`, or to its last seal if that is earlier. It starts after the last checkpoint but
   * one, or after a snapshot if pruning has taken those commits.
   */
  static async load(storage: Storage, room: string, through: number): Promise<Ledger> {
    const ledger = new Ledger();
    const [[, base], record] = await Promise.all([storage.checkpoints(room, through), storage.room(room)]);
    const oldest = Math.min(record?.prunedBefore ?? 0, through);
    const needsSnapshot = oldest > 0 && (base?.seal ?? 0) <= oldest;
    const start = needsSnapshot ? oldest : base && base.seal + 1;
    const [commit] = start ? await storage.read(room, start - 1, start) : [];
    if (start && !commit) throw new ForkError("the room was deleted while it was being read");
    const mark = needsSnapshot ? commit.checkpoint : base;
    if (mark) {
      for (const [writer, count] of unpackCounts(mark.counts)) {
        ledger.#logs.set(writer, { deleted: count, entries: new EntryList(), saved: count });
      }
      ledger.#coveredWriters.newest = ledger.#coveredWriters.previous = ledger.#logs.size;
      const { hash, parent, time, edits } = commit;
      ledger.head = { seal: mark.seal, hash: needsSnapshot ? hash : parent, time, edits };
    }
    await ledger.loadNewCommits(storage, room, through);
    // Only a past state lacks a later checkpoint, so peers of a whole room never see a snapshot's entries.
    if (needsSnapshot && (ledger.checkpoint?.seal ?? 0) < oldest) {
      for (const part of unpackEntries(commit.entries)) {
        ledger.#push(part);
        ledger.#logs.get(part.writer)!.saved++;
      }
    }
    ledger.takeChanges();
    return ledger;
  }

  /** Adds the stored commits after the head. */
  async loadNewCommits(storage: Storage, room: string, through: number, onBatch?: () => void): Promise<void> {
    while (this.head.seal < through) {
      const commits = await storage.read(room, this.head.seal, through);
      if (commits.length === 0) return;
      for (const commit of commits) this.addCommit(commit);
      onBatch?.();
    }
  }

  /** The size that `roomBytes` limits: the newest checkpoint, and the entries since. */
  get bytes(): number {
    return (this.checkpoint?.bytes ?? 0) + this.recentBytes;
  }

  get horizon(): number {
    return this.#lastSeal ? (decodeEntry(this.#lastSeal) as SealEntry).horizon : 0;
  }

  /** How many writers first wrote after the newest checkpoint, and how many after the one before it. */
  get newWriters(): { sinceNewest: number; sincePrevious: number } {
    const { newest, previous } = this.#coveredWriters;
    return { sinceNewest: this.#logs.size - newest, sincePrevious: this.#logs.size - previous };
  }

  count(writer: number): number {
    const log = this.#logs.get(writer);
    return log ? log.deleted + log.entries.length : 0;
  }

  savedCount(writer: number): number {
    return this.#logs.get(writer)?.saved ?? 0;
  }

  counts(): Counts {
    return new Map([...this.#logs].map(([writer, log]) => [writer, log.deleted + log.entries.length]));
  }

  /** The cursor of a peer that has all that a newcomer is sent. */
  servedCounts(): Counts {
    return new Map([...this.#served].map((writer) => [writer, this.count(writer)]));
  }

  /** A cursor that has reached the last update, with the writers that were left out on the way. */
  withCompactedWriters(cursor: Counts): Counts {
    const counts: Counts = new Map();
    for (const [writer, { deleted }] of this.#logs) {
      const count = cursor.get(writer) ?? deleted;
      if (count > 0) counts.set(writer, count);
    }
    return counts;
  }

  /** An entry's bytes, unless it has not come or was compacted. */
  entry(writer: number, index: number): Uint8Array | undefined {
    const log = this.#logs.get(writer);
    if (!log || index < log.deleted || index >= log.deleted + log.entries.length) return undefined;
    return log.entries.at(index - log.deleted);
  }

  /** Whether the ledger has other bytes in this entry's place. */
  contradicts({ writer, index, bytes }: PlacedEntry): boolean {
    const held = this.entry(writer, index);
    return held !== undefined && Buffer.compare(held, bytes) !== 0;
  }

  /** The edit must be its author's next, and ready. */
  addEdit(edit: PendingEdit): void {
    this.#push(edit);
    this.unsealed.push(edit);
  }

  /** Adds a stored commit. If it carries a checkpoint, the previous checkpoint and all that it covers are deleted. */
  addCommit(commit: Commit, entries: readonly PlacedEntry[] = unpackEntries(commit.entries)): void {
    const { seal, hash, time, edits, checkpoint } = commit;
    if (seal !== this.head.seal + 1 || commit.parent !== this.head.hash) {
      throw new ForkError(`stored seal ${seal} does not follow seal ${this.head.seal}`);
    }
    if (entries.some((entry) => this.contradicts(entry))) {
      throw new ForkError(`stored seal ${seal} has another edit in the place of one that was relayed`);
    }
    for (const entry of entries) {
      if (entry.index === this.count(entry.writer)) this.#push(entry);
      this.#logs.get(entry.writer)!.saved = entry.index + 1;
    }
    this.head = { seal, hash, time, edits };
    this.#lastSeal = entries.at(-1)!.bytes;
    this.unsealed = this.unsealed.filter(({ writer, index }) => index >= this.savedCount(writer));
    if (!checkpoint) return;
    if (this.checkpoint) this.#delete([...unpackCounts(this.checkpoint.counts), this.checkpoint.end]);
    const parts = entries.slice(0, -1).filter(({ writer }) => isSealer(writer));
    const { writer, index } = parts.at(-1)!;
    const covered = unpackCounts(checkpoint.counts);
    let coveredEdits = 0;
    for (const [writer, count] of covered) if (!isSealer(writer)) coveredEdits += count;
    this.#coveredWriters = { newest: covered.size, previous: this.#coveredWriters.newest };
    this.checkpoint = { ...checkpoint, edits, coveredEdits, bytes: sizeOf(parts), end: [writer, index + 1] };
    this.recentBytes = sizeOf(this.unsealed);
  }

  /** What changed since the last call: where to send each changed writer from, and whether any entries were deleted. */
  takeChanges(): { added: Counts; hasDeleted: boolean } {
    const changes = { added: this.#added, hasDeleted: this.#hasDeleted };
    for (const writer of this.#added.keys()) {
      if (this.#logs.get(writer)!.entries.length === 0) this.#served.delete(writer);
    }
    this.#added = new Map();
    this.#hasDeleted = false;
    return changes;
  }

  /**
   * The next Yjs update for a peer that has the entries in `cursor`, which is moved past them. Deletions come
   * with the last update, so that no peer loses entries before it has the checkpoint that covers them.
   */
  nextUpdate(cursor: Counts, options: DiffOptions): { update: Uint8Array; isLast: boolean } {
    const ranges: EntryRange[] = [];
    let bytesLeft = options.maxBytes;
    let isLast = true;
    const writers = [...options.namedOnly ? cursor.keys() : new Set([...this.#served, ...cursor.keys()])]
      .filter((writer) => this.#logs.has(writer));
    // Seals go first. Otherwise a peer would apply the edits as unsealed, and roll them back when their seal came.
    for (const writer of [...writers.filter(isSealer), ...writers.filter((writer) => !isSealer(writer))]) {
      const log = this.#logs.get(writer)!;
      const from = cursor.get(writer) ?? 0;
      const end = options.savedOnly ? log.saved : log.deleted + log.entries.length;
      if (from >= end) continue;
      const firstLive = Math.max(from, log.deleted);
      const entries: Uint8Array[] = [];
      let next = firstLive;
      for (; next < end; next++) {
        const entry = log.entries.at(next - log.deleted);
        const size = entry.length + FRAMING_BYTES;
        if (size > bytesLeft && bytesLeft < options.maxBytes) break;
        bytesLeft -= size;
        entries.push(entry);
      }
      if (next > from) ranges.push({ writer, from, deleted: firstLive - from, entries });
      cursor.set(writer, next);
      isLast = next === end;
      if (!isLast) break;
    }
    const deletions: Counts = new Map();
    if (isLast && !options.withoutDeletions) {
      for (const writer of writers) {
        const { deleted } = this.#logs.get(writer)!;
        if (deleted > 0) deletions.set(writer, deleted);
      }
      // A writer that is sent from index 0 has its compacted entries encoded as deleted already.
      for (const { writer, from } of ranges) if (from === 0) deletions.delete(writer);
    }
    return { update: encodeUpdate(ranges, deletions), isLast };
  }

  #push({ writer, index, bytes }: PlacedEntry): void {
    let log = this.#logs.get(writer);
    if (!log) this.#logs.set(writer, log = { deleted: 0, entries: new EntryList(), saved: 0 });
    log.entries.push(bytes);
    this.recentBytes += bytes.length;
    if (!this.#added.has(writer)) this.#added.set(writer, this.#served.has(writer) ? index : 0);
    this.#served.add(writer);
  }

  #delete(counts: [writer: number, count: number][]): void {
    for (const [writer, count] of counts) {
      const log = this.#logs.get(writer)!;
      const gone = Math.min(count - log.deleted, log.entries.length);
      if (gone <= 0) continue;
      log.entries = log.entries.from(gone);
      log.deleted += gone;
      if (!this.#added.has(writer)) this.#added.set(writer, this.count(writer));
    }
    this.#hasDeleted = true;
  }
}

export function sizeOf(entries: readonly { bytes: Uint8Array }[]): number {
  return entries.reduce((sum, { bytes }) => sum + bytes.length, 0);
}
