/** Moves that go with the part that they were made on, and take along what others have built there. */
import { add, dot, type ReadonlyVec3, subtract, transformPoint, type Vec3 } from "../../geometry/vector.ts";
import { vertexLoops } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { LARGE_DRAG } from "../v1/limits.ts";
import { moveVertexOperation, type StoredMoveVertex } from "../v1/move_vertex.ts";
import { type StoredTransform, transformOperation } from "../v1/transform.ts";
import { exactPieces, usableVertices } from "./merging/enclosure.ts";
import { moveWithFollowers } from "./merging/followers.ts";
import { displacementsOf, type Frame, frameCodec, motionAround, ownMotion } from "./merging/frame.ts";
import { commonMotion, hasMoved, type Motion, STILL } from "./merging/motion.ts";
import { isUnseen } from "./merging/unseen.ts";

export interface FramedTransform extends StoredTransform {
  frame: Frame;
  /** The point that it turns and scales about. What the matrix does to this point is its translation. */
  pivot: Vec3;
}

/**
 * 1. The pivot goes where the moved vertices have gone since the author saw them.
 * 2. The axes and the translation turn as the surroundings have turned. A whole part has no surroundings, so its move
 *    keeps its direction in the world.
 */
export const transform: Operation<FramedTransform> = {
  name: transformOperation.name,
  code: 64,
  verb: transformOperation.verb,
  codec: codec.extended(transformOperation.codec, { frame: frameCodec, pivot: codec.vec3 }),

  apply(stored, edit): void {
    const { kernel } = edit;
    const map = carriedMap(edit, stored);
    const inside = edit.sawAll() ? [] : cornersInside(edit, stored);
    // A peer's bevel can have replaced every stored vertex, and left the faces.
    const moved = usableVertices(edit, stored.vertices, inside);
    const targets = new Map(moved.map((vertex) => [vertex, map(kernel.position(vertex))]));
    edit.skipInverse = moveWithFollowers(edit, { targets, map }) > LARGE_DRAG;
  },
};

function carriedMap(
  edit: EditContext,
  { matrix, frame, pivot }: FramedTransform,
): (point: ReadonlyVec3) => Vec3 {
  const own = ownMotion(edit, frame);
  const turn = frame.around.length > 0 ? motionAround(edit, frame) : STILL;
  if (own === STILL && !turn.turns) return (point) => transformPoint(matrix, point);
  const pivotNow = own.point(pivot);
  const turnBack = inverseTurn(turn);
  return (point) => {
    const asSeen = add(pivot, turnBack(subtract(point, pivotNow)));
    return add(point, turn.direction(subtract(transformPoint(matrix, asSeen), asSeen)));
  };
}

function inverseTurn(turn: Motion): (direction: ReadonlyVec3) => Vec3 {
  const [x, y, z] = ([[1, 0, 0], [0, 1, 0], [0, 0, 1]] as const).map(turn.direction);
  return (direction) => [dot(direction, x), dot(direction, y), dot(direction, z)];
}

/** The unseen corners of what the moved faces have become, such as those of a cap that a peer has lifted. */
function cornersInside(edit: EditContext, { faces }: StoredTransform): number[] {
  const corners = exactPieces(edit, faces).flatMap((face) => vertexLoops(edit.kernel, face).flat());
  edit.spend(corners.length);
  return corners.filter((vertex) => isUnseen(edit, edit.kernel.vertices, vertex));
}

export interface FramedMoveVertex extends StoredMoveVertex {
  frame: Frame;
}

/**
 * If the vertex has stayed, or all its surroundings have moved alike or not at all, it goes to the stored position among
 * them, so the later of two moves stands. If they have been pulled out of shape, it
 * moves on from where it is, by the step that its author gave it.
 */
export const moveVertex: Operation<FramedMoveVertex> = {
  name: moveVertexOperation.name,
  code: 65,
  verb: moveVertexOperation.verb,
  codec: codec.extended(moveVertexOperation.codec, { frame: frameCodec }),

  apply({ vertex: id, to, frame }, edit): void {
    const vertex = edit.vertex(id);
    const [own] = displacementsOf(edit, frame.own);
    const part = motionAround(edit, frame);
    const { motion, share } = commonMotion(displacementsOf(edit, frame.around));
    const target = !own || !hasMoved(own)
      ? part.point(to)
      : share === 1
      ? motion.point(to)
      : add(own.now, part.direction(subtract(to, own.before)));
    moveWithFollowers(edit, { targets: new Map([[vertex, target]]) });
  },
};
