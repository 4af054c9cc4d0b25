import type { Operation } from "../operation.ts";
import { applyPatch } from "../regions/apply_patch.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { type Patch, patchCodec } from "../regions/patch.ts";

export const replaceFacesOperation: Operation<Patch> = deduplicated<Patch>({
  name: "replaceFaces",
  code: 32,
  verb: "replace the faces",
  codec: patchCodec,

  apply: (patch, edit) => applyPatch(edit, patch),
});
