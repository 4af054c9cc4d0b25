import { Emitter } from "../document/emitter.ts";
import { angleBetween } from "../geometry/rotation.ts";
import { distance, length, type ReadonlyVec3, type Vec3 } from "../geometry/vector.ts";
import type { Anchor, AnchorChange, AnchorEvents, AnchorJSON, Frame } from "./anchor.ts";
import {
  type AnchorKind,
  type AnchorRecord,
  type AnchorStep,
  type Guessed,
  type Mark,
  MOST_MARKS,
  sameMark,
  verticesOf,
} from "./mark.ts";
import { type Resolution, resolve } from "./resolve.ts";
import { cornersOf, markOf, type Target, targetsOf } from "./spot.ts";
import { positionsOf } from "./surface.ts";
import { NOTHING, type Tracker, type Watcher } from "./tracker.ts";
import { meanOf } from "./triangles.ts";

/** An anchor whose trail names this many more ids than its targets do starts afresh, so that its cost stays bounded. */
const LONGEST_TRAIL = 4000;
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
 * with a new mark after a guess. A `shared` anchor does not, so that all peers with its record go on agreeing.
 */
export class LiveAnchor implements Anchor, Watcher {
  watched: readonly string[] = NOTHING;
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
  /** Its present targets. It has no model, since that would cost the size of the mesh. */
  #present: Mark | undefined;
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
    const mark = this.#presentMark();
    return mark && { ...this.#record, marks: [mark], last: undefined };
  }

  /** Whether its record says anything other than its present targets. */
  get hasDrifted(): boolean {
    const { marks, last } = this.#record;
    return this.#present !== undefined &&
      (marks.length > 1 || last !== undefined || !sameMark(marks[0], this.#present));
  }

  #presentMark(): Mark | undefined {
    if (!this.#present) return undefined;
    const { sealed: since, model } = this.tracker.scene;
    return { ...this.#present, since, model, guessed: this.#guessed };
  }

  #fullRecord(): AnchorRecord {
    const last = this.#presentMark(), record = this.#record, first = record.marks[0];
    if (!last) return record;
    if (this.isUnsettled) return this.#withMark(last);
    const adds = record.marks.length > 1 || last.since !== first.since ||
      JSON.stringify(last.model) !== JSON.stringify(first.model) || !sameMark(first, last);
    return { ...record, last: adds ? last : undefined };
  }

  #withMark(mark: Mark, instead?: Mark): AnchorRecord {
    const marks = this.#record.marks.map((other) => other === instead ? mark : other);
    if (!marks.includes(mark) && marks.push(mark) > MOST_MARKS) marks.splice(1, 1);
    return { ...this.#record, marks, last: undefined };
  }

  /** Points a shared anchor at another record. */
  retarget(record: AnchorRecord): void {
    this.#record = record;
    this.update();
  }

  #resolve(): Resolution {
    const { scene } = this.tracker;
    if (this.#shared) return resolve(scene, this.#record);
    if (this.#present) {
      this.#record = {
        ...this.#record,
        last: { ...this.#present, model: scene.earlierModel, guessed: this.#guessed },
      };
    }
    const resolution = resolve(scene, this.#record), { spot, source, guessed, watched } = resolution;
    if (!spot) return resolution;
    const { kernel } = scene.state, isOwn = source !== undefined && source !== this.#record.last;
    const isWorn = watched.length > LONGEST_TRAIL &&
      watched.length > LONGEST_TRAIL + 8 * cornersOf(kernel, spot).length;
    if (isOwn && !isWorn) return resolution;
    // The last targets may be those of an edit that is yet to be rolled back, so a mark keeps the date that it had.
    const mark = source && !isOwn
      ? source
      : { ...markOf(kernel, spot, scene.sealed), model: scene.model, guessed };
    this.#record = this.#withMark(mark, isOwn ? source : undefined);
    return { ...resolve(scene, this.#record), sought: undefined };
  }

  update(): void {
    if (this.#destroyed) return;
    const tracker = this.tracker, { scene } = tracker, { kernel } = scene.state, marks = this.#record.marks;
    const { spot, source, guessed, foundBy, watched, sought } = this.#resolve();
    const corners = spot ? cornersOf(kernel, spot) : [];
    for (const vertex of corners) watched.push(kernel.vertices.name(vertex));
    tracker.watch(this, watched.length > 32 ? [...new Set(watched)] : watched, sought);

    const previous = this.targets, targets = spot ? targetsOf(kernel, spot) : NOTHING;
    const positions = positionsOf(kernel, corners), before = this.#corners, oldFrame = this.frame;
    const reshaped = positions.length !== before.length ||
      positions.some((at, i) => distance(at, before[i]) > 0);
    const retargeted = !sameTargets(previous, targets), wasUnsettled = this.isUnsettled;
    const frame = spot?.type === "point" ? { position: spot.position, rotation: spot.rotation } : undefined;
    const size = frame ? distance(positions[0], positions[1]) : 0;
    this.foundBy = foundBy;
    this.#guessed = guessed;
    this.isUnsettled = spot !== undefined && source === undefined;
    this.#corners = positions;
    this.frame = frame;
    if (retargeted) this.targets = Object.freeze(targets);
    if (!spot) this.#present = undefined;
    else if (retargeted || reshaped || frame || spot.type === "faces") {
      this.#present = markOf(kernel, spot, scene.sealed);
    }

    const moved = frame && oldFrame ? !samePlace(frame.position, oldFrame.position, size) : reshaped;
    const turned = !sameFrame(oldFrame, frame, size);
    if (retargeted || moved || turned) this.onChange?.(previous);
    if (turned) this.dependents?.forEach((dependent) => dependent.invalidate());
    const events = this.#events;
    if (!events || !(retargeted || moved || turned)) return;
    if (retargeted || moved) {
      const isGuess = this.#shared
        ? this.isUnsettled && !wasUnsettled
        : guessed && marks !== this.#record.marks;
      const change = {
        type: retargeted ? this.#typeOf(previous, !!isGuess) : "moved",
        targets: this.targets,
        previous,
      } as const;
      events.raise(change.type, change);
      events.raise("change", change);
    }
    if (turned) events.raise("frame", frame);
    tracker.tell(() => events.deliver());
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
    const { kernel: { faces }, lineage } = this.tracker.peer.state;
    return previous.some((id) => {
      const slot = faces.findName(id), record = slot < 0 || faces.isLive(slot) ? -1 : faces.fate(slot);
      const fate = record < 0 ? undefined : lineage.read(record);
      return fate?.value === 1 && fate.faces.length > 2;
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
