import { z } from "zod";
import type { ReadonlyVec3, Vec3 } from "../geometry/vector.ts";
import { addVertexOperation } from "../replay/v1/add_vertex.ts";
import * as inputs from "./inputs.ts";
import { type Tool, toolFor } from "./tool.ts";

/** Adds an isolated vertex. */
export interface AddVertex {
  /** Names the operation. */
  op: "addVertex";
  /** Where. */
  position: ReadonlyVec3;
}

export const addVertexTool: Tool<AddVertex> = toolFor<AddVertex, Vec3>(addVertexOperation, {
  schema: z.strictObject({ op: z.literal("addVertex"), position: inputs.point }),

  plan: ({ position }) => [...position],
});
