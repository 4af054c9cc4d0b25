import type { Vec3 } from "../geometry/vector.ts";
import type { StateMark } from "../replay/state.ts";
import { type EditKey, formatEditId } from "../replay/timeline.ts";
import { type Affected, ChangeWatch, type EditSummary, type MeshChange, noChanges } from "./changes.ts";
import { summaryOfConflicts } from "./conflicts/listing.ts";
import type { LoggedEdit } from "./edit_log.ts";
import { Emitter, reportUncaught } from "./emitter.ts";
import { copyOfReview, outcomeOf, type ReviewedEdit, type SkippedEdit } from "./outcomes.ts";
import { Replica, type ReplicaObserver } from "./replica.ts";
import type { Undoable } from "./undoable.ts";
import type { Divergence } from "./verification.ts";

/**
 * Whether the mesh can be trusted and edited.
 *
 * - `ready`: it reflects the whole document.
 * - `incomplete`: sealed entries are missing, or memory ran out (then read-only). The mesh is the last that could be built.
 * - `unverified`: replay threw an unexpected exception, so the mesh may differ from other peers'. Read-only until a
 *   checkpoint arrives.
 * - `needs-newer-version`: a newer Meshloom wrote to the document. Read-only.
 * - `forked`: two histories have met, as after a restore from backup. Read-only.
 */
export type DocumentStatus = "ready" | "incomplete" | "unverified" | "needs-newer-version" | "forked";

/** What a document's listeners receive, by the name of the event. */
export interface DocumentEvents {
  /** The mesh has changed. */
  change: MeshChange;
  /** One of this peer's edits was skipped. */
  skipped: SkippedEdit;
  /** One of this peer's edits applied, but needs a look. */
  review: ReviewedEdit;
  /** A conflict has opened, grown or closed. */
  conflicts: undefined;
  /** A seal has taken effect. */
  sealed: undefined;
  /** The status has changed. */
  status: DocumentStatus;
  /** A checkpoint showed that this peer's state differed from the server's. It has been replaced by the server's. */
  diverged: Divergence;
  /** A pin may have been added, changed or removed. */
  pins: undefined;
  /** The resources with these keys may have been set, changed or removed. */
  resources: string[];
}

/** One of this peer's edits that is not sealed yet. */
export interface OwnEdit extends EditKey {
  op: string;
  place?: Vec3;
  undoable?: Undoable;
  /** Whether its author has been told that it is skipped. */
  isSkipReported?: boolean;
  /** Whether its author has been told that it needs a look. */
  isReviewReported?: boolean;
}

/**
 * Owns a replica and turns what happens to it into events. While the replica settles, edits may run, roll back and run
 * again; this class only takes notes. {@linkcode publish} then raises one event of each kind for the net result.
 */
export class Notifier implements ReplicaObserver {
  readonly replica: Replica = new Replica(this);
  readonly #events = new Emitter<DocumentEvents & { task: () => void }>();
  readonly #followers = new Set<(affected: Affected) => void>();
  /** This peer's unsealed edits, by author and sequence number. */
  readonly #ownEdits = new Map<number, Map<number, OwnEdit>>();
  #watch: ChangeWatch | undefined;
  /** The edits that have applied for the first time since the last `publish`. */
  #newEdits: EditSummary[] = [];
  /** This peer's edits whose verdict may have changed since it was last looked at. */
  #uncheckedEdits = new Set<OwnEdit>();
  #resources = this.replica.state.resources;
  /** The open conflicts that listeners were last told of, and the revision of the losses then. */
  #conflicts = { summary: "", revision: 0 };
  #wasReplaced = false;
  #wasPruned = false;
  #divergences: Divergence[] = [];
  /** What listeners were last told. */
  #published = { status: "ready" as DocumentStatus, seal: 0, pins: 0 };

  constructor() {
    this.#events.on("task", (task) => task());
  }

  get status(): DocumentStatus {
    const { chain, faults, needsNewerVersion, isOutOfMemory } = this.replica;
    if (chain.forked) return "forked";
    if (needsNewerVersion) return "needs-newer-version";
    if (isOutOfMemory) return "incomplete";
    if (faults.first) return "unverified";
    return chain.isBehind ? "incomplete" : "ready";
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

  /** Queues a task among the events. Anchors call their users' listeners this way, so that those run after every follower. */
  enqueue(task: () => void): void {
    this.#events.raise("task", task);
  }

  /** Delivers the queued events and tasks, unless a delivery is under way. */
  deliver(): void {
    this.#events.deliver();
  }

  /** Runs a task without recording its changes. The task must leave the state as it found it. */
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
    const known = this.#ownEdits.get(edit.author)?.get(edit.sequence);
    if (known) return void (known.undoable ??= edit.undoable);
    this.#ownEdits.set(
      edit.author,
      (this.#ownEdits.get(edit.author) ?? new Map<number, OwnEdit>()).set(edit.sequence, edit),
    );
    this.#uncheckedEdits.add(edit);
  }

