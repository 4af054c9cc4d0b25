import { glyph } from "../ui/icon.tsx";
import { type Tool, tool } from "./tool.ts";

export const flipEdge: Tool = tool({
  label: "Flip edge",
  about: "Turns the edge between two triangles to join their other corners.",
  icon: glyph("M4 4h16v16H4zM7 7l1 1M16 16l1 1", "M4 20L20 4"),
  keys: ["Shift+F"],
  section: "topology",
  edit: (target) => target.edges().map((edge) => ({ op: "flipEdge", edge })),
});
