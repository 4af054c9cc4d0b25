import { z } from "zod";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { Refusal } from "../mesh/refusal.ts";
import { addPrimitiveOperation } from "../replay/v1/add_primitive.ts";
import * as inputs from "./inputs.ts";
import { primitivePolygons, type PrimitiveShape } from "./planning/primitives.ts";
import { type Tool, toolFor } from "./tool.ts";

/** Adds a simple shape with UVs. Its axis, or its normal if it is flat, is +Z. */
export interface AddPrimitive {
  /** Names the operation. */
  op: "addPrimitive";
  /** Which shape. */
  shape: PrimitiveShape;
  /** The middle of its box. The origin by default. */
  center?: ReadonlyVec3;
  /** The size of its box, 1 by default. A torus of one number is a quarter as high as it is wide. */
  size?: number | ReadonlyVec3;
  /** Divisions around the axis, 32 by default; for a plane, along X, 1 by default. At most 256. */
  segments?: number;
  /** Divisions from pole to pole or around the tube, 16 by default; for a plane, along Y. At most 256. */
  rings?: number;
}

const divisions = z.int().min(1).max(256).optional();

export const addPrimitiveTool: Tool<AddPrimitive> = toolFor<AddPrimitive, Polygons>(addPrimitiveOperation, {
  schema: z.strictObject({
    op: z.literal("addPrimitive"),
    shape: z.enum(["cube", "plane", "circle", "cylinder", "cone", "sphere", "torus"]),
    center: inputs.point.optional(),
    size: z.union([z.number(), inputs.point], "must be one finite number or three").optional(),
    segments: divisions,
    rings: divisions,
  }),

  plan({ shape, center = [0, 0, 0], size: given = 1, ...counts }): Polygons {
    const size: ReadonlyVec3 = typeof given === "number"
      ? [given, given, shape === "torus" ? given / 4 : given]
      : given;
    const segments = counts.segments ?? (shape === "plane" ? 1 : 32);
    const rings = counts.rings ?? (shape === "plane" ? segments : 16);
    const leastRings = shape === "torus" ? 3 : shape === "sphere" ? 2 : 1;
    if (!size.slice(0, shape === "plane" || shape === "circle" ? 2 : 3).every((extent) => extent > 0)) {
      throw new Refusal("invalid-input", "its size must be above 0");
    }
    if (shape !== "plane" && shape !== "cube" && segments < 3) {
      throw new Refusal("invalid-input", `a ${shape} needs at least 3 segments`);
    }
    if (rings < leastRings) {
      throw new Refusal("invalid-input", `a ${shape} needs at least ${leastRings} rings`);
    }
    if (shape === "torus" && !(2 * size[2] < Math.min(size[0], size[1]))) {
      throw new Refusal("invalid-input", "a torus must be less than half as high as it is wide");
    }
    return primitivePolygons({ shape, center, size, segments, rings });
  },
});
