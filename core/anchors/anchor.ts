/** What users see of an anchor. */
import type { ReadonlyQuat } from "../geometry/rotation.ts";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import type { AnchorKind, AnchorStep } from "./stored_target.ts";
import type { Target } from "./resolved_target.ts";

/** A place and an orientation. On a surface, Z is the normal and X runs along the surface. */
export interface Frame {
  /** The origin. */
  readonly position: ReadonlyVec3;
  /** Takes the world's axes to the frame's. */
  readonly rotation: ReadonlyQuat;
}

/** The element or point that is nearest to a position. */
export interface NearPosition {
  /** Where to look. */
  position: ReadonlyVec3;
  /** If given, only faces that look less than 90 degrees away from it count. */
  normal?: ReadonlyVec3;
  /** What to anchor on the nearest face: `"facePoint"` by default. */
  kind?: AnchorKind;
  /** How far the surface may be. No limit by default. */
  maxDistance?: number;
}

/** An anchor as plain data. Store it whole: apart from `kind`, its fields are Meshloom's own. */
export interface AnchorJSON {
  /** The version of its layout. */
  version: number;
  /** The anchor's kind. */
  kind: AnchorKind;
  /** The ids and the geometry by which it finds its targets. */
  marks: unknown[];
}

/** What makes an anchor on a point: on an edge at `t`, on a face at the place nearest to `position`, or on any face. */
export type PointPlace =
  | { edge: Edge; t: number }
  | { face: FaceId; position: ReadonlyVec3 }
  | NearPosition
  | AnchorJSON;

/** What makes an anchor. */
export type AnchorPlace = { vertex: VertexId } | { edge: Edge } | { face: FaceId } | PointPlace;

/** How an anchor finds its targets. */
export interface AnchorOptions {
  /** Follows only ids and lineage, and never guesses by signature. */
  exact?: boolean;
}

/** The net effect of a change on an anchor. */
export interface AnchorChange<T = Target> {
  /** The name of the event. */
  type: "moved" | "split" | "merged" | "lost" | "found";
  /** Its targets after the change. */
  targets: readonly T[];
  /** Its targets before. */
  previous: readonly T[];
}

/** What an anchor's listeners receive, by the name of the event. */
export interface AnchorEvents<T = Target> {
  /** Its targets changed place or shape, or gave way to as many others. */
  moved: AnchorChange<T>;
  /** It has more targets than before. */
  split: AnchorChange<T>;
  /** It has fewer targets, or its target became one with another element. */
  merged: AnchorChange<T>;
  /** It has no target left. */
  lost: AnchorChange<T>;
  /** It has targets again, or a guess has carried it to new ones. */
  found: AnchorChange<T>;
  /** Any of the five. */
  change: AnchorChange<T>;
  /** The frame of a point anchor has changed, come or gone. */
  frame: Frame | undefined;
}

/** An anchor that someone else owns, as a pin's is. */
export interface AnchorView<T = Target> {
  /** What it points at. */
  readonly kind: AnchorKind;
  /** What it points at now; empty when nothing is left. The array is replaced, never changed. */
  readonly targets: readonly T[];
  /** Whether it has a target. */
  readonly valid: boolean;
  /** The step that found the targets. Once a guess has carried the anchor, it goes on saying so. */
  readonly foundBy: AnchorStep | undefined;
  /** How sure the targets are: 1 unless they are only similar, and 0 without any. */
  readonly score: number;
  /** The point or the vertex; for edges and faces, the mean of their corners. */
  readonly position: ReadonlyVec3 | undefined;
  /** The frame of a valid point anchor. */
  readonly frame: Frame | undefined;
  /** Adds a listener, and returns a function that removes it. Listeners may edit. */
  on<Name extends keyof AnchorEvents>(
    name: Name,
    listener: (event: AnchorEvents<T>[Name]) => void,
  ): () => void;
  /** A second anchor on the same place, with no listeners. */
  clone(): Anchor<T>;
  /** Plain data from which `doc.anchor` makes an equal anchor, on any peer. */
  toJSON(): AnchorJSON;
}

/** A reference to a vertex, an edge, a face or a point that follows the mesh through everyone's edits. */
export interface Anchor<T = Target> extends AnchorView<T> {
  /** Stops following the mesh, without an event, and leaves it with no targets. The document holds it until then. */
  destroy(): void;
}
