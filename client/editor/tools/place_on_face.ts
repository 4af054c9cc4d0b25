import { Box2, Vector2 } from "three";
import { type FaceId, geometry, type Mesh, type Vec3 } from "../../../core/mod.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";
import { type Target, Unsuitable } from "./target.ts";

/** The fields that say where on a face something goes. */
export const PLACE = {
  from: {
    label: "Place",
    initial: "middle",
    options: { middle: "In the middle", corner: "At the lower left", click: "Where I click" },
  },
  across: { label: "Shift across", initial: 0 },
  up: { label: "Shift up", initial: 0 },
} satisfies Fields;

/**
 * The middle or the lower left corner of the rectangle round a face's outline. Holes and notches move the centroid,
 * but not these, so each shift is measured from the same point.
 */
function originOn(mesh: Mesh, face: FaceId, from: string): Vec3 {
  const outline = mesh.verticesOfFace(face).map((vertex) => mesh.position(vertex));
  const frame = geometry.frameOf({ point: outline[0], normal: mesh.normal(face) });
  const points = outline.map((point) => new Vector2(...geometry.toPlane(frame, point)));
  const box = new Box2().setFromPoints(points);
  // The middle of a triangle's rectangle may lie on one of its edges.
  const middle = points.length === 3
    ? points.reduce((sum, point) => sum.addScaledVector(point, 1 / 3), new Vector2())
    : box.getCenter(new Vector2());
  return geometry.toSpace(frame, (from === "corner" ? box.min : middle).toArray());
}

/** The one selected face, and a frame on it at the chosen place. */
export function placeOnFace(
  target: Target,
  { from, across, up }: ValuesOf<typeof PLACE>,
): { face: string; frame: geometry.PlaneFrame; at: Vec3 } {
  const { mesh, clicked } = target;
  const [face] = target.faces(1);
  if (mesh.area(face) === 0) throw new Unsuitable("The face has no area.");
  const normal = mesh.normal(face);
  const point = from === "click" && clicked?.face === face ? clicked.point : originOn(mesh, face, from);
  const start = geometry.frameOf({ point, normal });
  const at = geometry.toSpace(start, [across, up]);
  return { face, at, frame: geometry.frameOf({ point: at, normal }) };
}
