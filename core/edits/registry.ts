import type { Operation } from "./operation.ts";
import { addFaceOperation } from "./operations/add_face.ts";
import { addVertexOperation } from "./operations/add_vertex.ts";
import { collapseEdgeOperation } from "./operations/collapse_edge.ts";
import { flipEdgeOperation } from "./operations/flip_edge.ts";
import { importOperation } from "./operations/import.ts";
import { moveVertexOperation } from "./operations/move_vertex.ts";
import { addPinOperation, removePinOperation, updatePinOperation } from "./operations/pins.ts";
import { removeFacesOperation } from "./operations/remove_faces.ts";
import { removeVerticesOperation } from "./operations/remove_vertices.ts";
import { restoreOperation } from "./operations/restore.ts";
import { splitEdgeOperation } from "./operations/split_edge.ts";
import { splitFaceOperation } from "./operations/split_face.ts";
import { splitVertexOperation } from "./operations/split_vertex.ts";
import { transformOperation } from "./operations/transform.ts";

/** Every operation of rules version 1. */
export const OPERATIONS: readonly Operation[] = [
  splitEdgeOperation,
  flipEdgeOperation,
  collapseEdgeOperation,
  addVertexOperation,
  moveVertexOperation,
  transformOperation,
  removeFacesOperation,
  removeVerticesOperation,
  addFaceOperation,
  splitVertexOperation,
  splitFaceOperation,
  addPinOperation,
  updatePinOperation,
  removePinOperation,
  importOperation,
  restoreOperation,
];