  editRan({ entry, hasRun }: LoggedEdit, mark: StateMark, op: string): void {
    const { state } = this.replica;
    const own = this.#ownEdits.size > 0 ? this.#ownEdits.get(entry.author)?.get(entry.sequence) : undefined;
    if (own) {
      own.op = op;
      own.undoable?.capture(state, mark, entry, op);
      this.#uncheckedEdits.add(own);
    }
    if (!hasRun && this.#watch && state.timeline.applied(mark.step)) {
      this.#newEdits.push({ id: formatEditId(entry), author: entry.author, op, local: own !== undefined });
    }
  }

  willPrune(): Affected {
    this.#wasPruned = true;
    this.#reportVerdicts();
    return this.#watch?.affected() ?? { everything: false, vertices: [], faces: [] };
  }

  diverged(divergence: Divergence): void {
    this.#divergences.push(divergence);
  }

  stateReplaced(): void {
    this.#wasReplaced = true;
    this.#watch &&= new ChangeWatch(this.replica.state);
    for (const edits of this.#ownEdits.values()) {
      for (const edit of edits.values()) this.#uncheckedEdits.add(edit);
    }
  }

  /** Raises and delivers the events for what has happened since the last call. */
  publish(): void {
    const { chain, state } = this.replica;
    const { status } = this;
    const published = this.#published;
    const replaced = this.#wasReplaced;
    for (const divergence of this.#divergences.splice(0)) {
      if (published.status !== "unverified") this.#events.raise("status", published.status = "unverified");
      this.#events.raise("diverged", divergence);
    }
    try {
      if (this.#watch) this.#publishChange(this.#watch);
    } catch (error) {
      // This runs inside a Yjs event, and Yjs never finishes a transaction whose listener throws.
      this.#newEdits = [];
      this.#watch?.clear();
      if (!this.replica.faults.first) reportUncaught(error);
    }
    this.#wasReplaced = this.#wasPruned = false;
    this.#reportVerdicts();
    if (replaced || published.pins !== state.pinBoard.version) this.#events.raise("pins", undefined);
    this.#publishConflicts(replaced);
    this.#publishResources();
    if (replaced || published.seal !== chain.number) this.#forgetSealed();
    if (published.seal !== chain.number) this.#events.raise("sealed", undefined);
    if (published.status !== status) this.#events.raise("status", status);
    this.#published = { status, seal: chain.number, pins: state.pinBoard.version };
    this.#events.deliver();
  }

  #publishConflicts(replaced: boolean): void {
    const { losses, state } = this.replica;
    const mayBeResolved = replaced || state.resources.changedKeys.size > 0;
    if (losses.revision === this.#conflicts.revision && !mayBeResolved) return;
    const summary = summaryOfConflicts(losses, state);
    if (summary !== this.#conflicts.summary) this.#events.raise("conflicts", undefined);
    this.#conflicts = { summary, revision: losses.revision };
  }

  #publishResources(): void {
    const { resources } = this.replica.state;
    if (resources !== this.#resources) {
      // A checkpoint has replaced them, and lists as changed only those that it has.
      for (const key of this.#resources.resources.keys()) resources.changedKeys.add(key);
      this.#resources = resources;
    }
    if (resources.changedKeys.size === 0) return;
    this.#events.raise("resources", [...resources.changedKeys].sort());
    resources.changedKeys.clear();
  }

  #publishChange(watch: ChangeWatch): void {
    const reset = this.#wasReplaced;
    const everything = reset || this.#wasPruned;
    const edits = this.#newEdits;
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
    this.#newEdits = [];
    watch.clear();
    if (affected) { for (const follower of this.#followers) follower(affected); }
    if (this.#followers.size > 0 || this.#events.has("change")) return;
    watch.pause();
    this.#watch = undefined;
  }

  /** Raises `skipped` and `review` for this peer's edits. After a fault no verdict is certain, so they wait for the checkpoint. */
  #reportVerdicts(): void {
    if (this.#uncheckedEdits.size === 0 || this.replica.faults.first) return;
    const { timeline } = this.replica.state;
    for (const edit of this.#uncheckedEdits) {
      const verdict = timeline.verdict(timeline.stepOf(edit));
      const skipped = verdict?.status === "skipped";
      if (skipped && !edit.isSkipReported) {
        const { cause } = outcomeOf(this.replica, edit);
        const { reason, code } = verdict;
        const position = edit.place ?? verdict.place;
        this.#events.raise("skipped", { id: formatEditId(edit), op: edit.op, reason, code, cause, position });
      }
      edit.isSkipReported = skipped;
      if (verdict?.review && !edit.isReviewReported) {
        this.#events.raise("review", {
          id: formatEditId(edit),
          op: edit.op,
          ...copyOfReview(verdict.review),
        });
      }
      edit.isReviewReported = verdict?.review !== undefined;
    }
    this.#uncheckedEdits = new Set();
  }

  #forgetSealed(): void {
    if (this.replica.faults.first) return;
    for (const [author, edits] of this.#ownEdits) {
      const sealed = this.replica.log.sealedCount(author);
      for (const sequence of edits.keys()) {
        if (sequence >= sealed) break;
        edits.delete(sequence);
      }
      if (edits.size === 0) this.#ownEdits.delete(author);
    }
  }

  destroy(): void {
    this.#events.clear();
    this.#followers.clear();
    this.#watch?.pause();
    this.#watch = undefined;
  }
}
