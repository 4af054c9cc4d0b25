/** Helpers for the SVG that is drawn over the canvas. */
import { Vector2, type Vector3 } from "three";
import type { View } from "./view.ts";

/** A unit direction at a point, projected onto the screen: of length 1 seen from the side, and 0 seen end on. */
export function onScreen(view: View, at: Vector3, direction: Vector3): Vector2 {
  const tip = view.project(at.clone().addScaledVector(direction, view.pixelSize(at)));
  return tip?.sub(view.project(at)!) ?? new Vector2();
}

/** The SVG path data of a polyline. */
export function pathThrough(points: Vector2[]): string {
  return `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
}
