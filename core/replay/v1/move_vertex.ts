import type { Vec3 } from "../../geometry/vector.ts";
import type { ElementId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import type { Operation } from "../operation.ts";

export interface StoredMoveVertex {
  vertex: ElementId;
  to: Vec3;
}

export const moveVertexOperation: Operation<StoredMoveVertex> = {
  name: "moveVertex",
  code: 5,
  verb: "move the vertex",
  codec: codec.record<StoredMoveVertex>({ vertex: codec.id, to: codec.vec3 }),

  apply: ({ vertex, to }, edit) => edit.kernel.moveVertex(edit.vertex(vertex), to),
};
