import { addFaceTool } from "./add_face.ts";
import { addPrimitiveTool } from "./add_primitive.ts";
import { addVertexTool } from "./add_vertex.ts";
import { arrayTool } from "./array.ts";
import { bevelTool } from "./bevel/bevel.ts";
import { bisectTool } from "./bisect.ts";
import { bridgeTool } from "./bridge.ts";
import { collapseEdgeTool } from "./collapse_edge.ts";
import { cutHoleTool } from "./cut_hole.ts";
import { cutOutTool } from "./cut_out.ts";
import { dissolveEdgeTool } from "./dissolve_edge.ts";
import { dissolveFlatTool } from "./dissolve_flat.ts";
import { dissolveVertexTool } from "./dissolve_vertex.ts";
import { duplicateTool } from "./duplicate.ts";
import { edgeSlideTool } from "./edge_slide.ts";
import { extrudeTool } from "./extrude.ts";
import { extrudeEdgesTool } from "./extrude_edges.ts";
import { fillTool } from "./fill.ts";
import { flipEdgeTool } from "./flip_edge.ts";
import { insetTool } from "./inset.ts";
import { knifeTool } from "./knife.ts";
import { lockTool, unlockTool } from "./lock.ts";
import { loopCutTool } from "./loop_cut.ts";
import { mirrorTool } from "./mirror.ts";
import { moveVertexTool } from "./move_vertex.ts";
import { paintTool } from "./paint.ts";
import { patchTool } from "./patch.ts";
import { addPinTool, removePinTool, updatePinTool } from "./pins.ts";
import { pokeTool } from "./poke.ts";
import { proportionalMoveTool } from "./proportional_move.ts";
import { removeFacesTool } from "./remove_faces.ts";
import { removeHoleTool } from "./remove_hole.ts";
import { removeVerticesTool } from "./remove_vertices.ts";
import { replaceFacesTool } from "./replace_faces.ts";
import { removeResourceTool, setResourceTool } from "./resources.ts";
import { reverseTool } from "./reverse.ts";
import { setAttributesTool } from "./set_attributes.ts";
import { decimateTool } from "./scans/decimate.ts";
import { fillHolesTool } from "./scans/fill_holes.ts";
import { remeshTool } from "./scans/remesh.ts";
import { removeLooseTool } from "./scans/remove_loose.ts";
import { booleanTool } from "./solids/boolean.ts";
import { smoothTool } from "./smooth.ts";
import { spinTool } from "./spin.ts";
import { splitEdgeTool } from "./split_edge.ts";
import { splitFaceTool } from "./split_face.ts";
import { splitVertexTool } from "./split_vertex.ts";
import { subdivideTool } from "./subdivide.ts";
import { thickenTool } from "./thicken.ts";
import type { Tool } from "./tool.ts";
import { transformTool } from "./transform.ts";
import { trianglesToQuadsTool } from "./triangles_to_quads.ts";
import { triangulateTool } from "./triangulate.ts";
import { vertexSlideTool } from "./vertex_slide.ts";
import { weldTool } from "./weld.ts";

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
  decimateTool,
  fillHolesTool,
  remeshTool,
  removeLooseTool,
  booleanTool,
  patchTool,
  arrayTool,
  bevelTool,
  bisectTool,
  bridgeTool,
  dissolveFlatTool,
  edgeSlideTool,
  knifeTool,
  loopCutTool,
  pokeTool,
  proportionalMoveTool,
  spinTool,
  trianglesToQuadsTool,
  vertexSlideTool,
  weldTool,
  setAttributesTool,
  setResourceTool,
  removeResourceTool,
];
