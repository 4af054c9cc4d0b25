/** Frames that are fixed, or that are worked out from anchors and from each other. */
import { quat } from "gl-matrix";
import { z } from "zod";
import { Emitter } from "../document/emitter.ts";
import { apply, betweenPairs, type Quat, type ReadonlyQuat } from "../geometry/rotation.ts";
import { add, normalize, type ReadonlyVec3, scale, subtract, type Vec3 } from "../geometry/vector.ts";
import type { AnchorView, Frame } from "./anchor.ts";
import { type Dependent, LiveAnchor, sameFrame } from "./live_anchor.ts";
import { checked, quaternion, vec3 } from "./stored_target.ts";
import type { Tracker } from "./tracker.ts";

/** What a frame can be built on: a point anchor, or another frame. */
export type FrameSource = AnchorView | FrameAnchor;

/** A frame at a fixed offset from another, or from the world's. */
export interface OffsetFrame {
  /** What it rides on. Without it, the frame is fixed. */
  from?: FrameSource;
  /** Its origin in that frame's axes; that frame's origin by default. */
  position?: ReadonlyVec3;
  /** Its rotation in that frame's axes; none by default. */
  rotation?: ReadonlyQuat;
}

/** The weighted mean of several frames. */
export interface MeanFrame {
  /** The frames. */
  mean: readonly FrameSource[];
  /** A positive number for each; all the same by default. */
  weights?: readonly number[];
}

/** A frame that takes its parts from different ones. */
export interface ComposedFrame {
  /** Gives the origin. */
  origin: FrameSource;
  /** Gives the rotation; `origin` does by default. */
  orientation?: FrameSource;
  /** If given, X is turned to point at its origin, and Z stays as near as it can. */
  toward?: FrameSource;
}

/** How a frame is worked out. */
export type FrameRule = OffsetFrame | MeanFrame | ComposedFrame;

/** A frame that follows its sources. */
export interface FrameAnchor {
  /** Where it is now; `undefined` while any source is invalid or destroyed. */
  readonly frame: Frame | undefined;
  /** Gives it another rule. Throws a `RangeError`, and changes nothing, if it would then depend on itself. */
  set(rule: FrameRule): void;
  /** Hears when the frame changes, comes or goes. Returns a function that stops it. */
  on(name: "frame", listener: (frame: Frame | undefined) => void): () => void;
  /** A second frame with the same rule and the same sources. */
  clone(): FrameAnchor;
  /** Lets go of its sources, which stay as they are. */
  destroy(): void;
}

type Source = LiveAnchor | LiveFrame;

/** A checked rule. */
interface CheckedRule {
  sources: Source[];
  combine(frames: Frame[]): Frame;
}

const FAILURE = "Cannot make the frame";
const WORLD: Frame = { position: [0, 0, 0], rotation: [0, 0, 0, 1] };

function unitQuat(parts: ReadonlyQuat): Quat {
  return quat.normalize([0, 0, 0, 1], parts) as Quat;
}

function meanFrame(frames: readonly Frame[], weights: readonly number[]): Frame {
  const total = weights.reduce((sum, weight) => sum + weight), sum: Quat = [0, 0, 0, 0];
  let position: Vec3 = [0, 0, 0];
  frames.forEach((frame, i) => {
    const share = weights[i] / total,
      signed = quat.dot(frame.rotation, frames[0].rotation) < 0 ? -share : share;
    position = add(position, scale(frame.position, share));
    frame.rotation.forEach((part, k) => sum[k] += part * signed);
  });
  return { position, rotation: unitQuat(sum) };
}

function composedFrame([{ position }, { rotation }, toward]: Frame[]): Frame {
  const direction = normalize(subtract(toward?.position ?? position, position));
  if (direction.every((part) => part === 0)) return { position, rotation };
  const [x, z] = [apply(rotation, [1, 0, 0]), apply(rotation, [0, 0, 1])];
  return {
    position,
    rotation: quat.multiply([0, 0, 0, 1], betweenPairs([x, z], [direction, z]), rotation) as Quat,
  };
}

const source = z.custom<Source>(
  (value) => value instanceof LiveFrame || (value instanceof LiveAnchor && value.kind.endsWith("Point")),
  "expected a point anchor or a frame",
);
const meanRule = z.strictObject({
  mean: z.array(source).min(1),
  weights: z.array(z.number().positive()).optional(),
})
  .refine(({ mean, weights = mean }) => weights.length === mean.length, "give one weight for each frame");
