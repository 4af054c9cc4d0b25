import { z } from "zod";
import { add, scale } from "../geometry/vector.ts";
import type { FaceId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import * as inputs from "./inputs.ts";
import { isStarShaped } from "./planning/convex_pieces.ts";
import { drawingTool } from "./planning/drawing_tool.ts";
import type { Tool } from "./tool.ts";

/** Makes each face a fan of triangles round a new vertex at its centroid. */
export interface Poke {
  /** Names the operation. */
  op: "poke";
  /** The faces. */
  faces: readonly FaceId[];
  /** How far the new vertex is lifted along the face's normal. 0 by default. */
  offset?: number;
}

export const pokeTool: Tool<Poke> = drawingTool<Poke>(
  "poke",
  "poke the faces",
  z.strictObject({ op: z.literal("poke"), faces: inputs.names, offset: z.number().optional() }),
  ({ faces, offset = 0 }, draft) => {
    const { mesh, patch } = draft;
    for (const face of draft.faces(faces)) {
      const middle = mesh.centroid(face);
      if (!isStarShaped(mesh, face, middle)) {
        throw new Refusal(
          "not-convex",
          "a face has a hole, or bends round its own middle; triangulate it first",
        );
      }
      const tip = patch.pointInFace(face, add(middle, scale(mesh.normal(face), offset)));
      patch.splitFace(face, mesh.edgesOfFace(face).map(([from, to]) => [from, to, tip]));
    }
  },
);
