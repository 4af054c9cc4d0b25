/**
 * A plate is a thickened face: a front, a back and walls. These records let an edit whose author saw a flat
 * face find out that a peer has thickened it, so that the edit does not leave the plate open.
 */
import { NONE } from "../../mesh/element_table.ts";
import type { EditContext } from "../context.ts";
import { Fate } from "../lineage.ts";
import { traceFaces } from "../trace.ts";

/** Records that `back` is the other face of the plate whose front is `front`. */
export function recordBack(edit: EditContext, front: number, back: number): void {
  edit.recordFace(Fate.faceChanged, [front, back]);
}

/** What is left of the backs that live faces were given by an edit that the author had not seen, in id order. */
export function unseenBacks(edit: EditContext, fronts: Iterable<number>): number[] {
  const { state, kernel } = edit;
  const { lineage } = state;
  const backs = [...fronts].map((face) => kernel.faces.fate(face)).flatMap((record) =>
    record !== NONE && lineage.kind(record) === Fate.faceChanged && !edit.saw(lineage.step(record))
      ? lineage.read(record).faces.slice(1)
      : []
  );
  return kernel.faces.ordered(traceFaces(state, backs).faces);
}
