import type { Vec3 } from "../geometry/vector.ts";
import type { StateMark } from "../replay/state.ts";
import { type EditKey, formatEditId } from "../replay/timeline.ts";
import { type Affected, ChangeWatch, type EditSummary, type MeshChange, noChanges } from "./changes.ts";
import type { LoggedEdit } from "./edit_log.ts";
import { Emitter } from "./emitter.ts";
import { outcomeOf, type SkippedEdit } from "./outcomes.ts";
import { Replica, type ReplicaObserver } from "./replica.ts";
import type { Undoable } from "./undo_history.ts";

/**
 * `incomplete`: sealed entries are missing or memory ran out, so the mesh is the last that could be built. `needs-newer-version` and
 * `forked` (two histories have met, as after a restore from backup) make the document read-only.
 */
export type DocumentStatus = "ready" | "incomplete" | "needs-newer-version" | "forked";

/** What a document's listeners receive, by the name of the event. */
export interface DocumentEvents {
  /** The mesh has changed. */
  change: MeshChange;
  /** One of this peer's edits was skipped. */
  skipped: SkippedEdit;
  /** A seal has taken effect. */
  sealed: undefined;
  /** The status has changed. */
  status: DocumentStatus;
  /** A pin may have been added, changed or removed. */
  pins: undefined;
}

/** One of this peer's edits that is not sealed yet. */
export interface OwnEdit extends EditKey {
  op: string;
  place?: Vec3;
  undoable?: Undoable;
  /** Whether its author has been told that it is skipped. */
  told?: boolean;
}

/** Owns a replica, follows what happens to it, and tells listeners the net result. */
export class Notices implements ReplicaObserver {
  readonly replica: Replica = new Replica(this);
  readonly #events = new Emitter<DocumentEvents & { task: () => void }>();
  readonly #followers = new Set<(affected: Affected) => void>();
  /** By author and sequence number. */
  readonly #own = new Map<number, Map<number, OwnEdit>>();
  #watch: ChangeWatch | undefined;
  #edits: EditSummary[] = [];
  #suspects = new Set<OwnEdit>();
  #replaced = false;
  #pruned = false;
  #told = { status: "ready" as DocumentStatus, seal: 0, pins: 0 };

  constructor() {
    this.#events.on("task", (task) => task());
  }

  get status(): DocumentStatus {
    const { chain, outdated, exhausted } = this.replica;
    return chain.forked
      ? "forked"
      : outdated
      ? "needs-newer-version"
      : chain.isBehind || exhausted
      ? "incomplete"
      : "ready";
  }

  on<Name extends keyof DocumentEvents>(
    name: Name,
    listener: (event: DocumentEvents[Name]) => void,
  ): () => void {
    if (name === "change") this.#watch ??= new ChangeWatch(this.replica.state);
    return this.#events.on(name, listener);
  }

  /** Calls `follower` after every change of the mesh or of lineage, before any listener. It must not edit. */
  follow(follower: (affected: Affected) => void): () => void {
    this.#watch ??= new ChangeWatch(this.replica.state);
    this.#followers.add(follower);
    return () => void this.#followers.delete(follower);
  }

  /** Lines a task up with the events, so that a follower can have listeners of its own run after all followers. */
  enqueue(task: () => void): void {
    this.#events.raise("task", task);
  }

  /** Runs what is lined up, unless that is under way. */
  deliver(): void {
    this.#events.deliver();
  }

  /** Runs something that leaves the state as it found it. */
  unwatched<T>(task: () => T): T {
    this.#watch?.pause();
    try {
      return task();
    } finally {
      this.#watch?.resume();
    }
  }

  /** Makes an edit this peer's own, so that it hears when the edit is skipped. */
  claim(edit: OwnEdit): void {
    this.#own.set(
      edit.author,
      (this.#own.get(edit.author) ?? new Map<number, OwnEdit>()).set(edit.sequence, edit),
    );
    this.#suspects.add(edit);
  }

  ran({ entry, ran }: LoggedEdit, mark: StateMark, op: string): void {
    const { state } = this.replica,
      own = this.#own.size > 0 ? this.#own.get(entry.author)?.get(entry.sequence) : undefined;
    if (own) {
      own.op = op;
      own.undoable?.capture(state, mark, op);
      this.#suspects.add(own);
    }
    if (!ran && this.#watch && state.timeline.applied(mark.step)) {
      this.#edits.push({ id: formatEditId(entry), author: entry.author, op, local: own !== undefined });
    }
  }

  willPrune(): Affected {
    this.#pruned = true;
    this.#judgeSuspects();
    return this.#watch?.affected() ?? { everything: false, vertices: [], faces: [] };
  }

  replaced(): void {
    this.#replaced = true;
    this.#watch &&= new ChangeWatch(this.replica.state);
    for (const edits of this.#own.values()) for (const edit of edits.values()) this.#suspects.add(edit);
  }

  /** Tells what has happened since the last call. */
  publish(): void {
    const { chain, state } = this.replica, told = this.#told, status = this.status, replaced = this.#replaced;
    if (this.#watch) this.#publishChange(this.#watch);
    this.#replaced = this.#pruned = false;
    this.#judgeSuspects();
    if (replaced || told.pins !== state.pinBoard.version) this.#events.raise("pins", undefined);
    if (told.seal !== chain.number) {
      this.#forgetSealed();
      this.#events.raise("sealed", undefined);
    }
    if (told.status !== status) this.#events.raise("status", status);
    this.#told = { status, seal: chain.number, pins: state.pinBoard.version };
    this.#events.deliver();
  }

  #publishChange(watch: ChangeWatch): void {
    const reset = this.#replaced, everything = reset || this.#pruned, edits = this.#edits;
    if (watch.isEmpty && !everything && edits.length === 0) return;
    if (this.#events.has("change")) {
      const { vertices, faces } = reset ? { vertices: noChanges(), faces: noChanges() } : watch.net();
      const differs = [vertices, faces].some(({ added, removed, changed }) =>
        added.length + removed.length + changed.length > 0
      );
      if (reset || differs || edits.length > 0) {
        this.#events.raise("change", { reset, vertices, faces, edits });
      }
    }
    const affected = this.#followers.size === 0
      ? undefined
      : everything
      ? { everything, vertices: [], faces: [] }
      : watch.affected();
    this.#edits = [];
    watch.clear();
    if (affected) { for (const follower of this.#followers) follower(affected); }
    if (this.#followers.size > 0 || this.#events.has("change")) return;
    watch.pause();
    this.#watch = undefined;
  }

  #judgeSuspects(): void {
    if (this.#suspects.size === 0) return;
    const { timeline } = this.replica.state;
    for (const edit of this.#suspects) {
      const verdict = timeline.verdict(timeline.stepOf(edit)), skipped = verdict?.status === "skipped";
      if (skipped && !edit.told) {
        const { cause } = outcomeOf(this.replica, edit),
          { reason, code } = verdict,
          position = edit.place ?? verdict.place;
        this.#events.raise("skipped", { id: formatEditId(edit), op: edit.op, reason, code, cause, position });
      }
      edit.told = skipped;
    }
    this.#suspects = new Set();
  }

  #forgetSealed(): void {
    for (const [author, edits] of this.#own) {
      const sealed = this.replica.log.sealedCount(author);
      for (const sequence of edits.keys()) {
        if (sequence >= sealed) break;
        edits.delete(sequence);
      }
      if (edits.size === 0) this.#own.delete(author);
    }
  }

  destroy(): void {
    this.#events.clear();
    this.#followers.clear();
    this.#watch?.pause();
    this.#watch = undefined;
  }
}
