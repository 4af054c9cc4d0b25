import type { Operation } from "./operation.ts";
import { addFaceOperation } from "./operations/add_face.ts";
import { addPrimitiveOperation } from "./operations/add_primitive.ts";
import { addVertexOperation } from "./operations/add_vertex.ts";
import { collapseEdgeOperation } from "./operations/collapse_edge.ts";
import { cutHoleOperation } from "./operations/cut_hole.ts";
import { cutOutOperation } from "./operations/cut_out.ts";
import { dissolveEdgeOperation } from "./operations/dissolve_edge.ts";
import { dissolveVertexOperation } from "./operations/dissolve_vertex.ts";
import { duplicateOperation } from "./operations/duplicate.ts";
import { extrudeOperation } from "./operations/extrude.ts";
import { extrudeEdgesOperation } from "./operations/extrude_edges.ts";
import { fillOperation } from "./operations/fill.ts";
import { flipEdgeOperation } from "./operations/flip_edge.ts";
import { importOperation } from "./operations/import.ts";
import { insetOperation } from "./operations/inset.ts";
import { lockOperation, unlockOperation } from "./operations/lock.ts";
import { mirrorOperation } from "./operations/mirror.ts";
import { moveVertexOperation } from "./operations/move_vertex.ts";
import { paintOperation } from "./operations/paint.ts";
import { addPinOperation, removePinOperation, updatePinOperation } from "./operations/pins.ts";
import { removeFacesOperation } from "./operations/remove_faces.ts";
import { removeHoleOperation } from "./operations/remove_hole.ts";
import { removeVerticesOperation } from "./operations/remove_vertices.ts";
import { replaceFacesOperation } from "./operations/replace_faces.ts";
import { restoreOperation } from "./operations/restore.ts";
import { reverseOperation } from "./operations/reverse.ts";
import { smoothOperation } from "./operations/smooth.ts";
import { splitEdgeOperation } from "./operations/split_edge.ts";
import { splitFaceOperation } from "./operations/split_face.ts";
import { splitVertexOperation } from "./operations/split_vertex.ts";
import { subdivideOperation } from "./operations/subdivide.ts";
import { thickenOperation } from "./operations/thicken.ts";
import { transformOperation } from "./operations/transform.ts";
import { triangulateOperation } from "./operations/triangulate.ts";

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
  cutHoleOperation,
  cutOutOperation,
  replaceFacesOperation,
  triangulateOperation,
  subdivideOperation,
  removeHoleOperation,
  fillOperation,
  dissolveEdgeOperation,
  dissolveVertexOperation,
  smoothOperation,
  reverseOperation,
];