const composedRule = z.strictObject({
  origin: source,
  orientation: source.optional(),
  toward: source.optional(),
});
const offsetRule = z.strictObject({
  from: source.optional(),
  position: vec3.optional(),
  rotation: quaternion.optional(),
});

function checkRule(rule: unknown): CheckedRule {
  if ("mean" in Object(rule)) {
    const { mean, weights = mean.map(() => 1) } = checked(meanRule, rule, FAILURE);
    return { sources: mean, combine: (frames) => meanFrame(frames, weights) };
  }
  if ("origin" in Object(rule)) {
    const { origin, orientation = origin, toward } = checked(composedRule, rule, FAILURE);
    return { sources: [origin, orientation, ...toward ? [toward] : []], combine: composedFrame };
  }
  const { from, position = WORLD.position, rotation = WORLD.rotation } = checked(offsetRule, rule, FAILURE);
  return {
    sources: from ? [from] : [],
    combine: ([base = WORLD]) => ({
      position: add(base.position, apply(base.rotation, position)),
      rotation: unitQuat(quat.multiply([0, 0, 0, 1], base.rotation, rotation) as Quat),
    }),
  };
}

/** A source marks all that depends on it as stale at once, and each of those works its frame out when next asked. */
export class LiveFrame implements FrameAnchor {
  readonly tracker: Tracker;
  dependents: Set<Dependent> | undefined;
  #checkedRule: CheckedRule | undefined;
  #frame: Frame | undefined;
  #isStale = true;
  /** The frame as listeners last heard it. */
  #told: Frame | undefined;
  readonly #events = new Emitter<{ frame: Frame | undefined }>();

  constructor(tracker: Tracker, checkedRule: CheckedRule | undefined) {
    this.tracker = tracker;
    this.#use(checkedRule);
  }

  static of(tracker: Tracker, rule: FrameRule): LiveFrame {
    return new LiveFrame(tracker, checkRule(rule));
  }

  get frame(): Frame | undefined {
    // Sources come first, by a stack of its own, since a chain can be longer than the call stack is deep.
    for (const open: LiveFrame[] = [this]; this.#isStale;) {
      const top = open[open.length - 1], checkedRule = top.#checkedRule;
      const stale = checkedRule?.sources.find((source) => source instanceof LiveFrame && source.#isStale);
      if (stale) {
        open.push(stale as LiveFrame);
        continue;
      }
      const frames = checkedRule?.sources.map((source) => source.frame);
      top.#frame = frames?.every((frame) => frame !== undefined) ? checkedRule!.combine(frames) : undefined;
      top.#isStale = false;
      open.pop();
    }
    return this.#frame;
  }

  on(name: "frame", listener: (frame: Frame | undefined) => void): () => void {
    return this.#events.on(name, listener);
  }

  set(rule: FrameRule): void {
    const checkedRule = checkRule(rule), downstream = new Set<Source>([this]);
    for (const each of downstream) {
      each.dependents?.forEach((dependent) => downstream.add(dependent as LiveFrame));
    }
    if (checkedRule.sources.some((source) => downstream.has(source))) {
      throw new RangeError("Cannot change the frame: it would depend on itself.");
    }
    this.#use(checkedRule);
  }

  #use(checkedRule: CheckedRule | undefined): void {
    if (checkedRule?.sources.some(({ tracker }) => tracker !== this.tracker)) {
      throw new TypeError(`${FAILURE}: its sources must be of this document.`);
    }
    for (const source of this.#checkedRule?.sources ?? []) source.dependents?.delete(this);
    for (const source of checkedRule?.sources ?? []) (source.dependents ??= new Set()).add(this);
    this.#checkedRule = checkedRule;
    this.#isStale = false;
    this.tracker.together(() => this.invalidate());
  }

  /** Says that a source has changed. */
  invalidate(): void {
    const open: LiveFrame[] = [this];
    for (const each of open) {
      if (each.#isStale) continue;
      each.#isStale = true;
      this.tracker.afterwards(each.#publish);
      each.dependents?.forEach((dependent) => open.push(dependent as LiveFrame));
    }
  }

  readonly #publish = (): void => {
    const { frame } = this;
    if (sameFrame(frame, this.#told)) return;
    this.#told = frame;
    this.#events.raise("frame", frame);
    this.tracker.tell(() => this.#events.deliver());
  };

  clone(): FrameAnchor {
    return new LiveFrame(this.tracker, this.#checkedRule);
  }

  destroy(): void {
    this.#events.clear();
    this.#use(undefined);
  }
}
