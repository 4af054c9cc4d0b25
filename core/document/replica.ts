/**
 * Turns entries into a mesh, and knows nothing of Yjs. It works like a branch that is rebased on its upstream: sealed
 * edits are final, and the unsealed ones are speculative, on top. Whenever entries arrive:
 *
 * 1. Apply each next seal whose edits are all present. If speculative edits have run in another order, roll them back first.
 * 2. If a checkpoint is ahead and the entries on the way to it are missing, load it.
 * 3. If a checkpoint is not ahead, compare the state with it, and take the server's state if they differ.
 * 4. Sort the unsealed edits that are ready, by time and author. Roll back to the first one that is out of place, and
 *    run the rest again.
 *
 * No exception leaves {@linkcode Replica.settle}: it becomes a fault, and the replica is read-only until a checkpoint.
 */
import { compose, type Composed, type Request } from "../operations/compose.ts";
import { EditError } from "../operations/edit_error.ts";
import { reviewEdit } from "../operations/review/review.ts";
import { MalformedError } from "../replay/bytes.ts";
import { encodeCheckpoint } from "../replay/checkpoint.ts";
import {
  decodeEntry,
  type EditEntry,
  encodeAppendixEntry,
  encodeCheckpointPart,
  MAX_ENTRY_BYTES,
  type SealEntry,
} from "../replay/entry.ts";
import type { Slots } from "../replay/lineage.ts";
import { conclude, isOutOfMemory } from "../replay/replay.ts";
import { ReplayState, type StateMark } from "../replay/state.ts";
import { RULES_VERSION } from "../replay/versions.ts";
import { adoptAppendix, encodeAppendix } from "./conflicts/appendix.ts";
import { noteLosses } from "./conflicts/detection.ts";
import { LossLog } from "./conflicts/loss_log.ts";
import { compareEdits, EditLog, type LoggedEdit } from "./edit_log.ts";
import { Faults } from "./faults.ts";
import { type Checkpoint, SealChain } from "./seal_chain.ts";
import {
  digestsOf,
  type Divergence,
  readCheckpoint,
  rebuildState,
  sameDigests,
  type StateDigests,
} from "./verification.ts";

/** The most bytes of payload in one part of a checkpoint. */
const PART_BYTES = 16 * 1024 * 1024;
/** The first attempt, and one to recover from each of the two checkpoints that a served document holds. */
const MAX_SETTLE_ATTEMPTS = 3;

/** What a replica tells its owner while it settles. */
export interface ReplicaObserver {
  /** An edit has just run, and `mark` is the state before it. `edit.hasRun` is still false on its first run. */
  editRan(edit: LoggedEdit, mark: StateMark, op: string): void;
  /** Lineage is about to be pruned. Returns the slots that must outlive that. */
  willPrune(): Slots;
  /** A checkpoint has replaced the state. */
  stateReplaced(): void;
  /** The state differed from the server's. `stateReplaced` follows. */
  diverged(divergence: Divergence): void;
}

/** A new local edit that has run and is in the log. */
export interface Authored extends Composed {
  logged: LoggedEdit;
  mark: StateMark;
}

/** One peer's replay state, and the entries that it is built from. */
export class Replica {
  state: ReplayState = new ReplayState();
  faults: Faults = new Faults();
  readonly log: EditLog = new EditLog();
  readonly chain: SealChain = new SealChain();
  readonly losses: LossLog = new LossLog();
  /** An entry of a later version has been met. */
  needsNewerVersion = false;
  /** Replay ran out of memory, and has stopped for good. */
  isOutOfMemory = false;
  /** The rules version for new edits, where it can hold them. `"document"` is the highest so far in the document. */
  preferredVersion: number | "document" = RULES_VERSION;
  readonly #observer: ReplicaObserver;
  /** The unsealed edits that have run, in that order. */
  readonly #speculativeEdits: LoggedEdit[] = [];
  /** The state before each of them, to roll back to. */
  readonly #speculativeMarks: StateMark[] = [];

  constructor(observer: ReplicaObserver) {
    this.#observer = observer;
  }

  /** Takes in what a Yjs client wrote. Nothing runs until {@linkcode settle}. */
  ingest(writer: number, bytes: Uint8Array): void {
    try {
      const entry = decodeEntry(bytes);
      if (entry.kind === "newer") this.needsNewerVersion = true;
      else if (entry.kind === "seal") this.chain.addSeal(entry);
      else if (entry.kind === "checkpoint") this.chain.addPart(entry);
      else if (entry.kind === "appendix") this.chain.addAppendix(entry);
      else if (entry.author === writer) this.log.add(entry);
    } catch (error) {
      if (!(error instanceof MalformedError)) this.faults.halt(error);
    }
  }

