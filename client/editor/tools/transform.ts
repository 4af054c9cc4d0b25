/** A confirmed move, rotation or scaling as a tool's description, so that it can be adjusted like any other. */
import { Move, RotateCw, Scaling } from "lucide-preact";
import { matrixOf, type TransformStep } from "../interactions/transform_math.ts";
import type { Fields, NumberField } from "../ui/fields.tsx";
import type { ToolSpec } from "./spec.ts";

const LOOKS = {
  move: { label: "Move", icon: Move },
  rotate: { label: "Rotate", icon: RotateCw },
  scale: { label: "Scale", icon: Scaling },
};

export function transformSpec(step: TransformStep): ToolSpec {
  const quantity: NumberField["quantity"] = step.kind === "move" ? "length" : "number";
  const fields: Fields = step.kind === "rotate"
    ? { degrees: { label: "Angle", initial: step.degrees, quantity: "angle" } }
    : Object.fromEntries(
      step.amounts.map((initial, axis) => ["xyz"[axis], { label: "XYZ"[axis], initial, quantity }]),
    );
  return {
    ...LOOKS[step.kind],
    about: "",
    keys: [],
    section: "shape",
    fields: () => fields,
    preview: "around",
    edit(target, { x, y, z, degrees }) {
      const adjusted: TransformStep = step.kind === "rotate"
        ? { ...step, degrees: Number(degrees) }
        : { ...step, amounts: [Number(x), Number(y), Number(z)] };
      return { op: "transform", ...target.elements(), matrix: matrixOf(adjusted).toArray() };
    },
  };
}
