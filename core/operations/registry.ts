import { addFaceTool } from "./add_face.ts";
import { addPrimitiveTool } from "./add_primitive.ts";
import { addVertexTool } from "./add_vertex.ts";
import { collapseEdgeTool } from "./collapse_edge.ts";
import { cutHoleTool } from "./cut_hole.ts";
import { cutOutTool } from "./cut_out.ts";
import { dissolveEdgeTool } from "./dissolve_edge.ts";
import { dissolveVertexTool } from "./dissolve_vertex.ts";
import { duplicateTool } from "./duplicate.ts";
import { extrudeTool } from "./extrude.ts";
import { extrudeEdgesTool } from "./extrude_edges.ts";
import { fillTool } from "./fill.ts";
import { flipEdgeTool } from "./flip_edge.ts";
import { insetTool } from "./inset.ts";
import { lockTool, unlockTool } from "./lock.ts";
import { mirrorTool } from "./mirror.ts";
import { moveVertexTool } from "./move_vertex.ts";
import { paintTool } from "./paint.ts";
import { patchTool } from "./patch.ts";
import { addPinTool, removePinTool, updatePinTool } from "./pins.ts";
import { removeFacesTool } from "./remove_faces.ts";
import { removeHoleTool } from "./remove_hole.ts";
import { removeVerticesTool } from "./remove_vertices.ts";
import { replaceFacesTool } from "./replace_faces.ts";
import { removeResourceTool, setResourceTool } from "./resources.ts";
import { reverseTool } from "./reverse.ts";
import { smoothTool } from "./smooth.ts";
import { splitEdgeTool } from "./split_edge.ts";
import { splitFaceTool } from "./split_face.ts";
import { splitVertexTool } from "./split_vertex.ts";
import { subdivideTool } from "./subdivide.ts";
import { thickenTool } from "./thicken.ts";
import type { Tool } from "./tool.ts";
import { transformTool } from "./transform.ts";
import { triangulateTool } from "./triangulate.ts";

/** Every tool that `edit` offers. */
export const TOOLS: readonly Tool[] = [
  splitEdgeTool,
  flipEdgeTool,
  collapseEdgeTool,
  addVertexTool,
  moveVertexTool,
  transformTool,
  removeFacesTool,
  removeVerticesTool,
  addFaceTool,
  splitVertexTool,
  splitFaceTool,
  addPinTool,
  updatePinTool,
  removePinTool,
  addPrimitiveTool,
  extrudeTool,
  thickenTool,
  paintTool,
  lockTool,
  unlockTool,
  extrudeEdgesTool,
  insetTool,
  duplicateTool,
  mirrorTool,
  cutHoleTool,
  cutOutTool,
  replaceFacesTool,
  triangulateTool,
  subdivideTool,
  removeHoleTool,
  fillTool,
  dissolveEdgeTool,
  dissolveVertexTool,
  smoothTool,
  reverseTool,
  patchTool,
  setResourceTool,
  removeResourceTool,
];
