import { z } from "zod";
import { add, type ReadonlyVec3, type Vec3 } from "../../geometry/vector.ts";
import type { FaceId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import * as inputs from "../../operations/inputs.ts";
import { addCopies, addLayer, loopsOn } from "../regions/offset_shell.ts";
import { type AuthoredRegion, authoredRegionCodec, captureRegion } from "../regions/authored_region.ts";
import { RebasedRegion } from "../regions/rebased_region.ts";
import type { Operation } from "../operation.ts";

/** Copies faces with their vertices and attributes, but not their locks. */
export interface Duplicate {
  /** Names the operation. */
  op: "duplicate";
  /** The faces. */
  faces: readonly FaceId[];
  /** How far the copy lies from them. By default it lies in the same place. */
  offset?: ReadonlyVec3;
}

interface Stored {
  seen: AuthoredRegion;
  offset: Vec3;
}

export const duplicateOperation: Operation<Duplicate, Stored> = {
  name: "duplicate",
  code: 28,
  verb: "duplicate the faces",
  schema: z.strictObject({
    op: z.literal("duplicate"),
    faces: inputs.names,
    offset: inputs.point.optional(),
  }),
  codec: codec.record<Stored>({ seen: authoredRegionCodec, offset: codec.vec3 }),

  prepare: ({ faces, offset = [0, 0, 0] }, author) => (
    { seen: captureRegion(author, author.faces(faces)), offset: [...offset] }
  ),

  apply({ seen, offset }, edit): void {
    const sheet = new RebasedRegion(edit, seen);
    const layer = addLayer(edit, sheet, (node) => add(edit.kernel.position(sheet.nodes[node]), offset));
    addCopies(edit, sheet, (loops) => loopsOn(layer, loops));
  },
};
