import { z } from "zod";
import { signedArea } from "../../geometry/outline.ts";
import { isSimple } from "../../geometry/outline_queries.ts";
import type { ReadonlyVec3 } from "../../geometry/vector.ts";
import type { FaceId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import * as inputs from "../../operations/inputs.ts";
import { FlatFace } from "../../operations/planning/flat_face.ts";
import { cutInteriorHoles, type InteriorHoles, interiorHolesCodec } from "../regions/interior_holes.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import type { Operation } from "../operation.ts";

/** Cuts a hole inside a flat face, which keeps its id. The result lists the face and the vertices of the rim. */
export interface CutHole {
  /** Names the operation. */
  op: "cutHole";
  /** The face. */
  face: FaceId;
  /** The corners of the hole, either way round. They are dropped onto the plane of the face. */
  outline: readonly ReadonlyVec3[];
}

export const cutHoleOperation: Operation<CutHole, InteriorHoles> = deduplicated<CutHole, InteriorHoles>({
  name: "cutHole",
  code: 30,
  verb: "cut the hole",
  schema: z.strictObject({
    op: z.literal("cutHole"),
    face: inputs.name,
    outline: z.array(inputs.point).min(3),
  }),
  codec: interiorHolesCodec,

  prepare({ face, outline }, author): InteriorHoles {
    const flat = new FlatFace(author, author.face(face), [0, 0, 0]), hole = flat.flatten(outline);
    if (!isSimple(hole)) throw new Refusal("degenerate", "its outline touches or crosses itself");
    return flat.interiorHoles([signedArea(hole) < 0 ? hole : hole.toReversed()], []);
  },

  apply: (stored, edit) => cutInteriorHoles(edit, stored),
});
