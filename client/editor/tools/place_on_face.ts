import { geometry, type Vec3 } from "../../../core/mod.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";
import { type Target, Unsuitable } from "./target.ts";

/** The fields that say where on a face something goes. */
export const PLACE = {
  from: { label: "Place", initial: "middle", options: { middle: "In the middle", click: "Where I click" } },
  across: { label: "Shift across", initial: 0 },
  up: { label: "Shift up", initial: 0 },
} satisfies Fields;

/** The one selected face, and a frame on it at the chosen place. */
export function placeOnFace(
  target: Target,
  { from, across, up }: ValuesOf<typeof PLACE>,
): { face: string; frame: geometry.PlaneFrame; at: Vec3 } {
  const { mesh, clicked } = target;
  const [face] = target.faces(1);
  const normal = mesh.normal(face);
  const point = from === "click" && clicked?.face === face ? clicked.point : mesh.centroid(face);
  if (mesh.area(face) === 0) throw new Unsuitable("The face has no area.");
  const start = geometry.frameOf({ point, normal });
  const at = geometry.toSpace(start, [across, up]);
  return { face, at, frame: geometry.frameOf({ point: at, normal }) };
}
