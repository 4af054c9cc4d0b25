/** Says where a point is in terms of the corners of a face. */
import { cross, dot, length, type ReadonlyVec3, scale, subtract } from "../../geometry/vector.ts";
import { spanningCorners, weightsIn } from "../../replay/regions/linear_fit.ts";

/** A face with more corners than this gives weights to only three of them, to keep the edit small. */
const MAX_WEIGHTED_CORNERS = 12;

/**
 * The weight of each corner for a point dropped onto the face's plane. They are mean value coordinates, which change
 * smoothly inside the face and follow each edge exactly.
 */
export function weightsOfCorners(
  outline: readonly ReadonlyVec3[],
  normal: ReadonlyVec3,
  point: ReadonlyVec3,
): number[] {
  if (outline.length > 3 && outline.length <= MAX_WEIGHTED_CORNERS) {
    const arms = outline.map((corner) => subtract(corner, point)).map((arm) =>
      subtract(arm, scale(normal, dot(arm, normal)))
    );
    const tangents = arms.map((arm, i) => {
      const next = arms[(i + 1) % arms.length];
      return dot(cross(arm, next), normal) / (length(arm) * length(next) + dot(arm, next));
    });
    const pulls = arms.map((arm, i) => (tangents.at(i - 1)! + tangents[i]) / length(arm));
    const total = pulls.reduce((sum, pull) => sum + pull);
    const weights = pulls.map((pull) => pull / total);
    // On the outline itself they divide by zero.
    if (weights.every((weight) => Math.abs(weight) < 1e3)) return weights;
  }
  const corners = spanningCorners(outline);
  const weights = outline.map(() => 0);
  weightsIn(corners.map((corner) => outline[corner]), point).forEach((weight, i) =>
    weights[corners[i]] += weight
  );
  return weights;
}
