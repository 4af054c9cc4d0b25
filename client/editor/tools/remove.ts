import { Trash2 } from "lucide-preact";
import { type Tool, tool } from "./tool.ts";

export const remove: Tool = tool({
  label: "Delete",
  about: "Removes the selected faces, or the selected vertices or edges with their faces.",
  icon: Trash2,
  keys: ["X", "Delete", "Backspace"],
  section: "finish",
  edit(target) {
    if (target.mode === "vertex") return { op: "removeVertices", vertices: target.vertices() };
    const faces = target.mode === "face"
      ? target.faces()
      : [...new Set(target.edges().flatMap((edge) => target.mesh.facesOfEdge(edge)))];
    return { op: "removeFaces", faces };
  },
});
