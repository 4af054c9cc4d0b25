/** Places on the faces of a mesh, and the frames there. */
import { quat } from "gl-matrix";
import { apply, between, betweenPairs, type Quat, type ReadonlyQuat } from "../geometry/rotation.ts";
import { triangulateLoops } from "../geometry/triangulate.ts";
import {
  add,
  cross,
  distance,
  length,
  normalize,
  type ReadonlyVec3,
  subtract,
  type Vec3,
} from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import { faceNormal } from "../mesh/measures.ts";
import type { Store } from "../mesh/store.ts";
import { vertexLoops } from "../mesh/traversal.ts";
import { blend, flattened, nearestWeights, type Triangle } from "./triangles.ts";

/** A place on a face, as weights of three of its corners. */
export interface SurfacePoint {
  face: number;
  triangle: readonly number[];
  weights: Vec3;
}

/** Where a point lands on a triangle. */
export interface Projection {
  weights: Vec3;
  /** How far the point is from there. */
  gap: number;
  /** How far it is seen along the normal: 0 if it lies over the triangle. */
  miss: number;
}

/** When a point is dropped along a normal, missing a triangle sideways counts this many times as much as height. */
const MISS_WEIGHT = 100;

export function positionsOf(store: Store, vertices: readonly number[]): Vec3[] {
  return vertices.map((vertex) => store.position(vertex));
}

export function positionOf(store: Store, { triangle, weights }: SurfacePoint): Vec3 {
  return blend(positionsOf(store, triangle), weights);
}

function trianglesOf(store: Store, face: number): number[][] {
  const loops = vertexLoops(store, face);
  if (loops.length === 1 && loops[0].length === 3) return loops;
  const corners = loops.flat(), indices = triangulateLoops(loops.map((loop) => positionsOf(store, loop)));
  return Array.from(
    { length: indices.length / 3 },
    (_, i) => indices.slice(3 * i, 3 * i + 3).map((k) => corners[k]),
  );
}

/** Drops a point onto a triangle along a unit normal, or without one, by the shortest way. */
export function projectOntoTriangle(
  triangle: Triangle,
  point: ReadonlyVec3,
  normal?: ReadonlyVec3,
): Projection {
  const flat = normal ? flattened(triangle, point, normal) : triangle, weights = nearestWeights(flat, point);
  const gap = distance(blend(triangle, weights), point);
  return { weights, gap, miss: normal ? distance(blend(flat, weights), point) : 0 };
}

/** Whether one landing is better than another by more than rounding, so that of two equal ones the first stays. */
export function isBetter(projection: Projection, other: Projection | undefined): boolean {
  return !other ||
    projection.gap + MISS_WEIGHT * projection.miss < (other.gap + MISS_WEIGHT * other.miss) * (1 - 1e-9);
}

/** The best landing on any of some faces, which must be in the same order on every peer. */
export function projectOntoFaces(
  store: Store,
  faces: readonly number[],
  point: ReadonlyVec3,
  normal?: ReadonlyVec3,
): (SurfacePoint & Projection) | undefined {
  let best: (SurfacePoint & Projection) | undefined;
  for (const face of faces) {
    for (const triangle of trianglesOf(store, face)) {
      const projection = projectOntoTriangle(positionsOf(store, triangle), point, normal);
      if (isBetter(projection, best)) best = { face, triangle, ...projection };
    }
  }
  return best;
}

/** The faces on the left and on the right of the edge from `a` to `b`, as far as there are any. */
export function facesOnEdge(store: Store, a: number, b: number): number[] {
  return [store.find(a, b), store.find(b, a)].filter((halfEdge) => halfEdge !== NONE)
    .map((halfEdge) => store.face(halfEdge));
}

/** Whether a place lies on an edge that has only one face. */
export function isOnBoundary(store: Store, { triangle, weights }: SurfacePoint): boolean {
  const ends = triangle.filter((_, i) => weights[i] > 1e-9);
  if (ends.length === 1) return store.onBoundary(ends[0]);
  return ends.length === 2 && facesOnEdge(store, ends[0], ends[1]).length === 1;
}

/** The unit mean of the normals of faces, or the zero vector. */
export function meanNormal(store: Store, faces: readonly number[]): Vec3 {
  return normalize(faces.reduce<Vec3>((sum, face) => add(sum, faceNormal(store, face)), [0, 0, 0]));
}

export function normalOf([a, b, c]: Triangle): Vec3 {
  return normalize(cross(subtract(b, a), subtract(c, a)));
}

/**
 * The rotation that takes Z to a normal and X towards a tangent. Where either says nothing, the `earlier` rotation
 * fills in. The result has the sign that is nearer to that, too.
 */
export function rotationAt(
  normal: ReadonlyVec3,
  tangent: ReadonlyVec3 | undefined,
  earlier: ReadonlyQuat,
): Quat {
  if (length(normal) === 0) return [...earlier];
  const rotation = tangent && length(cross(normal, normalize(tangent))) > 1e-6
    ? betweenPairs([[0, 0, 1], [1, 0, 0]], [normal, tangent])
    : quat.multiply([0, 0, 0, 1], between(apply(earlier, [0, 0, 1]), normal), earlier) as Quat;
  const sign = quat.dot(rotation, earlier) < 0 ? -1 : 1;
  return rotation.map((part) => part * sign + 0) as Quat;
}
