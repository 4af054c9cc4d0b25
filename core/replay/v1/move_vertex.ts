import { z } from "zod";
import type { ReadonlyVec3, Vec3 } from "../../geometry/vector.ts";
import type { ElementId, VertexId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import * as inputs from "../../operations/inputs.ts";
import type { Operation } from "../operation.ts";

/** Puts a vertex at a position. Of two concurrent moves, the later in the document's order stands. */
export interface MoveVertex {
  /** Names the operation. */
  op: "moveVertex";
  /** The vertex. */
  vertex: VertexId;
  /** Its new position. */
  to: ReadonlyVec3;
}

interface Stored {
  vertex: ElementId;
  to: Vec3;
}

export const moveVertexOperation: Operation<MoveVertex, Stored> = {
  name: "moveVertex",
  code: 5,
  verb: "move the vertex",
  schema: z.strictObject({ op: z.literal("moveVertex"), vertex: inputs.name, to: inputs.point }),
  codec: codec.record<Stored>({ vertex: codec.id, to: codec.vec3 }),
  prepare: ({ vertex, to }, author) => ({ vertex: author.vertexId(author.vertex(vertex)), to: [...to] }),
  apply: ({ vertex, to }, edit) => edit.kernel.moveVertex(edit.vertex(vertex), to),
};
