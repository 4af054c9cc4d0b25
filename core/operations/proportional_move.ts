import { z } from "zod";
import { add, lerp, type ReadonlyVec3, transformPoint } from "../geometry/vector.ts";
import type { FaceId, VertexId } from "../mesh/ids.ts";
import { type FalloffOptions, falloffWeights } from "../select/falloff.ts";
import * as inputs from "./inputs.ts";
import { drawingTool } from "./planning/drawing_tool.ts";
import type { Tool } from "./tool.ts";

/** Moves vertices, and those around them by a share that falls off with distance. Locked faces nearby stay. */
export interface ProportionalMove extends FalloffOptions {
  /** Names the operation. */
  op: "proportionalMove";
  /** Vertices that move all the way. */
  vertices?: readonly VertexId[];
  /** Faces whose corners move all the way. */
  faces?: readonly FaceId[];
  /** The whole move. */
  offset?: ReadonlyVec3;
  /** Instead of an offset: an affine, column-major 4x4 matrix. Each vertex goes its share of the straight way to its image. */
  matrix?: ArrayLike<number>;
}

export const proportionalMoveTool: Tool<ProportionalMove> = drawingTool<ProportionalMove>(
  "proportionalMove",
  "move the vertices",
  z.strictObject({
    op: z.literal("proportionalMove"),
    vertices: z.array(inputs.name).optional(),
    faces: z.array(inputs.name).optional(),
    offset: inputs.point.optional(),
    matrix: inputs.matrix.optional(),
    radius: z.number().gt(0),
    falloff: z.enum(["smooth", "sphere", "root", "sharp", "linear", "constant"]).optional(),
    connected: z.boolean().optional(),
  }).refine(({ vertices, faces }) => vertices?.length || faces?.length, "nothing is selected")
    .refine(({ offset, matrix }) => !offset !== !matrix, "give either an offset or a matrix"),
  (input, draft) => {
    const { mesh, patch } = draft;
    const { offset, matrix } = input;
    const chosen = new Set(draft.vertices(input.vertices, input.faces));
    for (const [vertex, weight] of falloffWeights(mesh, [...chosen], input)) {
      if (!chosen.has(vertex) && mesh.facesOfVertex(vertex).some((face) => mesh.isLocked(face))) continue;
      const from = mesh.position(vertex);
      patch.moveVertex(
        vertex,
        lerp(from, matrix ? transformPoint(matrix, from) : add(from, offset!), weight),
      );
    }
  },
);
