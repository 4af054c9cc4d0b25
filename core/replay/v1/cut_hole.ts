import type { Operation } from "../operation.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { cutInteriorHoles, type InteriorHoles, interiorHolesCodec } from "../regions/interior_holes.ts";

export const cutHoleOperation: Operation<InteriorHoles> = deduplicated<InteriorHoles>({
  name: "cutHole",
  code: 30,
  verb: "cut the hole",
  codec: interiorHolesCodec,

  apply: (stored, edit) => cutInteriorHoles(edit, stored),
});
