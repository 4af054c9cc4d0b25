/**
 * A reference frame: a few vertices, with the positions at which an author saw them. An edit stores one beside its own
 * positions, pivots and directions, and replay carries those through whatever has moved the vertices since.
 *
 * ```text
 *     B saw      A has turned the cube      so B's "up" is carried to "left"
 *       ^
 *     o---o            x---o
 *     |   |      =>  < |   |                o: its own vertices
 *     x---x            x---o                x: those around
 * ```
 */
import type { Vec3 } from "../../../geometry/vector.ts";
import { NONE } from "../../../mesh/element_table.ts";
import type { ElementId } from "../../../mesh/ids.ts";
import * as codec from "../../codec.ts";
import type { EditContext } from "../../context.ts";
import { MAJORITY, MAX_REFERENCES } from "../limits.ts";
import { bulkMotion, commonMotion, type Displacement, hasMoved, type Motion, STILL } from "./motion.ts";
import { liveVertex } from "./unseen.ts";

export interface Reference {
  vertex: ElementId;
  position: Vec3;
}

export interface Frame {
  /** From the vertices that the edit works on. Positions and pivots go where these have gone. */
  own: readonly Reference[];
  /** From their surroundings. Directions turn as these have turned. A whole part has none. */
  around: readonly Reference[];
}

export const referencesCodec: codec.Codec<readonly Reference[]> = codec.checked(
  codec.list(codec.record<Reference>({ vertex: codec.id, position: codec.vec3 })),
  "the number of reference points",
  ({ length }) => length <= MAX_REFERENCES,
);

export const frameCodec: codec.Codec<Frame> = codec.record<Frame>({
  own: referencesCodec,
  around: referencesCodec,
});

/** Where the references are now. Those that have been removed are left out. */
export function displacementsOf(edit: EditContext, references: readonly Reference[]): Displacement[] {
  return references.flatMap(({ vertex: id, position }) => {
    const vertex = liveVertex(edit, id);
    return vertex === NONE ? [] : [{ before: position, now: edit.kernel.position(vertex) }];
  });
}

/** What has happened to the edit's own vertices. A whole part has not moved as long as any of it is where it was. */
export function ownMotion(edit: EditContext, frame: Frame): Motion {
  const own = displacementsOf(edit, frame.own);
  return frame.around.length === 0 && !own.every(hasMoved) ? STILL : bulkMotion(own);
}

/** The motion that most of some references share, or none. */
export function rigidMotionOf(edit: EditContext, references: readonly Reference[]): Motion {
  const { motion, share } = commonMotion(displacementsOf(edit, references));
  return share > MAJORITY ? motion : STILL;
}

/**
 * What has happened to the part as a whole. The surroundings vote twice, so twisting only the edit's own face turns no
 * direction. Nor does twisting only the surroundings, since a part that turns takes the edit's own vertices along.
 */
export function motionAround(edit: EditContext, frame: Frame): Motion {
  const own = displacementsOf(edit, frame.own);
  const around = displacementsOf(edit, frame.around);
  const { motion, share } = commonMotion([...around, ...around, ...own]);
  return share === 1 || own.length === 0 || own.some(hasMoved) ? motion : STILL;
}