  /** Brings the state in line with all that has been taken in. */
  settle(): void {
    for (let attempt = 0; attempt < MAX_SETTLE_ATTEMPTS && !this.isOutOfMemory; attempt++) {
      try {
        return this.#catchUp();
      } catch (error) {
        if (isOutOfMemory(error)) this.isOutOfMemory = true;
        else this.faults.halt(error);
      }
    }
  }

  #catchUp(): void {
    const { chain, log } = this;
    const sealBefore = chain.number;
    let hasSealedStateChanged = false;
    while (chain.isBehind || chain.hasCheckpointParts) {
      const seal = this.faults.fatal ? undefined : chain.next();
      const edits = seal && log.editsOf(seal);
      // A newcomer starts from a checkpoint. Anyone else applies what seals it can first.
      const checkpoint = !edits || chain.number === 0 ? chain.takeCheckpoint() : undefined;
      if (checkpoint && checkpoint.seal > chain.number) this.#jumpTo(checkpoint);
      else if (checkpoint) this.#compareWith(checkpoint);
      else if (edits) this.#applySeal(seal, edits);
      else break;
      hasSealedStateChanged = true;
    }
    if (this.faults.fatal) return;
    if (chain.forked && chain.number === sealBefore) return;
    if (hasSealedStateChanged) return this.#rebase(log.takeAllReady(), 0);

