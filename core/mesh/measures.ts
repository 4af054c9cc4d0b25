/** Sizes and directions of faces. Sums start at the least id, so replay may use them. */
import {
  add,
  cross,
  distance,
  dot,
  length,
  normalize,
  scale,
  subtract,
  type Vec3,
} from "../geometry/vector.ts";
import type { Store } from "./store.ts";
import { vertexLoops } from "./traversal.ts";

/** The least box along the axes that holds some points. */
export interface Bounds {
  /** The corner with the least coordinates. */
  min: Vec3;
  /** The corner with the greatest coordinates. */
  max: Vec3;
}

export function pointLoops(store: Store, face: number): Vec3[][] {
  return vertexLoops(store, face).map((loop) => loop.map((vertex) => store.position(vertex)));
}

/** Visits the triangles from a face's first corner to each of its edges, with twice their vector area. */
function fan(loops: readonly Vec3[][], visit: (twiceArea: Vec3, from: Vec3, to: Vec3) => void): void {
  const origin = loops[0][0];
  for (const loop of loops) {
    loop.forEach((from, i) => {
      const to = loop[(i + 1) % loop.length];
      if (from !== origin && to !== origin) {
        visit(cross(subtract(from, origin), subtract(to, origin)), from, to);
      }
    });
  }
}

/** Points along the normal, and is as long as the area that the loops enclose seen from there. */
export function vectorArea(loops: readonly Vec3[][]): Vec3 {
  let sum: Vec3 = [0, 0, 0];
  fan(loops, (twiceArea) => sum = add(sum, twiceArea));
  return scale(sum, 0.5);
}

/** The unit normal, or the zero vector for a face without area. */
export function faceNormal(store: Store, face: number): Vec3 {
  return normalize(vectorArea(pointLoops(store, face)));
}

export function faceArea(store: Store, face: number): number {
  return length(vectorArea(pointLoops(store, face)));
}

/** The centre of the face's area; for a face without any, the mean of its outline. */
export function faceCentroid(store: Store, face: number): Vec3 {
  const loops = pointLoops(store, face);
  const origin = loops[0][0];
  const normal = normalize(vectorArea(loops));
  let moment: Vec3 = [0, 0, 0];
  let total = 0;
  fan(loops, (twiceArea, from, to) => {
    const weight = dot(twiceArea, normal);
    moment = add(moment, scale(add(subtract(from, origin), subtract(to, origin)), weight));
    total += weight;
  });
  return total > 0
    ? add(origin, scale(moment, 1 / (3 * total)))
    : scale(loops[0].reduce(add), 1 / loops[0].length);
}

/** The length of the outline and of the holes. */
export function facePerimeter(store: Store, face: number): number {
  let sum = 0;
  for (const loop of pointLoops(store, face)) {
    for (let i = 0; i < loop.length; i++) sum += distance(loop[i], loop[(i + 1) % loop.length]);
  }
  return sum;
}

/** The centre of the circle through three points, or `undefined` if they are in line. */
export function circumcenter([a, b, c]: readonly Vec3[]): Vec3 | undefined {
  const u = subtract(b, a);
  const v = subtract(c, a);
  const normal = cross(u, v);
  const size = 2 * dot(normal, normal);
  if (!(size > 0)) return undefined;
  return add(a, scale(cross(subtract(scale(v, dot(u, u)), scale(u, dot(v, v))), normal), 1 / size));
}

export function boundsOf(store: Store): Bounds | undefined {
  if (store.vertices.liveCount === 0) return undefined;
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (let vertex = 0; vertex < store.vertices.size; vertex++) {
    if (!store.vertices.isLive(vertex)) continue;
    for (let axis = 0; axis < 3; axis++) {
      const value = store.positions.values[vertex * 3 + axis];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  }
  return { min, max };
}

/** The signed volume under the faces, measured from the middle of the bounds so that far-off models keep their digits. */
export function volumeOf(store: Store): number {
  const bounds = boundsOf(store);
  if (!bounds) return 0;
  const middle = scale(add(bounds.min, bounds.max), 0.5);
  let sum = 0;
  for (const face of store.faces.live()) {
    const loops = pointLoops(store, face);
    sum += dot(subtract(loops[0][0], middle), vectorArea(loops));
  }
  return sum / 3;
}
