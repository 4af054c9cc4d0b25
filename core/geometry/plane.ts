/**
 * Planes in space, and frames that map between a plane and 2D. Everything here keeps to `+ - * /` and
 * `Math.sqrt`, so it gives the same bits in every engine for the same points in the same order.
 */
import type { ReadonlyVec2 } from "./outline.ts";
import {
  add,
  cross,
  dot,
  length,
  lerp,
  normalize,
  type ReadonlyVec3,
  scale,
  subtract,
  type Vec2,
  type Vec3,
} from "./vector.ts";

/** A plane in space. Its front is the side that the normal points to. */
export interface Plane {
  /** Any point on the plane. */
  point: ReadonlyVec3;
  /** At right angles to the plane; of any length but zero. */
  normal: ReadonlyVec3;
}

/** A plane with 2D coordinates whose origin is `point`. Seen from the front, x runs right and y up. */
export interface PlaneFrame extends Plane {
  /** The unit direction of 2D x. */
  xAxis: ReadonlyVec3;
  /** The unit direction of 2D y. */
  yAxis: ReadonlyVec3;
}

/** Points whose spread across their main direction is below this share of it (squared) count as a line. */
const LINE_LIKE = 1e-14;

/** The normal of a loop, as long as its area is large. It faces the side that sees it counter-clockwise. */
export function areaVector(loop: readonly ReadonlyVec3[]): Vec3 {
  let sum: Vec3 = [0, 0, 0];
  for (let i = 2; i < loop.length; i++) {
    sum = add(sum, cross(subtract(loop[i - 1], loop[0]), subtract(loop[i], loop[0])));
  }
  return scale(sum, 0.5);
}

/**
 * The least-squares plane through the points' mean, or `undefined` when they lie on one line. Its unit normal
 * faces the side from which the points, taken as a loop, run counter-clockwise.
 */
export function fitPlane(points: readonly ReadonlyVec3[]): Plane | undefined {
  if (points.length < 3) return undefined;
  const offsets = points.map((point) => subtract(point, points[0]));
  const mean = scale(offsets.reduce(add), 1 / points.length);
  const spread: Vec3[] = [[0, 0, 0], [0, 0, 0], [0, 0, 0]];
  for (const offset of offsets) {
    const d = subtract(offset, mean);
    for (let row = 0; row < 3; row++) spread[row] = add(spread[row], scale(d, d[row]));
  }
  const [least, middle, most] = eigenpairs(spread);
  if (!(middle.value > LINE_LIKE * most.value)) return undefined;
  const facing = dot(least.vector, areaVector(points)) < 0 ? subtract([0, 0, 0], least.vector) : least.vector;
  return { point: add(points[0], mean), normal: normalize(facing) };
}

/** Jacobi's method on a symmetric 3x3 matrix, which it overwrites. The least eigenvalue comes first. */
function eigenpairs(matrix: Vec3[]): { value: number; vector: Vec3 }[] {
  const vectors: Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  for (let sweep = 0; sweep < 8; sweep++) {
    for (const [p, q] of [[0, 1], [0, 2], [1, 2]]) {
      if (matrix[p][q] === 0) continue;
      const theta = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
      const tangent = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
      const cosine = 1 / Math.sqrt(tangent * tangent + 1), sine = tangent * cosine;
      for (const rows of [matrix, vectors]) {
        [rows[p], rows[q]] = [
          subtract(scale(rows[p], cosine), scale(rows[q], sine)),
          add(scale(rows[p], sine), scale(rows[q], cosine)),
        ];
      }
      for (const row of matrix) {
        [row[p], row[q]] = [row[p] * cosine - row[q] * sine, row[p] * sine + row[q] * cosine];
      }
      matrix[p][q] = matrix[q][p] = 0;
    }
  }
  return vectors.map((vector, i) => ({ value: matrix[i][i], vector })).sort((a, b) => a.value - b.value);
}

/** How far a point lies in front of a plane; negative behind it. */
export function heightAbove(plane: Plane, point: ReadonlyVec3): number {
  return dot(subtract(point, plane.point), plane.normal) / length(plane.normal);
}

