/** @jsxImportSource preact */
import type { JSX } from "preact";
import type { Matrix4, Vector3 } from "three";
import { AXIS_COLORS } from "../viewport/grid.ts";
import { onScreen, pathThrough } from "../viewport/screen.ts";
import type { View } from "../viewport/view.ts";
import { type Constraint, freeAxes, unitAxis } from "./transform_math.ts";

/** The pivot of a transform in progress, the axes that it is constrained to, and how far it reaches. */
export function transformGuides(
  view: View,
  pivot: Vector3,
  constraint: Constraint | undefined,
  basis?: Matrix4,
  reach?: number,
): JSX.Element | null {
  const center = view.project(pivot);
  if (!center) return null;
  return (
    <g class="guides" transform={`translate(${center.x} ${center.y})`}>
      {[0, 1, 2].filter((axis) => constraint && freeAxes(constraint).getComponent(axis)).map((axis) => {
        const far = onScreen(view, pivot, unitAxis(axis, basis)).setLength(4000);
        return <path key={axis} stroke={AXIS_COLORS[axis]} d={pathThrough([far.clone().negate(), far])} />;
      })}
      {reach && (
        <ellipse
          class="guide-line"
          fill="none"
          rx={reach / view.pixelSize(pivot)}
          ry={reach / view.pixelSize(pivot)}
        />
      )}
      <circle r="3.5" />
    </g>
  );
}
