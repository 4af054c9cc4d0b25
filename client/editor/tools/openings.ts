import type { Edge, Mesh, VertexId } from "../../../core/mod.ts";
import { edgeKey } from "../elements.ts";

/** Cuts a boundary that passes a vertex twice into loops that do not, since each is an opening of its own. */
function simpleLoops(boundary: VertexId[]): VertexId[][] {
  const loops: VertexId[][] = [];
  const path: VertexId[] = [];
  const places = new Map<VertexId, number>();
  for (const vertex of boundary) {
    if (places.has(vertex)) {
      loops.push(path.splice(places.get(vertex)!));
      for (const passed of loops.at(-1)!) places.delete(passed);
    }
    places.set(vertex, path.push(vertex) - 1);
  }
  return [...loops, path];
}

/** Each opening that has any of the edges on its rim: one such edge, and whether all of its rim is among them. */
export function openingsAt(mesh: Mesh, edges: Edge[]): { edge: Edge; isWhole: boolean }[] {
  const wanted = new Set(edges.filter((edge) => mesh.isBoundaryEdge(edge)).map((edge) => edgeKey(...edge)));
  if (wanted.size === 0) return [];
  return mesh.boundaryLoops().flatMap(simpleLoops).flatMap((loop) => {
    const found = loop.map((from, index): Edge => [from, loop[(index + 1) % loop.length]])
      .filter((edge) => wanted.has(edgeKey(...edge)));
    return found.length > 0 ? [{ edge: found[0], isWhole: found.length === loop.length }] : [];
  });
}