    const ready = log.takeReady();
    const speculative = this.#speculativeEdits;
    let from = speculative.length;
    while (ready.length > 0 && from > 0 && compareEdits(speculative[from - 1], ready[0]) > 0) from--;
    const reordered = from === speculative.length
      ? ready
      : speculative.slice(from).concat(ready).sort(compareEdits);
    this.#rebase(reordered, from);
  }

  /**
   * Makes `edits` the speculative edits from index `from` on, running only those that are not in place. If all are in
   * place, the speculative edits after them stay.
   */
  #rebase(edits: readonly LoggedEdit[], from: number): void {
    let inPlace = 0;
    while (inPlace < edits.length && this.#speculativeEdits[from + inPlace] === edits[inPlace]) inPlace++;
    if (inPlace < edits.length) this.#rollBack(from + inPlace);
    for (; inPlace < edits.length; inPlace++) this.#run(edits[inPlace]);
  }

  #run(edit: LoggedEdit): void {
    const mark = this.state.mark();
    const op = this.faults.replay(this.state, mark, edit.entry);
    reviewEdit(this.state, mark, edit.entry, op);
    noteLosses(this.losses, this.state, mark, edit.entry, op);
    this.#speculativeEdits.push(edit);
    this.#speculativeMarks.push(mark);
    this.#observer.editRan(edit, mark, op);
    edit.hasRun = true;
  }

  /** Takes back the speculative edits from an index on, and returns them. */
  #rollBack(from: number): LoggedEdit[] {
    if (from < this.#speculativeEdits.length) {
      const [mark] = this.#speculativeMarks.splice(from);
      this.state.rollBack(mark);
      this.faults.rollBack(mark.step);
      this.losses.rollBack(mark.step);
    }
    return this.#speculativeEdits.splice(from);
  }

  #applySeal(seal: SealEntry, edits: readonly LoggedEdit[]): void {
    const { state } = this;
    this.#rebase(edits, 0);
    this.#speculativeEdits.splice(0, edits.length);
    this.#speculativeMarks.splice(0, edits.length);
    if (seal.horizon > state.timeline.horizon) {
      this.#rollBack(0);
      state.prune(seal.horizon, this.#observer.willPrune());
    }
    state.forgetBefore(this.#speculativeMarks[0] ?? state.mark());
    this.losses.seal(seal.number, this.log.sealed, seal.sealed);
    this.log.seal(seal.runs, seal.sealed);
    this.chain.advance(seal, edits.map(({ entry }) => entry.bytes));
  }

  #jumpTo(checkpoint: Checkpoint): void {
    const loaded = readCheckpoint(checkpoint);
    if (!loaded) return;
    const counts = new Map(loaded.frontiers.map(({ author, count }) => [author, count]));
    if (this.log.frontiers().some(({ author, count }) => count > (counts.get(author) ?? 0))) {
      this.chain.forked = true;
      return;
    }
    this.losses.rollBack(this.log.sealed);
    adoptAppendix(this.losses, loaded.state, loaded.state.timeline.length, checkpoint.appendix, true);
    this.log.seal(loaded.frontiers, loaded.state.timeline.length);
    this.chain.jump(checkpoint);
    this.#replaceState(loaded.state, new Faults(this.faults));
  }

  /** May leave the speculative edits rolled back. */
  #compareWith(checkpoint: Checkpoint): void {
    const { chain } = this;
    const faults = new Faults(this.faults);
    let rebuilt: ReplayState | undefined;
    try {
      rebuilt = rebuildState(checkpoint, chain.appliedFrom(checkpoint), faults);
    } catch (error) {
      // A peer that has room for one mesh but not for two goes on without the comparison.
      if (!isOutOfMemory(error)) throw error;
      return chain.forgetThrough(checkpoint.seal);
    }
    if (!rebuilt) return;
    adoptAppendix(this.losses, rebuilt, chain.appliedFrom(checkpoint)[0].sealed, checkpoint.appendix, false);
    chain.forgetThrough(checkpoint.seal);
    if (!this.faults.fatal) {
      const expected = digestsOf(rebuilt);
      const actual = this.#digestsAtLastSeal();
      if (!actual || !sameDigests(expected, actual)) {
        this.#observer.diverged({ seal: chain.number, checkpoint: checkpoint.seal, expected, actual });
      } else if (!this.faults.first) {
        return;
      }
    }
    this.#replaceState(rebuilt, faults);
  }

  /** Returns `undefined` if the state is too damaged to roll back or to read. */
  #digestsAtLastSeal(): StateDigests | undefined {
    try {
      this.#rollBack(0);
      return digestsOf(this.state);
    } catch {
      return undefined;
    }
  }

  /** The unsealed edits stay in the log, and run again on the new state. */
  #replaceState(state: ReplayState, faults: Faults): void {
    this.state = state;
    this.faults = faults;
    this.losses.rollBack(state.timeline.length);
    this.#speculativeEdits.length = this.#speculativeMarks.length = 0;
    this.#observer.stateReplaced();
  }

  /** The entries of a checkpoint at the last seal: its appendix if it needs one, then its parts. */
  checkpoint(): Uint8Array[] {
    this.checkWritable();
    const speculative = this.#rollBack(0);
    const bytes = encodeCheckpoint(this.state, this.log.frontiers());
    const appendix = encodeAppendix(this.state, this.losses);
    const { version } = this.state;
    this.#rebase(speculative, 0);
    const { number: seal, hash: sealHash } = this.chain;
    const parts = Math.ceil(bytes.length / PART_BYTES);
    const entries = Array.from(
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
    return appendix ? [encodeAppendixEntry(seal, sealHash, appendix), ...entries] : entries;
  }

  /** Runs a new edit and keeps it. Throws {@linkcode EditError} and changes nothing if it is illegal. */
  author(author: number, requests: readonly Request[]): Authored {
    const mark = this.state.mark();
    const { entry, ...composed } = this.#compose(author, requests, mark);
    conclude(composed.edit, composed.merged);
    reviewEdit(this.state, mark, entry, composed.op);
    noteLosses(this.losses, this.state, mark, entry, composed.op);
    // Its author has seen every ready edit, so it sorts last and nothing has to be rebased.
    const logged = this.log.add(entry)!;
    this.log.takeReady();
    logged.hasRun = true;
    this.#speculativeEdits.push(logged);
    this.#speculativeMarks.push(mark);
    return { ...composed, logged, mark };
  }

  /** Runs a new edit and takes it back. Throws as {@linkcode author} would. */
  rehearse(author: number, requests: readonly Request[]): void {
    const mark = this.state.mark();
    this.#compose(author, requests, mark);
    this.state.rollBack(mark);
  }

  checkWritable(): void {
    if (this.isOutOfMemory) {
      throw new EditError("read-only", "Cannot edit: there is not enough memory for this mesh.");
    }
    if (this.needsNewerVersion) {
      throw new EditError("read-only", "Cannot edit: this document needs a newer version of Meshloom.");
    }
    if (this.chain.forked) {
      throw new EditError("read-only", "Cannot edit: this document holds two different histories.");
    }
    const fault = this.faults.first;
    if (fault) {
      throw new EditError(
        "read-only",
        `Cannot edit until a checkpoint has verified the mesh: replay threw "${fault.message}".`,
      );
    }
  }

  #compose(author: number, requests: readonly Request[], mark: StateMark): Composed & { entry: EditEntry } {
    const { state, log } = this;
    const sequence = log.nextSequence(author);
    this.checkWritable();
    if (sequence === undefined || author !== author >>> 0) {
      throw new EditError(
        "read-only",
        "Cannot edit under this Yjs client id; leave it to Yjs to choose one.",
      );
    }
    const header = { author, sequence, base: log.sealed, seen: log.seenBy(author) };
    try {
      const version = this.preferredVersion === "document" ? state.version : this.preferredVersion;
      const { bytes, ...composed } = compose(state, header, requests, version);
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
