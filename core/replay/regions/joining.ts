import { add, dot, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { vectorArea } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Corner } from "../../mesh/store.ts";
import { halfEdgesOf } from "../../mesh/traversal.ts";
import type { EditContext } from "../context.ts";
import { discardUnused, liftFaces } from "../discard.ts";
import { recordSuccession } from "./faces.ts";

/**
 * Replaces faces that hang together, given in id order, by one with the style of the first. Every edge between them
 * goes, and so does every vertex that has no other.
 */
export function joinFaces(edit: EditContext, faces: readonly number[], localIndex: number): number {
  const { kernel } = edit;
  const joined = new Set(faces);
  const leaving = new Map<number, number>();
  for (const halfEdge of faces.flatMap((face) => halfEdgesOf(kernel, face))) {
    const twin = kernel.twin(halfEdge);
    if (twin !== NONE && joined.has(kernel.face(twin))) continue;
    if (leaving.has(kernel.origin(halfEdge))) {
      throw new Refusal("repeated-vertex", "the joined face would touch itself at a corner");
    }
    leaving.set(kernel.origin(halfEdge), halfEdge);
  }
  const loops: Corner[][] = [];
  for (const first of leaving.values()) {
    const loop: Corner[] = [];
    for (let at: number | undefined = first; at !== undefined; at = leaving.get(kernel.target(at))) {
      loop.push(kernel.corner(at));
      leaving.delete(kernel.origin(at));
    }
    loops.push(loop);
  }
  if (loops.length === 0) throw new Refusal("degenerate", "the joined face would have no outline");

  // Seen from the front, only the outline runs counter-clockwise.
  const areas = loops.map((loop) => vectorArea([loop.map(({ vertex }) => kernel.position(vertex))]));
  const front: Vec3 = areas.reduce(add);
  const outlines = loops.filter((_, i) => dot(areas[i], front) > 0);
  if (loops.length > 1 && outlines.length !== 1) {
    throw new Refusal("not-flat", "the joined face would wrap round like a tube");
  }
  const outline = outlines[0] ?? loops[0];
  const style = kernel.style(faces[0]);
  const oldLoops = liftFaces(edit, faces);
  const face = edit.makeFace(localIndex, [outline, ...loops.filter((loop) => loop !== outline)], style);
  recordSuccession(edit, faces, [face]);
  discardUnused(edit, oldLoops);
  return face;
}
