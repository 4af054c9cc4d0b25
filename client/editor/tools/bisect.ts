import type { Bisect, Vec3 } from "../../../core/mod.ts";
import { centerOf, NOTHING } from "../elements.ts";
import { glyph } from "../ui/icon.tsx";
import { AXES, directionOf } from "./direction.ts";
import { type Tool, tool } from "./tool.ts";

export const bisect: Tool = tool({
  label: "Bisect",
  about: "Cuts faces by a plane, and can remove one side.",
  icon: glyph("M5 4h14v16H5z", "M2 14l20-4"),
  keys: [],
  section: "cut",
  fields: () => ({
    axis: { label: "Across", initial: "z", options: AXES },
    at: { label: "Cut at", initial: NaN, placeholder: "The middle" },
    keep: { label: "Keep", initial: "both", options: { both: "Both sides", above: "Above", below: "Below" } },
    fill: { label: "Close the opening", initial: true },
  }),
  defaultsMayFail: true,
  preview: true,
  selects: "face",
  edit(target, { axis, at, keep, fill }) {
    const faces = target.faces();
    const normal = directionOf(axis)!;
    const point = Number.isNaN(at)
      ? centerOf(target.mesh, { ...NOTHING, faces })!
      : normal.map((part) => part * at) as Vec3;
    return {
      op: "bisect",
      faces,
      plane: { point, normal },
      keep: keep as Bisect["keep"],
      fill: fill && keep !== "both",
    };
  },
});
