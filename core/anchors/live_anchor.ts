import { Emitter } from "../document/emitter.ts";
import { angleBetween } from "../geometry/rotation.ts";
import { distance, length, type ReadonlyVec3, type Vec3 } from "../geometry/vector.ts";
import { faceFate } from "../replay/fates.ts";
import type { Anchor, AnchorChange, AnchorEvents, AnchorJSON, Frame } from "./anchor.ts";
import {
  type AnchorKind,
  type AnchorRecord,
  type AnchorStep,
  type Guessed,
  MAX_STORED_TARGETS,
  sameStoredTarget,
  type StoredTarget,
  verticesOf,
} from "./stored_target.ts";
import { type Resolution, resolve } from "./resolve.ts";
import { cornersOf, storeTarget, type Target, targetsOf } from "./resolved_target.ts";
import { positionsOf } from "./surface.ts";
import { NOTHING, type Tracker, type Watcher } from "./tracker.ts";
import { meanOf } from "./triangles.ts";
import { type WatchKey, watchKey } from "./watch_list.ts";

/** An anchor that watches this many elements beyond its targets restarts from those targets, to bound its cost. */
const MAX_EXTRA_WATCHED = 4000;
/** Points and frames that differ by no more than this have not changed. */
const ROUNDING = 1e-12;

function samePlace(a: ReadonlyVec3, b: ReadonlyVec3, size: number): boolean {
  return distance(a, b) <= ROUNDING * (length(a) + size);
}

export function sameFrame(a: Frame | undefined, b: Frame | undefined, size: number = 0): boolean {
  return a && b
    ? samePlace(a.position, b.position, size) && angleBetween(a.rotation, b.rotation) < 1e-9
    : a === b;
}

function sameTargets(a: readonly Target[], b: readonly Target[]): boolean {
  return a.length === b.length &&
    a.every((own, i) => typeof own === "string" ? own === b[i] : own[0] === b[i][0] && own[1] === b[i][1]);
}

/** A frame that is built on an anchor. */
export interface Dependent {
  invalidate(): void;
}

/**
 * Keeps the resolution of a record up to date. It also amends the record: with the last geometry of its targets, and
 * with a new stored target after a guess. A `shared` anchor does not, so that all peers with its record go on agreeing.
 */
export class LiveAnchor implements Anchor, Watcher {
  watched: readonly WatchKey[] = NOTHING;
  watchesFans = true;
  targets: readonly Target[] = NOTHING;
  foundBy: AnchorStep | undefined;
  frame: Frame | undefined;
  /** Called when it has changed, before any listener. */
  onChange: ((previous: readonly Target[]) => void) | undefined;
  /** Whether a shared anchor rests on a guess that its record does not hold. */
  isUnsettled = false;
  dependents: Set<Dependent> | undefined;
  readonly tracker: Tracker;
  readonly #shared: boolean;
  #record: AnchorRecord;
  /** Its present targets. It has no mesh summary, since that would cost the size of the mesh. */
  #present: StoredTarget | undefined;
  #guessed: Guessed | undefined;
  #corners: readonly Vec3[] = NOTHING;
  #events: Emitter<AnchorEvents> | undefined;
  #destroyed = false;

  constructor(tracker: Tracker, record: AnchorRecord, shared: boolean = false) {
    this.tracker = tracker;
    this.#record = record;
    this.#shared = shared;
    this.update();
  }

  get kind(): AnchorKind {
    return this.#record.kind;
  }

  get valid(): boolean {
    return this.targets.length > 0;
  }

  get score(): number {
    return this.valid ? this.#guessed?.score ?? 1 : 0;
  }

