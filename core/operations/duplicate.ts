import { z } from "zod";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { FaceId } from "../mesh/ids.ts";
import { duplicateOperation, type StoredDuplicate } from "../replay/v1/duplicate.ts";
import { duplicate } from "../replay/v2/selections.ts";
import * as inputs from "./inputs.ts";
import { captureBeside, captureRegion } from "./planning/capture.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/** Copies faces with their vertices and attributes, but not their locks. */
export interface Duplicate {
  /** Names the operation. */
  op: "duplicate";
  /** The faces. */
  faces: readonly FaceId[];
  /** How far the copy lies from them. By default it lies in the same place. */
  offset?: ReadonlyVec3;
}

export const duplicateTool: Tool<Duplicate> = toolFor<Duplicate, StoredDuplicate>(duplicateOperation, {
  schema: z.strictObject({
    op: z.literal("duplicate"),
    faces: inputs.names,
    offset: inputs.point.optional(),
  }),

  plan: ({ faces, offset = [0, 0, 0] }, author) => (
    { seen: captureRegion(author, author.faces(faces)), offset: [...offset] }
  ),

  upgrade: (stored, author) => planOf(duplicate, { ...stored, beside: captureBeside(author, stored.seen) }),
});