/** The greatest distance of any of the points from their best-fit plane: 0 when they are flat. */
export function planarity(points: readonly ReadonlyVec3[]): number {
  const plane = fitPlane(points);
  if (plane === undefined) return 0;
  return points.reduce((most, point) => Math.max(most, Math.abs(heightAbove(plane, point))), 0);
}

/**
 * Whether the points lie within `tolerance` of their best-fit plane. The default is a hundred-thousandth of
 * their extent, which lets through the rounding of a file that stores 32-bit floats.
 */
export function isPlanar(
  points: readonly ReadonlyVec3[],
  tolerance: number = 1e-5 * extentOf(points),
): boolean {
  return planarity(points) <= tolerance;
}

/** The diagonal of the box around the points. */
export function extentOf(points: readonly ReadonlyVec3[]): number {
  if (points.length === 0) return 0;
  const min: Vec3 = [...points[0]], max: Vec3 = [...points[0]];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], point[axis]);
      max[axis] = Math.max(max[axis], point[axis]);
    }
  }
  return length(subtract(max, min));
}

/**
 * Gives a plane 2D coordinates, with x as near to `xDirection` as the plane allows. Without one, 2D y is as near
 * as it can be to +Z on a wall and to +Y on a floor or ceiling, so that the XY plane maps to itself.
 *
 * Throws a `RangeError` when the plane is not finite, its normal is zero, or `xDirection` lies along it.
 */
// Replay judges insets and holes in this frame, so its results must never change, not even in the last bit.
export function frameOf(plane: Plane, xDirection?: ReadonlyVec3): PlaneFrame {
  const normal = normalize(plane.normal);
  if (!(length(normal) > 0) || !Number.isFinite(length(plane.point))) {
    throw new RangeError(
      "A plane needs a finite point and a normal that is not zero, of three numbers each.",
    );
  }
  const along = normalize(xDirection ?? cross(Math.abs(normal[2]) > 0.9 ? [0, 1, 0] : [0, 0, 1], normal));
  const across = cross(normal, along);
  if (!(length(across) > 1e-9)) {
    throw new RangeError("The x direction must not lie along the plane's normal.");
  }
  const yAxis = normalize(across);
  return { point: plane.point, normal, xAxis: cross(yAxis, normal), yAxis };
}

/** The 2D coordinates of a point, dropped at right angles onto the frame's plane. */
export function toPlane(frame: PlaneFrame, point: ReadonlyVec3): Vec2 {
  const offset = subtract(point, frame.point);
  return [dot(offset, frame.xAxis), dot(offset, frame.yAxis)];
}

/** The point in space at the frame's 2D coordinates. */
export function toSpace(frame: PlaneFrame, point: ReadonlyVec2): Vec3 {
  return add(frame.point, add(scale(frame.xAxis, point[0]), scale(frame.yAxis, point[1])));
}

/** Where a loop in space passes through a plane. */
export interface PlaneCrossing {
  /** The point on the plane. */
  point: Vec3;
  /** The edge that crosses, named by the corner it starts at. */
  edge: number;
  /** Whether the loop passes from behind the plane to its front. */
  rising: boolean;
}

/**
 * Where a closed loop passes through a plane, in the loop's order. A corner within `tolerance` of the plane counts
 * as in front, so the crossings alternate. Two faces that share an edge get the very same point on it.
 */
export function intersectPlane(
  loop: readonly ReadonlyVec3[],
  plane: Plane,
  tolerance: number = 0,
): PlaneCrossing[] {
  const heights = loop.map((point) => heightAbove(plane, point));
  const crossings: PlaneCrossing[] = [];
  for (let edge = 0; edge < loop.length; edge++) {
    const next = (edge + 1) % loop.length;
    const rising = heights[edge] < -tolerance;
    if (rising === heights[next] < -tolerance) continue;
    const behind = rising ? edge : next, front = rising ? next : edge;
    const t = heights[front] <= tolerance ? 1 : heights[behind] / (heights[behind] - heights[front]);
    crossings.push({ point: lerp(loop[behind], loop[front], t), edge, rising });
  }
  return crossings;
}
