import { z } from "zod";
import { signedArea } from "../geometry/outline.ts";
import { isSimple } from "../geometry/outline_queries.ts";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { FaceId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import type { InteriorHoles } from "../replay/regions/interior_holes.ts";
import { cutHoleOperation } from "../replay/v1/cut_hole.ts";
import * as inputs from "./inputs.ts";
import { FlatFace } from "./planning/flat_face.ts";
import { type Tool, toolFor } from "./tool.ts";

/** Cuts a hole inside a flat face, which keeps its id. The result lists the face and the vertices of the rim. */
export interface CutHole {
  /** Names the operation. */
  op: "cutHole";
  /** The face. */
  face: FaceId;
  /** The corners of the hole, either way round. They are dropped onto the plane of the face. */
  outline: readonly ReadonlyVec3[];
}

export const cutHoleTool: Tool<CutHole> = toolFor(cutHoleOperation, {
  schema: z.strictObject({
    op: z.literal("cutHole"),
    face: inputs.name,
    outline: z.array(inputs.point).min(3),
  }),

  plan({ face, outline }, author): InteriorHoles {
    const flat = new FlatFace(author, author.face(face), [0, 0, 0]);
    const hole = flat.flatten(outline);
    if (!isSimple(hole)) throw new Refusal("degenerate", "its outline touches or crosses itself");
    return flat.interiorHoles([signedArea(hole) < 0 ? hole : hole.toReversed()], []);
  },
});
