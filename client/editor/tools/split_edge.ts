import { dot, glyph } from "../ui/icon.tsx";
import { type Tool, tool } from "./tool.ts";

export const splitEdge: Tool = tool({
  label: "Split edge",
  about: "Puts a vertex in the middle of each edge.",
  icon: glyph("M12 3l9 9-9 9-9-9zM12 3v18", `M3 12h18${dot(12, 12)}`),
  keys: ["Shift+K"],
  section: "topology",
  edit: (target) => target.edges().map((edge) => ({ op: "splitEdge", edge })),
});
