/** What lies around a vertex. */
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
import { NONE } from "./element_table.ts";
import { faceNormal } from "./measures.ts";
import type { Store } from "./store.ts";
import { outgoing } from "./traversal.ts";

/** The neighbours and faces of a vertex, counter-clockwise. Each open fan runs from one boundary edge to the other. */
export function ringOf(store: Store, vertex: number): { vertices: number[]; faces: number[] } {
  const leaving = outgoing(store, vertex);
  const open = leaving.filter((out) => store.twin(out) === NONE);
  const vertices: number[] = [];
  const faces: number[] = [];
  for (const first of open.length > 0 ? open : leaving.slice(0, 1)) {
    let out = first;
    do {
      vertices.push(store.target(out));
      faces.push(store.face(out));
      const arriving = store.previous(out);
      out = store.twin(arriving);
      if (out === NONE) vertices.push(store.origin(arriving));
    } while (out !== NONE && out !== first);
  }
  return { vertices, faces };
}

/** Without trigonometry, so that every engine gives the same bits: halve the angle until a short series is exact. */
function angleBetween(one: Vec3, other: Vec3): number {
  const chord = distance(normalize(one), normalize(other));
  let tangent = chord / (2 + length(add(normalize(one), normalize(other))));
  for (let i = 0; i < 8; i++) tangent /= 1 + Math.sqrt(1 + tangent * tangent);
  const squared = tangent * tangent;
  return 1024 * tangent * (1 - squared / 3 + squared * squared / 5);
}

/** The mean of the faces' normals, each weighted by its angle at the vertex. */
export function vertexNormal(store: Store, vertex: number): Vec3 {
  const position = store.position(vertex);
  let sum: Vec3 = [0, 0, 0];
  for (const out of outgoing(store, vertex)) {
    const normal = faceNormal(store, store.face(out));
    const ahead = subtract(store.position(store.target(out)), position);
    const behind = subtract(store.position(store.origin(store.previous(out))), position);
    const turn = cross(ahead, behind);
    const angle = angleBetween(ahead, behind);
    sum = add(sum, scale(normal, dot(turn, normal) < 0 ? 2 * Math.PI - angle : angle));
  }
  return normalize(sum);
}
