import { NONE } from "../../mesh/element_table.ts";
import type { Store } from "../../mesh/store.ts";
import type { Operation } from "../operation.ts";
import { applyPatch } from "../regions/apply_patch.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { type Patch, patchCodec } from "../regions/patch.ts";
import { stepOfRecord } from "../trace.ts";

export const triangulateOperation: Operation<Patch> = deduplicated<Patch>({
  name: "triangulate",
  code: 33,
  verb: "triangulate the faces",
  codec: patchCodec,

  apply(patch, edit): void {
    const { state, kernel } = edit;
    applyPatch(edit, patch, ({ slots, pieces }, face) => {
      const done = pieces[face].length > 1 && pieces[face].every((piece) => isTriangle(kernel, piece));
      if (done) edit.share(stepOfRecord(state, kernel.faces.fate(slots[face])));
      return done;
    });
  },
});

export function isTriangle(store: Store, face: number): boolean {
  return store.apex(store.faces.first(face)) !== NONE;
}
