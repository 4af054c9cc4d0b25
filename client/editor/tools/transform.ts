/** A confirmed move, rotation or scaling as a tool's description, so that it can be adjusted like any other. */
import { Move, RotateCw, Scaling } from "lucide-preact";
import { Vector3 } from "three";
import { type Edit, select } from "../../../core/mod.ts";
import { centerOf, NOTHING, touching } from "../elements.ts";
import { matrixOf, type TransformStep } from "../interactions/transform_math.ts";
import { islandsOf, wholePartsIn } from "../parts.ts";
import type { Fields, NumberField } from "../ui/fields.tsx";
import type { ToolSpec } from "./spec.ts";
import type { Target } from "./target.ts";

const LOOKS = {
  move: { label: "Move", icon: Move },
  rotate: { label: "Rotate", icon: RotateCw },
  scale: { label: "Scale", icon: Scaling },
};

/** The edits of a step. A reflection would turn a whole part inside out, so such a part is reversed too. */
function editsOf(target: Target, step: TransformStep): Edit[] {
  const { mesh, selection } = target;
  const matrix = matrixOf(step);
  const elements = target.elements();
  let edits: Edit[] = [{ op: "transform", ...elements, matrix: matrix.toArray() }];
  if (step.falloff) {
    edits = [{
      op: "proportionalMove",
      vertices: target.vertices(),
      matrix: matrix.toArray(),
      ...step.falloff,
    }];
  } else if (step.eachPart) {
    edits = islandsOf(mesh, selection).map((vertices) => {
      const pivot = new Vector3(...centerOf(mesh, { ...NOTHING, vertices })!);
      return { op: "transform", vertices, matrix: matrixOf({ ...step, pivot }).toArray() };
    });
  }
  const faces = matrix.determinant() < 0 ? wholePartsIn(mesh, selection) : [];
  return faces.length > 0 ? [...edits, { op: "reverse", faces }] : edits;
}

export function transformSpec(step: TransformStep): ToolSpec {
  const { falloff } = step;
  const quantity: NumberField["quantity"] = step.kind === "move" ? "length" : "number";
  const fields: Fields = step.kind === "rotate"
    ? { degrees: { label: "Angle", initial: step.degrees, quantity: "angle" } }
    : Object.fromEntries(
      step.amounts.map((initial, axis) => ["xyz"[axis], { label: "XYZ"[axis], initial, quantity }]),
    );
  if (falloff) fields.radius = { label: "Reach", initial: falloff.radius, min: 0 };
  return {
    ...LOOKS[step.kind],
    about: "",
    keys: [],
    section: "shape",
    fields: () => fields,
    preview: !falloff ? "around" : (target, { radius }) => {
      const weights = select.falloffWeights(target.mesh, target.vertices(), {
        ...falloff,
        radius: Number(radius),
      });
      return touching(target.mesh, "face", weights.keys()).faces;
    },
    edit(target, { x, y, z, degrees, radius }) {
      const adjusted: TransformStep = step.kind === "rotate"
        ? { ...step, degrees: Number(degrees) }
        : { ...step, amounts: [Number(x), Number(y), Number(z)] };
      return editsOf(target, { ...adjusted, falloff: falloff && { ...falloff, radius: Number(radius) } });
    },
  };
}
