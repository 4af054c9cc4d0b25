import { glyph } from "../ui/icon.tsx";
import { AXES, directionOf } from "./direction.ts";
import { roundish } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const extrudeEdges: Tool = tool({
  label: "Extrude edges",
  about: "Grows a strip of faces from boundary edges.",
  icon: glyph("M8 14l-5 6h13l5-6z", "M8 14V4h13v10", "M8 14V4h13v10z"),
  keys: ["Shift+E", "E"],
  section: "build",
  fields: (target) => ({
    distance: { label: "Distance", initial: roundish(target.mesh.edgeLength(target.edges()[0])) },
    along: { label: "Along", initial: "", options: { "": "Outward", ...AXES } },
  }),
  preview: true,
  selects: "vertex",
  edit: (target, { distance, along }) => (
    { op: "extrudeEdges", edges: target.edges(), distance, direction: directionOf(along) }
  ),
});