  get position(): ReadonlyVec3 | undefined {
    if (!this.#present || this.frame) return this.frame?.position;
    return meanOf([...new Map(verticesOf(this.#present).map(({ id, at }) => [id, at])).values()]);
  }

  on<Name extends keyof AnchorEvents>(name: Name, listener: (event: AnchorEvents[Name]) => void): () => void {
    return (this.#events ??= new Emitter()).on(name, listener);
  }

  clone(): LiveAnchor {
    return new LiveAnchor(this.tracker, this.#fullRecord());
  }

  toJSON(): AnchorJSON {
    return JSON.parse(JSON.stringify(this.#fullRecord()));
  }

  /** A record of its present targets alone, or `undefined` while it has none. */
  freshRecord(): AnchorRecord | undefined {
    const stored = this.#presentTarget();
    return stored && { ...this.#record, marks: [stored], last: undefined };
  }

  /** Whether its record says anything other than its present targets. */
  get hasDrifted(): boolean {
    const { marks, last } = this.#record;
    return this.#present !== undefined &&
      (marks.length > 1 || last !== undefined || !sameStoredTarget(marks[0], this.#present));
  }

  #presentTarget(): StoredTarget | undefined {
    if (!this.#present) return undefined;
    const { sealed: since, summary: model } = this.tracker.meshIndex;
    return { ...this.#present, since, model, guessed: this.#guessed };
  }

  #fullRecord(): AnchorRecord {
    const last = this.#presentTarget(), record = this.#record, first = record.marks[0];
    if (!last) return record;
    if (this.isUnsettled) return this.#withStoredTarget(last);
    const adds = record.marks.length > 1 || last.since !== first.since ||
      JSON.stringify(last.model) !== JSON.stringify(first.model) || !sameStoredTarget(first, last);
    return { ...record, last: adds ? last : undefined };
  }

  #withStoredTarget(stored: StoredTarget, instead?: StoredTarget): AnchorRecord {
    const marks = this.#record.marks.map((other) => other === instead ? stored : other);
    if (!marks.includes(stored) && marks.push(stored) > MAX_STORED_TARGETS) marks.splice(1, 1);
    return { ...this.#record, marks, last: undefined };
  }

  /** Points a shared anchor at another record. */
  retarget(record: AnchorRecord): void {
    this.#record = record;
    this.update();
  }

  /** Resolves the record, and amends it if it would not lead to the same targets after the next change. */
  #resolveAndAmend(): Resolution {
    const { meshIndex } = this.tracker, { kernel } = meshIndex.state, present = this.#present;
    const record = present
      ? { ...this.#record, last: { ...present, model: meshIndex.earlierSummary, guessed: this.#guessed } }
      : this.#record;
    const resolution = resolve(meshIndex, record), { resolved, source, guessed, watched } = resolution;
    if (!resolved) {
      this.#record = record;
      return resolution;
    }
    const usedLast = source !== undefined && source === record.last;
    const watchesTooMuch = watched.length > MAX_EXTRA_WATCHED &&
      watched.length > MAX_EXTRA_WATCHED + 8 * cornersOf(kernel, resolved).length;
    if (source && !usedLast && !watchesTooMuch) return resolution;
    this.#record = usedLast ? this.#withStoredTarget(source) : this.#withStoredTarget(
      { ...storeTarget(kernel, resolved, meshIndex.sealed), model: meshIndex.summary, guessed },
      source,
    );
    return { ...resolve(meshIndex, this.#record), isNewGuess: resolution.isNewGuess };
  }

  update(): void {
    if (this.#destroyed) return;
    const { tracker } = this, { meshIndex } = tracker, { kernel } = meshIndex.state;
    const resolution = this.#shared ? resolve(meshIndex, this.#record) : this.#resolveAndAmend();
    const { resolved, watched, isNewGuess = false } = resolution,
      corners = resolved ? cornersOf(kernel, resolved) : [];
    for (const vertex of corners) watched.push(watchKey(kernel.vertices, vertex));
    tracker.watch(this, [...new Set(watched)], resolution.searchArea);
    this.watchesFans = !resolution.ignoresFans;
    this.foundBy = resolution.foundBy;
    this.#guessed = resolution.guessed;
    this.isUnsettled = this.#shared && isNewGuess;

    const { targets: previous, frame: oldFrame } = this, before = this.#corners;
    const targets = resolved ? targetsOf(kernel, resolved) : NOTHING,
      positions = positionsOf(kernel, corners);
    const frame = resolved?.type === "point"
      ? { position: resolved.position, rotation: resolved.rotation }
      : undefined;
    const retargeted = !sameTargets(previous, targets);
    const reshaped = positions.length !== before.length ||
      positions.some((at, i) => distance(at, before[i]) > 0);
    if (retargeted) this.targets = Object.freeze(targets);
    if (reshaped) this.#corners = positions;
    if (retargeted || reshaped || frame || resolved?.type === "faces") {
      this.#present = resolved && storeTarget(kernel, resolved, meshIndex.sealed);
    }
    this.frame = frame;

    const size = frame ? distance(positions[0], positions[1]) : 0, turned = !sameFrame(oldFrame, frame, size);
    const moved = frame && oldFrame ? !samePlace(frame.position, oldFrame.position, size) : reshaped;
    if (retargeted || moved || turned) this.#announce(previous, retargeted || moved, turned, isNewGuess);
  }

  #announce(previous: readonly Target[], changed: boolean, turned: boolean, isGuess: boolean): void {
    const events = this.#events, { targets } = this;
    this.onChange?.(previous);
    if (turned) this.dependents?.forEach((dependent) => dependent.invalidate());
    if (!events) return;
    if (changed) {
      const type = targets === previous ? "moved" : this.#typeOf(previous, isGuess);
      events.raise(type, { type, targets, previous });
      events.raise("change", { type, targets, previous });
    }
    if (turned) events.raise("frame", this.frame);
    this.tracker.tell(() => events.deliver());
  }

  #typeOf(previous: readonly Target[], isGuess: boolean): AnchorChange["type"] {
    const { targets, kind } = this;
    if (targets.length === 0) return "lost";
    if (previous.length === 0 || isGuess) return "found";
    if (targets.length !== previous.length) return targets.length > previous.length ? "split" : "merged";
    if (kind === "face") return this.#grew(previous as string[]) ? "merged" : "moved";
    // A vertex that gives way to another has been absorbed by it, unless that is an undo coming back.
    const { vertices } = this.tracker.peer.kernel,
      parted = kind === "vertex" && vertices.isLive(vertices.findName(previous[0]));
    return typeof targets[0] === "string" && targets[0][0] === "v" && !parted ? "merged" : "moved";
  }

  /** Whether faces have been joined with others into one, as by a dissolve or by the undo of a split. */
  #grew(previous: readonly string[]): boolean {
    const { state } = this.tracker.peer;
    const { faces } = state.kernel;
    return previous.some((id) => {
      const slot = faces.findName(id);
      const fate = faces.isLive(slot) ? undefined : faceFate(state, slot);
      return fate?.type === "replaced" && fate.successors.length === 1 && fate.partners.length > 0;
    });
  }

  destroy(): void {
    this.#record = { ...this.#record, last: this.#present ?? this.#record.last };
    this.#destroyed = true;
    this.tracker.drop(this);
    this.#events?.clear();
    this.targets = this.#corners = NOTHING;
    this.#present =
      this.frame =
      this.foundBy =
      this.onChange =
        undefined;
    if (this.dependents) {
      this.tracker.together(() => this.dependents?.forEach((dependent) => dependent.invalidate()));
    }
  }
}
