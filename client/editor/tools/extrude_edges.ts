import { Vector3 } from "three";
import type { Vec3 } from "../../../core/mod.ts";
import { glyph } from "../ui/icon.tsx";
import { AXES, directionOf } from "./direction.ts";
import { roundish, type Target } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

/** Away from the first selected edge's face, in that face's plane. */
function outward(target: Target): Vec3 {
  const { mesh } = target;
  const [a, b] = target.edges()[0];
  const [from, to] = mesh.faceOfHalfEdge([a, b]) ? [a, b] : [b, a];
  const along = new Vector3(...mesh.position(to)).sub(new Vector3(...mesh.position(from)));
  return along.cross(new Vector3(...mesh.normal(mesh.faceOfHalfEdge([from, to])!))).toArray();
}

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
  modal: {
    field: "distance",
    direction: (target, { along }) => directionOf(along) ?? outward(target),
    axis: "along",
  },
  selects: "vertex",
  edit: (target, { distance, along }) => (
    { op: "extrudeEdges", edges: target.edges(), distance, direction: directionOf(along) }
  ),
});
