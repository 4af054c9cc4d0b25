import { z } from "zod";
import { triangulateLoops } from "../../geometry/triangulate.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { FaceId } from "../../mesh/ids.ts";
import { pointLoops } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Store } from "../../mesh/store.ts";
import { cornerLoops } from "../../mesh/traversal.ts";
import * as inputs from "../../operations/inputs.ts";
import { applyPatch } from "../regions/apply_patch.ts";
import { type Patch, patchCodec } from "../regions/patch.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { captureRegion } from "../regions/authored_region.ts";
import type { Operation } from "../operation.ts";
import { stepOfRecord } from "../trace.ts";

/** Cuts faces into triangles between their own corners. Those that are triangles already stay as they are. */
export interface Triangulate {
  /** Names the operation. */
  op: "triangulate";
  /** The faces. */
  faces: readonly FaceId[];
}

export const triangulateOperation: Operation<Triangulate, Patch> = deduplicated<Triangulate, Patch>({
  name: "triangulate",
  code: 33,
  verb: "triangulate the faces",
  schema: z.strictObject({ op: z.literal("triangulate"), faces: inputs.names }),
  codec: patchCodec,

  prepare(input, author): Patch {
    const { kernel } = author, faces = author.faces(input.faces).filter((face) => !isTriangle(kernel, face));
    if (faces.length === 0) throw new Refusal("nothing-to-do", "they are triangles already");
    const seen = captureRegion(author, faces);
    const parts = faces.map((face, i) => {
      const entries = seen.faces[i].loops.flat(), triangles = triangulateLoops(pointLoops(kernel, face));
      const corners = cornerLoops(kernel, face).flat().map(({ uv }, k) => ({ point: entries[k], uv }));
      return Array.from({ length: triangles.length / 3 }, (_, k) => (
        { loops: [triangles.slice(3 * k, 3 * k + 3).map((corner) => corners[corner])] }
      ));
    });
    return { seen, points: [], parts };
  },

  apply(patch, edit): void {
    const { state, kernel } = edit;
    applyPatch(edit, patch, ({ slots, pieces }, face) => {
      const done = pieces[face].length > 1 && pieces[face].every((piece) => isTriangle(kernel, piece));
      if (done) edit.share(stepOfRecord(state, kernel.faces.fate(slots[face])));
      return done;
    });
  },
});

function isTriangle(store: Store, face: number): boolean {
  return store.apex(store.faces.first(face)) !== NONE;
}
