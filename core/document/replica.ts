import { compose, type Composed, type Request } from "../operations/compose.ts";
import { EditError } from "../operations/edit_error.ts";
import { ByteWriter, MalformedError } from "../replay/bytes.ts";
import { decodeCheckpoint, encodeCheckpoint } from "../replay/checkpoint.ts";
import {
  decodeEntry,
  type EditEntry,
  encodeCheckpointPart,
  MAX_ENTRY_BYTES,
  type SealEntry,
} from "../replay/entry.ts";
import type { Slots } from "../replay/lineage.ts";
import { conclude, isOutOfMemory, replayEdit } from "../replay/replay.ts";
import { ReplayState, type StateMark } from "../replay/state.ts";
import { compareEdits, EditLog, type LoggedEdit } from "./edit_log.ts";
import { type Checkpoint, SealChain } from "./seal_chain.ts";

/** The payload of one part of a checkpoint. */
const PART_BYTES = 16 * 1024 * 1024;

/** What a replica tells its owner while it settles. */
export interface ReplicaObserver {
  /** An edit has just run as the last step, from the mark. `edit.ran` is still false on its first run. */
  ran(edit: LoggedEdit, mark: StateMark, op: string): void;
  /** Lineage is about to be pruned. Returns the slots that must outlive that. */
  willPrune(): Slots;
  /** A checkpoint has replaced the state. */
  replaced(): void;
}

/** A new local edit that has run and is in the log. */
export interface Authored extends Composed {
  logged: LoggedEdit;
  mark: StateMark;
}

/**
 * Turns entries into a mesh, and knows nothing of Yjs. The state always holds the sealed edits in the order of their
 * seals, then the ready unsealed ones by time and author. When that order changes, only the tail is run again.
 */
export class Replica {
  state: ReplayState = new ReplayState();
  readonly log: EditLog = new EditLog();
  readonly chain: SealChain = new SealChain();
  /** An entry of a later version has been met. */
  outdated = false;
  /** Replay ran out of memory, and has stopped for good. */
  exhausted = false;
  readonly #observer: ReplicaObserver;
  /** The unsealed edits that have run, and the mark before each. */
  readonly #tail: LoggedEdit[] = [];
  readonly #marks: StateMark[] = [];

  constructor(observer: ReplicaObserver) {
    this.#observer = observer;
  }

  /** Takes in what a Yjs client wrote. Nothing runs until {@linkcode settle}. */
  ingest(writer: number, bytes: Uint8Array): void {
    try {
      const entry = decodeEntry(bytes);
      if (entry.kind === "newer") this.outdated = true;
      else if (entry.kind === "seal") this.chain.addSeal(entry);
      else if (entry.kind === "checkpoint") this.chain.addPart(entry);
      else if (entry.author === writer) this.log.add(entry);
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
    }
  }

  /** Brings the state in line with all that has been taken in. */
  settle(): void {
    try {
      if (!this.exhausted) this.#catchUp();
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      this.exhausted = true;
    }
  }

  #catchUp(): void {
    const { chain, log } = this, before = chain.number;
    for (let moved = chain.isBehind; moved;) {
      const seal = chain.next(), edits = seal && log.editsOf(seal);
      // A newcomer starts from a checkpoint. Anyone else needs one only if entries on the way have been compacted.
      const checkpoint = !edits || chain.number === 0 ? chain.takeCheckpoint() : undefined;
      if (checkpoint) this.#load(checkpoint);
      else if (edits) this.#seal(seal, edits);
      else moved = false;
    }
    if (chain.number !== before) return this.#follow(log.takeAllReady(), 0);
    if (chain.forked) return;

