import type { Codec } from "../codec.ts";
import type { Operation } from "../operation.ts";
import { applyPatch } from "../regions/apply_patch.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { cutInteriorHoles, type InteriorHoles, interiorHolesCodec } from "../regions/interior_holes.ts";
import { type Patch, patchCodec } from "../regions/patch.ts";

/** Holes, if the face's own loops stay whole, and otherwise new faces. */
export type StoredCutOut = InteriorHoles | Patch;

const storedCodec: Codec<StoredCutOut> = {
  write(writer, stored): void {
    writer.flag("parts" in stored);
    if ("parts" in stored) patchCodec.write(writer, stored);
    else interiorHolesCodec.write(writer, stored);
  },
  read: (reader) => (reader.flag() ? patchCodec : interiorHolesCodec).read(reader),
};

export const cutOutOperation: Operation<StoredCutOut> = deduplicated<StoredCutOut>({
  name: "cutOut",
  code: 31,
  verb: "cut out the drawing",
  codec: storedCodec,

  apply: (stored, edit) => "parts" in stored ? applyPatch(edit, stored) : cutInteriorHoles(edit, stored),
});
