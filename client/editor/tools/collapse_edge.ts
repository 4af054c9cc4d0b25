import { dot, glyph } from "../ui/icon.tsx";
import { type Tool, tool } from "./tool.ts";

export const collapseEdge: Tool = tool({
  label: "Collapse edge",
  about: "Merges the ends of each edge in its middle.",
  icon: glyph(
    "M2 12h5.5M4.5 8.5L8 12l-3.5 3.5M22 12h-5.5M19.5 8.5L16 12l3.5 3.5M12 3v4M12 17v4",
    dot(12, 12),
  ),
  keys: ["Alt+M"],
  section: "topology",
  edit: (target) => target.edges().map((edge) => ({ op: "collapseEdge", edge })),
});
