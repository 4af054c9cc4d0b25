/** Points within triangles in space, as weights of the corners. */
import { turn } from "../geometry/outline.ts";
import { pointOnSegment } from "../geometry/segment.ts";
import {
  add,
  cross,
  distance,
  dot,
  type ReadonlyVec3,
  scale,
  subtract,
  type Vec2,
  type Vec3,
} from "../geometry/vector.ts";

export type Triangle = readonly ReadonlyVec3[];

export function blend([a, b, c]: Triangle, [u, v, w]: ReadonlyVec3): Vec3 {
  return [a[0] * u + b[0] * v + c[0] * w, a[1] * u + b[1] * v + c[1] * w, a[2] * u + b[2] * v + c[2] * w];
}

export function meanOf(points: readonly ReadonlyVec3[]): Vec3 {
  return scale(points.reduce<Vec3>(add, [0, 0, 0]), 1 / points.length);
}

/** The weights, which sum to zero, of a direction's part in the plane of a triangle; `undefined` if that has no area. */
export function directionWeights([a, b, c]: Triangle, direction: ReadonlyVec3): Vec3 | undefined {
  const ab = subtract(b, a), ac = subtract(c, a), normal = cross(ab, ac), size = dot(normal, normal);
  if (!(size > 1e-20 * (dot(ab, ab) + dot(ac, ac)) ** 2)) return undefined;
  const v = dot(cross(direction, ac), normal) / size, w = dot(cross(ab, direction), normal) / size;
  return [-v - w, v, w];
}

/** The weights of a point dropped onto the plane of a triangle; `undefined` if that has no area. */
export function pointWeights(triangle: Triangle, point: ReadonlyVec3): Vec3 | undefined {
  const weights = directionWeights(triangle, subtract(point, triangle[0]));
  return weights && [weights[0] + 1, weights[1], weights[2]];
}

/** How far from `a` to `b`, between 0 and 1, the segment comes nearest to a point. */
export function shareAlong(a: ReadonlyVec3, b: ReadonlyVec3, point: ReadonlyVec3): number {
  const span = subtract(b, a), t = dot(subtract(point, a), span) / dot(span, span);
  return t > 0 ? Math.min(t, 1) : 0;
}

/** The weights of the place in a triangle that is nearest to a point. */
export function nearestWeights(triangle: Triangle, point: ReadonlyVec3): Vec3 {
  const within = pointWeights(triangle, point);
  if (within?.every((weight) => weight >= 0)) return within;
  let nearest: Vec3 = [1, 0, 0], least = Infinity;
  for (let i = 0; i < 3; i++) {
    const next = (i + 1) % 3, t = shareAlong(triangle[i], triangle[next], point), weights: Vec3 = [0, 0, 0];
    weights[i] = 1 - t;
    weights[next] = t;
    const gap = distance(blend(triangle, weights), point);
    if (gap < least) [nearest, least] = [weights, gap];
  }
  return nearest;
}

/** A triangle pressed along a unit normal into the plane through a point. */
export function flattened(triangle: Triangle, point: ReadonlyVec3, normal: ReadonlyVec3): Triangle {
  return triangle.map((corner) => subtract(corner, scale(normal, dot(subtract(corner, point), normal))));
}

/** The area that two counter-clockwise triangles in the plane share. */
export function sharedArea(subject: readonly Vec2[], window: readonly Vec2[]): number {
  let polygon = subject;
  for (let i = 0; i < 3; i++) {
    const sides = polygon.map((point) => turn(window[i], window[(i + 1) % 3], point)), kept: Vec2[] = [];
    for (let k = 0; k < polygon.length; k++) {
      const next = (k + 1) % polygon.length;
      if (sides[k] >= 0) kept.push(polygon[k]);
      if (sides[k] * sides[next] < 0) {
        kept.push(pointOnSegment([polygon[k], polygon[next]], sides[k] / (sides[k] - sides[next])));
      }
    }
    polygon = kept;
  }
  let twice = 0;
  for (let k = 2; k < polygon.length; k++) twice += turn(polygon[0], polygon[k - 1], polygon[k]);
  return Math.max(twice / 2, 0);
}
