import { Proportions } from "lucide-preact";
import { Vector3 } from "three";
import type { Vec3 } from "../../../core/mod.ts";
import { boundsOf, NOTHING } from "../elements.ts";
import { matrixOf } from "../interactions/transform_math.ts";
import { type Target, Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

function boxOf(target: Target): { min: Vector3; size: Vector3 } {
  const { min, max } = boundsOf(target.mesh, { ...NOTHING, ...target.elements() })!;
  return { min: new Vector3(...min), size: new Vector3(...max).sub(new Vector3(...min)) };
}

export const setSize: Tool = tool({
  label: "Set size",
  about: "Scales the selection to an exact width, depth and height.",
  icon: Proportions,
  keys: ["Alt+S"],
  section: "size",
  fields(target) {
    const { size } = boxOf(target);
    return {
      width: { label: "Width", initial: size.x, min: 0 },
      depth: { label: "Depth", initial: size.y, min: 0 },
      height: { label: "Height", initial: size.z, min: 0 },
      keep: {
        label: "Keep in place",
        initial: "middle",
        options: { middle: "The middle", base: "The base", corner: "The lowest corner" },
      },
      uniform: { label: "Keep proportions", initial: false },
    };
  },
  defaultsMayFail: true,
  preview: "around",
  edit(target, { width, depth, height, keep, uniform }) {
    const { min, size } = boxOf(target);
    const factors = [width, depth, height].map((wanted, axis) => {
      const now = size.getComponent(axis);
      if (wanted === now) return 1;
      if (now === 0) {
        throw new Unsuitable(`The selection is flat along ${"XYZ"[axis]}. Extrude or thicken it.`);
      }
      return wanted / now;
    }) as Vec3;
    const changed = factors.filter((factor) => factor !== 1);
    if (uniform && changed.length > 1) throw new Unsuitable("To keep the proportions, change only one size.");
    if (uniform) factors.fill(changed[0] ?? 1);
    const pivot = keep === "corner" ? min : min.clone().addScaledVector(size, 0.5);
    if (keep === "base") pivot.z = min.z;
    const matrix = matrixOf({ kind: "scale", pivot, amounts: factors }).toArray();
    return { op: "transform", ...target.elements(), matrix };
  },
});
