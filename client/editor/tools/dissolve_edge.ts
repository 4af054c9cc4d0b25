import type { Edge } from "../../../core/mod.ts";
import { glyph } from "../ui/icon.tsx";
import { Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const dissolveEdge: Tool = tool({
  label: "Dissolve edge",
  about: "Removes edges, and joins the faces on their two sides.",
  icon: glyph("M3.5 5h17v14h-17z", "M12 5v2M12 11v2M12 17v2"),
  keys: ["Ctrl+X"],
  section: "topology",
  edit(target) {
    // With faces selected, the edges between them go, and they become one.
    const faces = new Set(target.selection.faces);
    const isInner = (edge: Edge): boolean =>
      target.mesh.facesOfEdge(edge).filter((face) => faces.has(face)).length === 2;
    const edges = faces.size > 0 ? target.edges().filter(isInner) : target.edges();
    if (edges.length === 0) throw new Unsuitable("Select edges, or faces that are next to each other.");
    return { op: "dissolveEdge", edges };
  },
});
