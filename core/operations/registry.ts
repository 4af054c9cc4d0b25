import type { Operation } from "../replay/operation.ts";
import { addFaceOperation } from "../replay/v1/add_face.ts";
import { addPrimitiveOperation } from "../replay/v1/add_primitive.ts";
import { addVertexOperation } from "../replay/v1/add_vertex.ts";
import { collapseEdgeOperation } from "../replay/v1/collapse_edge.ts";
import { cutHoleOperation } from "../replay/v1/cut_hole.ts";
import { cutOutOperation } from "../replay/v1/cut_out.ts";
import { dissolveEdgeOperation } from "../replay/v1/dissolve_edge.ts";
import { dissolveVertexOperation } from "../replay/v1/dissolve_vertex.ts";
import { duplicateOperation } from "../replay/v1/duplicate.ts";
import { extrudeOperation } from "../replay/v1/extrude.ts";
import { extrudeEdgesOperation } from "../replay/v1/extrude_edges.ts";
import { fillOperation } from "../replay/v1/fill.ts";
import { flipEdgeOperation } from "../replay/v1/flip_edge.ts";
import { importOperation } from "../replay/v1/import.ts";
import { insetOperation } from "../replay/v1/inset.ts";
import { lockOperation, unlockOperation } from "../replay/v1/lock.ts";
import { mirrorOperation } from "../replay/v1/mirror.ts";
import { moveVertexOperation } from "../replay/v1/move_vertex.ts";
import { paintOperation } from "../replay/v1/paint.ts";
import { addPinOperation, removePinOperation, updatePinOperation } from "../replay/v1/pins.ts";
import { removeFacesOperation } from "../replay/v1/remove_faces.ts";
import { removeHoleOperation } from "../replay/v1/remove_hole.ts";
import { removeVerticesOperation } from "../replay/v1/remove_vertices.ts";
import { replaceFacesOperation } from "../replay/v1/replace_faces.ts";
import { undoOperation } from "../replay/v1/undo.ts";
import { reverseOperation } from "../replay/v1/reverse.ts";
import { smoothOperation } from "../replay/v1/smooth.ts";
import { splitEdgeOperation } from "../replay/v1/split_edge.ts";
import { splitFaceOperation } from "../replay/v1/split_face.ts";
import { splitVertexOperation } from "../replay/v1/split_vertex.ts";
import { subdivideOperation } from "../replay/v1/subdivide.ts";
import { thickenOperation } from "../replay/v1/thicken.ts";
import { transformOperation } from "../replay/v1/transform.ts";
import { triangulateOperation } from "../replay/v1/triangulate.ts";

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
  undoOperation,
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
