/** The splines of CAD programs: NURBS, and smooth curves through given points. */
import type { Curve } from "./curves.ts";
import { distanceBetween, type ReadonlyVec2 } from "./outline.ts";
import { distanceToSegment } from "./segment.ts";
import { mix } from "./vector.ts";

/** A rational B-spline. It has `controls.length + degree + 1` knots that never fall, and weights above 0. */
export interface Nurbs {
  degree: number;
  controls: readonly ReadonlyVec2[];
  knots: readonly number[];
  weights?: readonly number[];
}

/** However fine the tolerance, the span between two knots is halved at most this often. */
const MAX_HALVINGS = 10;

/** Corners along the curve, from its start to its end, whose edges stray at most about `tolerance` from it. */
export function* nurbsPoints(nurbs: Nurbs, tolerance: number): Iterable<ReadonlyVec2> {
  const { degree, controls, knots } = nurbs;
  let isFirst = true;
  for (let span = degree; span < controls.length; span++) {
    if (knots[span] === knots[span + 1]) continue;
    const at = (t: number): ReadonlyVec2 => deBoor(nurbs, span, t);
    const follow = function* (from: number, to: number, halvings: number): Iterable<ReadonlyVec2> {
      const chord = [at(from), at(to)] as const;
      const strays = (share: number): boolean =>
        distanceToSegment(chord, at(mix(from, to, share))) > tolerance;
      if (halvings === 0 || ![0.5, 0.25, 0.75].some(strays)) return yield chord[1];
      yield* follow(from, (from + to) / 2, halvings - 1);
      yield* follow((from + to) / 2, to, halvings - 1);
    };
    if (isFirst) yield at(knots[span]);
    isFirst = false;
    yield* follow(knots[span], knots[span + 1], MAX_HALVINGS);
  }
}

/** De Boor's algorithm, in homogeneous coordinates. */
function deBoor({ degree, controls, knots, weights }: Nurbs, span: number, t: number): ReadonlyVec2 {
  const first = span - degree;
  const row = controls.slice(first, span + 1).map(([x, y], i) => {
    const weight = weights?.[first + i] ?? 1;
    return [x * weight, y * weight, weight];
  });
  for (let level = 1; level <= degree; level++) {
    for (let i = degree; i >= level; i--) {
      const share = (t - knots[first + i]) / (knots[span + 1 + i - level] - knots[first + i]);
      for (let axis = 0; axis < 3; axis++) row[i][axis] = mix(row[i - 1][axis], row[i][axis], share);
    }
  }
  const [x, y, weight] = row[degree];
  return [x / weight, y / weight];
}

/**
 * The cubic spline through the points, timed by the distances between them, as Bézier curves from the first point
 * on. Neighbouring points must differ. An open end without a given direction is left unbent.
 */
export function splineThrough(
  points: readonly ReadonlyVec2[],
  isClosed: boolean,
  directions: readonly [ReadonlyVec2 | undefined, ReadonlyVec2 | undefined],
): Curve[] {
  const count = points.length;
  const lengths = points.map((point, i) => distanceBetween(point, points[(i + 1) % count]));
  const [alongX, alongY] = [0, 1].map((axis) => {
    const slopes = points.map((point, i) => (points[(i + 1) % count][axis] - point[axis]) / lengths[i]);
    const tangents = new Float64Array(count);
    const solve = (i: number): number => {
      const [before, after] = [(i + count - 1) % count, (i + 1) % count];
      const given = directions[i === 0 ? 0 : 1];
      if (isClosed || (i > 0 && after > 0)) {
        const sum = lengths[i] * (3 * slopes[before] - tangents[before]) +
          lengths[before] * (3 * slopes[i] - tangents[after]);
        return sum / (2 * (lengths[before] + lengths[i]));
      }
      if (given) return given[axis] / Math.hypot(...given);
      return i === 0 ? (3 * slopes[0] - tangents[1]) / 2 : (3 * slopes[before] - tangents[before]) / 2;
    };
    // Each Gauss-Seidel round at least halves the error.
    for (let round = 0; round < 40; round++) for (let i = 0; i < count; i++) tangents[i] = solve(i);
    return tangents;
  });
  const handle = (i: number, reach: number): ReadonlyVec2 => [
    points[i][0] + alongX[i] * reach,
    points[i][1] + alongY[i] * reach,
  ];
  return lengths.slice(0, isClosed ? count : -1).map((length, i) => {
    const next = (i + 1) % count;
    return { to: points[next], controls: [handle(i, length / 3), handle(next, -length / 3)] };
  });
}
