import { glyph } from "../ui/icon.tsx";
import { type Tool, tool } from "./tool.ts";

export const subdivide: Tool = tool({
  label: "Subdivide",
  about: "Halves every edge of the faces.",
  icon: glyph("M3.5 3.5h17v17h-17z", "M12 3.5v17M3.5 12h17"),
  keys: ["D"],
  section: "topology",
  edit: (target) => ({ op: "subdivide", faces: target.faces() }),
});
