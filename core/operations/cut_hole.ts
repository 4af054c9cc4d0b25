import { z } from "zod";
import { type Outline, signedArea } from "../geometry/outline.ts";
import { isSimple } from "../geometry/outline_queries.ts";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { FaceId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import type { InteriorHoles } from "../replay/regions/interior_holes.ts";
import { cutHoleOperation } from "../replay/v1/cut_hole.ts";
import type { Authoring } from "./authoring.ts";
import * as inputs from "./inputs.ts";
import { FlatFace } from "./planning/flat_face.ts";
import { type CutDepth, cutDepthShape, withDepth } from "./solids/deep_cut.ts";
import { type Tool, toolFor } from "./tool.ts";

/**
 * Cuts a hole inside a flat face, which keeps its id. The result lists the face and the vertices of the rim. With
 * `through` or a `depth`, the hole goes on into the solid, and may cross the face's edges.
 */
export interface CutHole extends CutDepth {
  /** Names the operation. */
  op: "cutHole";
  /** The face. */
  face: FaceId;
  /** The corners of the hole, either way round. They are dropped onto the plane of the face. */
  outline: readonly ReadonlyVec3[];
}

function draw({ face, outline }: CutHole, author: Authoring): { flat: FlatFace; hole: Outline } {
  const flat = new FlatFace(author, author.face(face), [0, 0, 0]);
  const hole = flat.flatten(outline);
  if (!isSimple(hole)) throw new Refusal("degenerate", "its outline touches or crosses itself");
  return { flat, hole };
}

const flatCut: Tool<CutHole> = toolFor(cutHoleOperation, {
  schema: z.strictObject({
    op: z.literal("cutHole"),
    face: inputs.name,
    outline: z.array(inputs.point).min(3),
    ...cutDepthShape,
  }),

  plan(input, author): InteriorHoles {
    const { flat, hole } = draw(input, author);
    return flat.interiorHoles([signedArea(hole) < 0 ? hole : hole.toReversed()], []);
  },
});

export const cutHoleTool: Tool<CutHole> = withDepth(flatCut, (input, author) => {
  const { flat, hole } = draw(input, author);
  return { flat, cuts: [{ outline: hole, holes: [] }] };
});
