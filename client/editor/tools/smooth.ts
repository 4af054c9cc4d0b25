import { glyph } from "../ui/icon.tsx";
import { type Tool, tool } from "./tool.ts";

export const smooth: Tool = tool({
  label: "Smooth",
  about: "Moves vertices towards the middle of their neighbours.",
  icon: glyph("M3 11l4.5-7 4.5 7 4.5-7L21 11", "M3 19c3-5 6-5 9-2s6 3 9-2"),
  keys: ["Alt+Shift+S"],
  section: "shape",
  fields: () => ({
    factor: { label: "Strength", initial: 0.5, min: 0, max: 1, quantity: "number" },
    iterations: { label: "Repeats", initial: 1, whole: true, min: 1, max: 50 },
    keepBoundary: { label: "Keep the boundary", initial: true },
  }),
  defaultsMayFail: true,
  preview: "around",
  modal: { field: "factor", count: "iterations" },
  edit: (target, values) => ({ op: "smooth", vertices: target.vertices(), ...values }),
});
