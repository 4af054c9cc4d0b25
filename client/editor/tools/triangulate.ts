import { glyph } from "../ui/icon.tsx";
import { type Tool, tool } from "./tool.ts";

export const triangulate: Tool = tool({
  label: "Triangulate",
  about: "Cuts faces into triangles.",
  icon: glyph("M3 10l9-7 9 7-3.5 11h-11z", "M6.5 21L12 3l5.5 18"),
  keys: ["Shift+T"],
  section: "shape",
  edit: (target) => ({ op: "triangulate", faces: target.faces() }),
});
