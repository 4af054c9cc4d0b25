/** Puts vertices into edges as corners of the faces on both sides, so that no crack opens. */
import { lerp } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { insertVertex } from "../../mesh/operators/split_edge.ts";
import type { EditContext } from "../context.ts";
import { Fate } from "../lineage.ts";

/** Makes a vertex at `t` on the live edge from `a` to `b`. Faces in `reshaped` are in the journal already. */
export function putIntoEdge(
  edit: EditContext,
  localIndex: number,
  a: number,
  b: number,
  t: number,
  reshaped: Set<number> = new Set(),
): number {
  const { kernel } = edit;
  const halfEdge = kernel.findEdge(a, b);
  if (halfEdge === NONE) throw edit.lostTo(NONE, "one of its edges no longer exists");
  for (const side of [halfEdge, kernel.twin(halfEdge)]) {
    if (side === NONE || reshaped.has(kernel.face(side))) continue;
    kernel.willReshape(kernel.face(side));
    reshaped.add(kernel.face(side));
  }
  const vertex = edit.vertexSlot(localIndex);
  const position = lerp(kernel.position(a), kernel.position(b), t);
  insertVertex(kernel, halfEdge, kernel.origin(halfEdge) === a ? t : 1 - t, position, vertex);
  edit.record(Fate.edgeSplit, [a, b, vertex], t);
  return vertex;
}
