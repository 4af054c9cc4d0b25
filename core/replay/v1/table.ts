import type { Operation } from "../operation.ts";
import { addFaceOperation } from "./add_face.ts";
import { addPrimitiveOperation } from "./add_primitive.ts";
import { addVertexOperation } from "./add_vertex.ts";
import { collapseEdgeOperation } from "./collapse_edge.ts";
import { cutHoleOperation } from "./cut_hole.ts";
import { cutOutOperation } from "./cut_out.ts";
import { dissolveEdgeOperation } from "./dissolve_edge.ts";
import { dissolveVertexOperation } from "./dissolve_vertex.ts";
import { duplicateOperation } from "./duplicate.ts";
import { extrudeOperation } from "./extrude.ts";
import { extrudeEdgesOperation } from "./extrude_edges.ts";
import { fillOperation } from "./fill.ts";
import { flipEdgeOperation } from "./flip_edge.ts";
import { importOperation } from "./import.ts";
import { insetOperation } from "./inset.ts";
import { lockOperation, unlockOperation } from "./lock.ts";
import { mirrorOperation } from "./mirror.ts";
import { moveVertexOperation } from "./move_vertex.ts";
import { paintOperation } from "./paint.ts";
import { addPinOperation, removePinOperation, updatePinOperation } from "./pins.ts";
import { removeFacesOperation } from "./remove_faces.ts";
import { removeHoleOperation } from "./remove_hole.ts";
import { removeVerticesOperation } from "./remove_vertices.ts";
import { replaceFacesOperation } from "./replace_faces.ts";
import { reverseOperation } from "./reverse.ts";
import { smoothOperation } from "./smooth.ts";
import { splitEdgeOperation } from "./split_edge.ts";
import { splitFaceOperation } from "./split_face.ts";
import { splitVertexOperation } from "./split_vertex.ts";
import { subdivideOperation } from "./subdivide.ts";
import { thickenOperation } from "./thicken.ts";
import { transformOperation } from "./transform.ts";
import { triangulateOperation } from "./triangulate.ts";
import { undoOperation } from "./undo.ts";

/** Every operation of rules version 1. */
export const VERSION_1: readonly Operation[] = [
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
