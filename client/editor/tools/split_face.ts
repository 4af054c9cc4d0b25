import { dot, glyph } from "../ui/icon.tsx";
import { Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const splitFace: Tool = tool({
  label: "Split face",
  about: "Joins two corners of a face with a new edge.",
  icon: glyph("M4 9l8-6 8 6-3 11H7z", `M4 9l13 11${dot(4, 9)}${dot(17, 20)}`),
  keys: ["J"],
  section: "topology",
  edit(target) {
    const [a, b] = target.vertices(2);
    const face = target.mesh.faceBetween([a, b]);
    if (!face) throw new Unsuitable("Select two corners of one face.");
    return { op: "splitFace", face, between: [a, b] };
  },
});
