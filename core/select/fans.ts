/** The small things that selection queries and tools share. */
import { cross, dot, length, type ReadonlyVec3 } from "../geometry/vector.ts";
import type { Edge, VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";

/** The same for an edge from either end. */
export function edgeKey([from, to]: Edge): string {
  return from < to ? `${from} ${to}` : `${to} ${from}`;
}

export function reversed([from, to]: Edge): Edge {
  return [to, from];
}

/** From 0 to π. */
export function angleBetween(a: ReadonlyVec3, b: ReadonlyVec3): number {
  return Math.atan2(length(cross(a, b)), dot(a, b));
}

/**
 * The far ends of the edges in one fan of faces, counter-clockwise round the start of `edge`. A closed fan begins
 * at `edge`, and an open one at the boundary.
 */
export function fanAt(mesh: Mesh, [vertex, first]: Edge): VertexId[] {
  const fan = [first];
  for (let edge = mesh.previous([vertex, first]); edge; edge = mesh.previous(reversed(edge))) {
    if (edge[0] === first) return fan;
    fan.push(edge[0]);
  }
  for (let edge = mesh.next([first, vertex]); edge; edge = mesh.next(reversed(edge))) fan.unshift(edge[1]);
  return fan;
}