    const ready = log.takeReady(), tail = this.#tail;
    let from = tail.length;
    while (ready.length > 0 && from > 0 && compareEdits(tail[from - 1], ready[0]) > 0) from--;
    this.#follow(from === tail.length ? ready : tail.slice(from).concat(ready).sort(compareEdits), from);
  }

  /** Makes the tail go on with `edits` from index `from`. What follows those stays if they were there already. */
  #follow(edits: readonly LoggedEdit[], from: number): void {
    let same = 0;
    while (same < edits.length && this.#tail[from + same] === edits[same]) same++;
    if (same < edits.length) this.#rollBack(from + same);
    for (; same < edits.length; same++) this.#run(edits[same]);
  }

  #run(edit: LoggedEdit): void {
    const { state } = this, { entry } = edit, mark = state.mark();
    const op = replayEdit(state, mark, entry);
    this.#tail.push(edit);
    this.#marks.push(mark);
    this.#observer.ran(edit, mark, op);
    edit.ran = true;
  }

  /** Takes back the tail from an index on, and returns those edits. */
  #rollBack(from: number): LoggedEdit[] {
    if (from < this.#tail.length) this.state.rollBack(this.#marks.splice(from)[0]);
    return this.#tail.splice(from);
  }

  #seal(seal: SealEntry, edits: readonly LoggedEdit[]): void {
    const { state } = this;
    this.#follow(edits, 0);
    this.#tail.splice(0, edits.length);
    this.#marks.splice(0, edits.length);
    if (seal.horizon > state.timeline.horizon) {
      this.#rollBack(0);
      state.prune(seal.horizon, this.#observer.willPrune());
    }
    state.forgetBefore(this.#marks[0] ?? state.mark());
    this.log.seal(seal.runs, seal.sealed);
    this.chain.advance(seal);
  }

  #load(checkpoint: Checkpoint): void {
    const joined = new ByteWriter();
    for (const part of checkpoint.parts) joined.raw(part);
    try {
      const { state, frontiers } = decodeCheckpoint(checkpoint.version, joined.finish());
      const counts = new Map(frontiers.map(({ author, count }) => [author, count]));
      if (this.log.frontiers().some(({ author, count }) => count > (counts.get(author) ?? 0))) {
        this.chain.forked = true;
        return;
      }
      this.state = state;
      this.#tail.length = this.#marks.length = 0;
      this.log.seal(frontiers, state.timeline.length);
      this.chain.jump(checkpoint);
      this.#observer.replaced();
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
    }
  }

  /** The entries of a checkpoint at the last seal. */
  checkpoint(): Uint8Array[] {
    this.checkWritable();
    const tail = this.#rollBack(0), bytes = encodeCheckpoint(this.state, this.log.frontiers());
    const { version } = this.state;
    this.#follow(tail, 0);
    const { number: seal, hash: sealHash } = this.chain, parts = Math.ceil(bytes.length / PART_BYTES);
    return Array.from(
      { length: parts },
      (_, part) =>
        encodeCheckpointPart({
          version,
          seal,
          sealHash,
          part,
          parts,
          payload: bytes.subarray(part * PART_BYTES, (part + 1) * PART_BYTES),
        }),
    );
  }

  /** Runs a new edit and keeps it. Throws {@linkcode EditError} and changes nothing if it is illegal. */
  author(author: number, requests: readonly Request[]): Authored {
    const mark = this.state.mark(), { entry, ...composed } = this.#compose(author, requests, mark);
    conclude(composed.edit, composed.merged);
    // It has seen every ready edit, so its time is the latest.
    const logged = this.log.add(entry)!;
    this.log.takeReady();
    logged.ran = true;
    this.#tail.push(logged);
    this.#marks.push(mark);
    return { ...composed, logged, mark };
  }

  /** Runs a new edit and takes it back. Throws as {@linkcode author} would. */
  rehearse(author: number, requests: readonly Request[]): void {
    const mark = this.state.mark();
    this.#compose(author, requests, mark);
    this.state.rollBack(mark);
  }

  checkWritable(): void {
    if (this.exhausted) {
      throw new EditError("read-only", "Cannot edit: there is not enough memory for this mesh.");
    }
    if (this.outdated) {
      throw new EditError("read-only", "Cannot edit: this document needs a newer version of Meshloom.");
    }
    if (this.chain.forked) {
      throw new EditError("read-only", "Cannot edit: this document holds two different histories.");
    }
  }

  #compose(author: number, requests: readonly Request[], mark: StateMark): Composed & { entry: EditEntry } {
    const { state, log } = this, sequence = log.nextSequence(author);
    this.checkWritable();
    if (sequence === undefined || author !== author >>> 0) {
      throw new EditError(
        "read-only",
        "Cannot edit under this Yjs client id; leave it to Yjs to choose one.",
      );
    }
    const header = { author, sequence, base: log.sealed, seen: log.seenBy(author) };
    try {
      const { bytes, ...composed } = compose(state, header, requests);
      if (bytes.length > MAX_ENTRY_BYTES) {
        throw new EditError(
          "too-large",
          `Cannot store the edit: it takes ${bytes.length} bytes, and the most is ${MAX_ENTRY_BYTES}.`,
        );
      }
      return { ...composed, entry: decodeEntry(bytes) as EditEntry };
    } catch (error) {
      state.rollBack(mark);
      throw error;
    }
  }
}
