/**
 * Takes edge channels, such as sharp marks, through remeshing. Only the pieces of an edge inherit its values. So an edge
 * that has any keeps its ends, and the new vertices between them are stored as points on it.
 */
import { distance } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { halfEdgesOf } from "../../mesh/traversal.ts";
import type { PatchPoint } from "../patch.ts";
import type { Scratch } from "./scratch.ts";

/** Makes each edge with values a feature with pinned ends. Returns their ends in the copy. */
export function pinEdgesWithValues(scratch: Scratch): [number, number][] {
  const { store, sources } = scratch;
  const edges: [number, number][] = [];
  for (const face of new Set(sources)) {
    const values = face === NONE ? undefined : store.loopAttributes.get(face)?.edges;
    if (!values?.length) continue;
    halfEdgesOf(store, face).forEach((side, i) => {
      if (!values[i]) return;
      const [a, b] = [store.origin(side), store.target(side)].map((end) => scratch.copyOf(end));
      scratch.addFeature(a, b);
      scratch.pinned[a] = scratch.pinned[b] = true;
      edges.push([a, b]);
    });
  }
  return edges;
}

/** The new vertices of the copy that lie on the edges, as points of a patch. */
export function pointsOnEdges(scratch: Scratch, edges: readonly [number, number][]): Map<number, PatchPoint> {
  const { kernel, store, originals, features } = scratch;
  const points = new Map<number, PatchPoint>();
  for (const [a, b] of edges) {
    const edge = [store.vertices.name(originals[a]), store.vertices.name(originals[b])] as const;
    const reach = (vertex: number): number => distance(kernel.position(a), kernel.position(vertex));
    for (const first of features[a]!) {
      const line = [a, first];
      while (line.at(-1)! >= originals.length) {
        line.push([...features[line.at(-1)!]!].find((next) => next !== line.at(-2))!);
      }
      if (line.at(-1) !== b) continue;
      for (const vertex of line.slice(1, -1)) points.set(vertex, { edge, t: reach(vertex) / reach(b) });
    }
  }
  return points;
}
