import type { Vec3 } from "../../geometry/vector.ts";
import { vec3 } from "../codec.ts";
import type { Operation } from "../operation.ts";

export const addVertexOperation: Operation<Vec3> = {
  name: "addVertex",
  code: 4,
  verb: "add the vertex",
  codec: vec3,

  apply: (position, edit) => void edit.makeVertex(0, position),
};
