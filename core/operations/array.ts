import { z } from "zod";
import { add, type ReadonlyVec3, scale } from "../geometry/vector.ts";
import type { FaceId } from "../mesh/ids.ts";
import * as inputs from "./inputs.ts";
import { checkCornerCount, cornerWith, drawingTool, loopsOfFace } from "./planning/drawing_tool.ts";
import {
  type Axis,
  axisSchema,
  FULL_TURN,
  isFullTurn,
  stepOf,
  turnAbout,
  turnSchema,
} from "./planning/turning.ts";
import type { Tool } from "./tool.ts";

/** Copies faces in a row or round an axis; with both, along a helix. The result lists one copy after the other. */
export interface ArrayCopies {
  /** Names the operation. */
  op: "array";
  /** The faces. */
  faces: readonly FaceId[];
  /** How many there are afterwards, the original included. */
  count: number;
  /** From each to the next. */
  offset?: ReadonlyVec3;
  /** What the copies turn about. */
  axis?: Axis;
  /** The angle from the original to the last copy. A full turn, which is the default, is shared out evenly. */
  angle?: number;
}

export const arrayTool: Tool<ArrayCopies> = drawingTool<ArrayCopies>(
  "array",
  "make the array",
  z.strictObject({
    op: z.literal("array"),
    faces: inputs.names,
    count: z.int().min(2),
    offset: inputs.point.optional(),
    axis: axisSchema.optional(),
    angle: turnSchema.optional(),
  }).refine(({ offset, axis }) => offset || axis, "give an offset, or an axis")
    .refine(({ axis, angle }) => axis || angle === undefined, "an angle needs an axis"),
  ({ faces: ids, count, offset = [0, 0, 0], axis, angle = FULL_TURN }, draft) => {
    const { mesh, patch } = draft;
    const faces = draft.faces(ids).map((face) => ({ face, loops: loopsOfFace(mesh, face) }));
    const vertices = draft.vertices([], ids);
    checkCornerCount((count - 1) * faces.flatMap(({ loops }) => loops.flat()).length);
    const step = stepOf(angle, isFullTurn(angle) ? count : count - 1);
    for (let k = 1; k < count; k++) {
      const copies = new Map(vertices.map((vertex) => {
        const turned = axis ? turnAbout(axis, k * step, mesh.position(vertex)) : mesh.position(vertex);
        return [vertex, patch.pointNear(vertex, add(turned, scale(offset, k)))];
      }));
      for (const { face, loops } of faces) {
        const [outline, ...holes] = loops.map((loop) =>
          loop.map((vertex) => cornerWith(copies.get(vertex)!, mesh.uv(face, vertex)))
        );
        patch.addFace({ outline, holes, source: face });
      }
    }
  },
);
