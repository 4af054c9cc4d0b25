/** Carries a point with some other points, its supports, when those move by different amounts. */
import {
  add,
  cross,
  dot,
  length,
  type ReadonlyVec3,
  scale,
  subtract,
  type Vec3,
} from "../../../geometry/vector.ts";
import { FLAT_SUPPORTS, MAX_EXTRAPOLATION, ON_SUPPORT } from "../limits.ts";

/**
 * The directions in which points spread, at right angles and widest first: three for a solid, two for a flat face, one
 * for a line. `corners` are the indices of the first point and of the farthest one along each.
 */
export function spreadOf(
  points: readonly ReadonlyVec3[],
  thinnest: number = FLAT_SUPPORTS,
): { axes: Vec3[]; corners: number[] } {
  const axes: Vec3[] = [];
  const corners = [0];
  let rests = points.map((point) => subtract(point, points[0]));
  for (let widest = 0; axes.length < 3;) {
    const far = rests.reduce(
      (best, rest, i) => dot(rest, rest) > dot(rests[best], rests[best]) ? i : best,
      0,
    );
    const width = length(rests[far]);
    if (!(width > thinnest * widest && width < Infinity)) break;
    const axis = scale(rests[far], 1 / width);
    widest = Math.max(widest, width);
    axes.push(axis);
    corners.push(far);
    rests = rests.map((rest) => subtract(rest, scale(axis, dot(rest, axis))));
  }
  return { axes, corners };
}

/** Solves three linear equations, given as the rows of a matrix, by Cramer's rule. Not finite if it is singular. */
export function solve([a, b, c]: readonly ReadonlyVec3[], [x, y, z]: ReadonlyVec3): Vec3 {
  const sum = add(add(scale(cross(b, c), x), scale(cross(c, a), y)), scale(cross(a, b), z));
  return scale(sum, 1 / dot(a, cross(b, c)));
}

/**
 * How much a point follows each support, by moving least squares: the affine map that fits the supports best, with near
 * ones counting most. So whatever stands on a face that is stretched or sheared keeps its flat faces flat. Only the
 * point's place along the `axes` of the supports counts, so a tower moves as its foot does.
 *
 * Returns `undefined` for a point so far outside the supports that it would move much further than any of them.
 */
export function weightsAmong(
  supports: readonly ReadonlyVec3[],
  axes: readonly ReadonlyVec3[],
  point: ReadonlyVec3,
): number[] | undefined {
  const offsets = supports.map((support) => {
    const offset = subtract(support, point);
    return [0, 1, 2].map((i) => i < axes.length ? dot(offset, axes[i]) : 0) as Vec3;
  });
  const squares = offsets.map((offset) => dot(offset, offset));
  const nearest = Math.min(...squares);
  if (nearest <= ON_SUPPORT * Math.max(...squares)) {
    return squares.map((_, i) => Number(i === squares.indexOf(nearest)));
  }

  const pulls = squares.map((square) => nearest / square);
  const total = pulls.reduce((sum, pull) => sum + pull);
  const middle = scale(offsets.map((offset, i) => scale(offset, pulls[i])).reduce(add), 1 / total);
  const arms = offsets.map((offset) => subtract(offset, middle));
  const moments = [0, 1, 2].map((row): Vec3 =>
    row < axes.length
      ? arms.map((arm, i) => scale(arm, pulls[i] * arm[row])).reduce(add)
      : [Number(row === 0), Number(row === 1), Number(row === 2)]
  );
  const slope = solve(moments, scale(middle, -1));
  const weights = arms.map((arm, i) => pulls[i] * (1 / total + dot(slope, arm)));
  return weights.reduce((sum, weight) => sum + Math.abs(weight), 0) <= MAX_EXTRAPOLATION
    ? weights
    : undefined;
}
