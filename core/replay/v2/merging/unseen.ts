/** Tells the elements that were on an author's screen from those that were not. */
import type { ElementTable } from "../../../mesh/element_table.ts";
import type { ElementId } from "../../../mesh/ids.ts";
import { type EditContext, FIRST_EXTRA_INDEX } from "../../context.ts";
import { traceVertex } from "../../trace.ts";

/**
 * Whether the author cannot have seen an element. That holds for what an unseen edit made. It also holds for the extra
 * elements of a seen edit, even the author's own, which that edit made only because it was rebased onto unseen work.
 */
export function isUnseen(edit: EditContext, table: ElementTable, slot: number): boolean {
  const id = table.id(slot);
  const step = edit.state.timeline.stepOf(id);
  return !edit.saw(step) || (id.localIndex >= FIRST_EXTRA_INDEX && !edit.sawAllBefore(step));
}

/** The live vertex that a stored id stands for, or NONE. Unlike `EditContext.vertex`, it never refuses. */
export function liveVertex({ state, kernel }: EditContext, id: ElementId): number {
  return traceVertex(state, kernel.vertices.slotOf(id));
}
