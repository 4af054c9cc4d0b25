import type { Operation } from "../operation.ts";
import { applyPatch } from "../regions/apply_patch.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { type Patch, patchCodec } from "../regions/patch.ts";

export const subdivideOperation: Operation<Patch> = deduplicated<Patch>({
  name: "subdivide",
  code: 34,
  verb: "subdivide the faces",
  codec: patchCodec,

  apply: (patch, edit) => applyPatch(edit, patch),
});
