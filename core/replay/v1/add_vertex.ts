import { z } from "zod";
import type { ReadonlyVec3, Vec3 } from "../../geometry/vector.ts";
import { vec3 } from "../codec.ts";
import * as inputs from "../../operations/inputs.ts";
import type { Operation } from "../operation.ts";

/** Adds an isolated vertex. */
export interface AddVertex {
  /** Names the operation. */
  op: "addVertex";
  /** Where. */
  position: ReadonlyVec3;
}

export const addVertexOperation: Operation<AddVertex, Vec3> = {
  name: "addVertex",
  code: 4,
  verb: "add the vertex",
  schema: z.strictObject({ op: z.literal("addVertex"), position: inputs.point }),
  codec: vec3,
  prepare: ({ position }) => [...position],
  apply: (position, edit) => void edit.makeVertex(0, position),
};
