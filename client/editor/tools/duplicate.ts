import { boundsOf } from "../elements.ts";
import { glyph } from "../ui/icon.tsx";
import { roundish } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const duplicate: Tool = tool({
  label: "Duplicate",
  about: "Copies faces to a new place.",
  icon: glyph("M6 15H4V4h11v2", "M9 9h11v11H9z", "M9 9h11v11H9z"),
  keys: ["Shift+D"],
  section: "build",
  fields(target) {
    const { min, max } = boundsOf(target.mesh, { ...target.selection, faces: target.faces() })!;
    const width = max[0] - min[0] || target.narrowest();
    return {
      x: { label: "Offset X", initial: Number((width + roundish(width / 4)).toPrecision(2)) },
      y: { label: "Offset Y", initial: 0 },
      z: { label: "Offset Z", initial: 0 },
    };
  },
  preview: true,
  modal: { field: ["x", "y", "z"] },
  selects: "face",
  edit: (target, { x, y, z }) => ({ op: "duplicate", faces: target.faces(), offset: [x, y, z] }),
});
