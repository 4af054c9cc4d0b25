/** Tools that repeat the selection along a line or round an axis. */
import { MathUtils } from "three";
import type { Axis } from "../../../core/mod.ts";
import { boundsOf, NOTHING } from "../elements.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";
import { dot, glyph } from "../ui/icon.tsx";
import { AXES, directionOf } from "./direction.ts";
import { roundish } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

const TURN = {
  degrees: { label: "Angle (°)", initial: 360, min: -360, max: 360, quantity: "angle" },
  axis: { label: "About", initial: "z", options: AXES },
  x: { label: "Centre X", initial: 0 },
  y: { label: "Centre Y", initial: 0 },
  z: { label: "Centre Z", initial: 0 },
} satisfies Fields;

function turnOf({ degrees, axis, x, y, z }: ValuesOf<typeof TURN>): { axis: Axis; angle: number } {
  return { axis: { point: [x, y, z], direction: directionOf(axis)! }, angle: MathUtils.degToRad(degrees) };
}

export const spin: Tool = tool({
  label: "Spin",
  about: "Sweeps faces or boundary edges round an axis, as on a lathe.",
  icon: glyph("M12 2v20", "M8 8.5C1 10 2 16 12 16s11-6 4-7.5"),
  keys: ["Alt+R"],
  section: "repeat",
  fields: () => ({ steps: { label: "Steps", initial: 32, whole: true, min: 1, max: 1024 }, ...TURN }),
  defaultsMayFail: true,
  preview: "around",
  modal: { field: "degrees", count: "steps", axis: "axis" },
  selects: "face",
  edit: (target, { steps, ...turn }) => ({
    op: "spin",
    ...target.mode === "face" ? { faces: target.faces() } : { edges: target.edges() },
    steps,
    ...turnOf(turn),
  }),
});

export const linearArray: Tool = tool({
  label: "Array in a line",
  about: "Repeats faces at even steps.",
  icon: glyph("M2 9h5v6H2z", "M9.5 9h5v6h-5zM17 9h5v6h-5z"),
  keys: [],
  section: "repeat",
  fields(target) {
    const { min, max } = boundsOf(target.mesh, { ...NOTHING, faces: target.faces() })!;
    const width = max[0] - min[0] || target.narrowest();
    return {
      count: { label: "Count", initial: 3, whole: true, min: 2, max: 1000 },
      x: { label: "Step X", initial: Number((width + roundish(width / 4)).toPrecision(2)) },
      y: { label: "Step Y", initial: 0 },
      z: { label: "Step Z", initial: 0 },
    };
  },
  preview: true,
  edit: (target, { count, x, y, z }) => ({ op: "array", faces: target.faces(), count, offset: [x, y, z] }),
});

export const circularArray: Tool = tool({
  label: "Array in a circle",
  about: "Repeats faces round an axis.",
  icon: glyph(`M9.5 2h5v5h-5z${dot(12, 12)}`, "M2 9.5h5v5H2zM17 9.5h5v5h-5zM9.5 17h5v5h-5z"),
  keys: [],
  section: "repeat",
  fields: () => ({ count: { label: "Count", initial: 6, whole: true, min: 2, max: 1000 }, ...TURN }),
  preview: true,
  edit: (target, { count, ...turn }) => ({ op: "array", faces: target.faces(), count, ...turnOf(turn) }),
});
