import { NONE } from "../mesh/element_table.ts";
import { vertexLoops } from "../mesh/traversal.ts";
import type { EditContext } from "./context.ts";
import { Fate } from "./lineage.ts";

/** Takes live faces out of the mesh, and returns their loops for {@linkcode discardUnused}. The caller records their fates. */
export function liftFaces({ kernel }: EditContext, faces: readonly number[]): number[][] {
  const loops = faces.flatMap((face) => vertexLoops(kernel, face));
  for (const face of faces) kernel.removeFace(face);
  return loops;
}

/** Records the end of those edges of the loops that no face uses any more, and removes the vertices that none does. */
export function discardUnused(edit: EditContext, loops: readonly (readonly number[])[]): void {
  const { kernel } = edit;
  for (const vertex of loops.flat()) {
    if (kernel.vertices.isLive(vertex) && kernel.vertices.first(vertex) === NONE) discardVertex(edit, vertex);
  }
  for (const loop of loops) loop.forEach((a, i) => endEdge(edit, a, loop[(i + 1) % loop.length]));
}

/** Removes an isolated vertex for good. */
export function discardVertex(edit: EditContext, vertex: number): void {
  edit.kernel.removeVertex(vertex);
  edit.record(Fate.vertexRemoved, [vertex]);
}

/**
 * Records that an edge was removed. No record is needed if the edge still exists, if this edit has already
 * recorded its fate, or if it has no record and one of its vertices is gone.
 */
function endEdge(edit: EditContext, a: number, b: number): void {
  const { kernel, lineage } = edit.state;
  if (kernel.findEdge(a, b) !== NONE) return;
  const record = lineage.edgeFate(a, b);
  const untold = record === NONE
    ? kernel.vertices.isLive(a) && kernel.vertices.isLive(b)
    : lineage.step(record) < edit.step;
  if (untold) edit.record(Fate.edgeRemoved, [a, b]);
}

/** Removes live faces for good, with the edges and vertices that they leave unused. */
export function discardFaces(edit: EditContext, faces: readonly number[]): void {
  const loops = liftFaces(edit, faces);
  for (const face of faces) edit.replaceFace(face, []);
  discardUnused(edit, loops);
}
