import { glyph } from "../ui/icon.tsx";
import { roundish } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const inset: Tool = tool({
  label: "Inset",
  about: "Shrinks faces, and fills the margin with quads.",
  icon: glyph("M3.5 3.5h17v17h-17zM4 4l4 4M20 4l-4 4M4 20l4-4M20 20l-4-4", "M8 8h8v8H8z", "M8 8h8v8H8z"),
  keys: ["I"],
  section: "build",
  fields: (target) => ({
    distance: { label: "Margin", initial: roundish(target.narrowest() / 6), min: 0 },
    individual: { label: "Each face by itself", initial: false },
  }),
  defaultsMayFail: true,
  preview: true,
  modal: { field: "distance", inward: true, switches: { I: "individual" } },
  selects: "counterparts",
  edit: (target, values) => ({ op: "inset", faces: target.faces(), ...values }),
});
