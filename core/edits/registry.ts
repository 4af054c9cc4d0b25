import type { Operation } from "./operation.ts";
import { addFaceOperation } from "./operations/add_face.ts";
import { addPrimitiveOperation } from "./operations/add_primitive.ts";
import { addVertexOperation } from "./operations/add_vertex.ts";
import { collapseEdgeOperation } from "./operations/collapse_edge.ts";
import { duplicateOperation } from "./operations/duplicate.ts";
import { extrudeOperation } from "./operations/extrude.ts";
import { extrudeEdgesOperation } from "./operations/extrude_edges.ts";
import { flipEdgeOperation } from "./operations/flip_edge.ts";
import { importOperation } from "./operations/import.ts";
import { insetOperation } from "./operations/inset.ts";
import { lockOperation, unlockOperation } from "./operations/lock.ts";
import { mirrorOperation } from "./operations/mirror.ts";
import { moveVertexOperation } from "./operations/move_vertex.ts";
import { paintOperation } from "./operations/paint.ts";
import { addPinOperation, removePinOperation, updatePinOperation } from "./operations/pins.ts";
import { removeFacesOperation } from "./operations/remove_faces.ts";
import { removeVerticesOperation } from "./operations/remove_vertices.ts";
import { restoreOperation } from "./operations/restore.ts";
import { splitEdgeOperation } from "./operations/split_edge.ts";
import { splitFaceOperation } from "./operations/split_face.ts";
import { splitVertexOperation } from "./operations/split_vertex.ts";
import { thickenOperation } from "./operations/thicken.ts";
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
  addPrimitiveOperation,
  extrudeOperation,
  thickenOperation,
  paintOperation,
  lockOperation,
  unlockOperation,
  extrudeEdgesOperation,
  insetOperation,
  duplicateOperation,
  mirrorOperation,
];
