/** @jsxImportSource preact */
import type { JSX } from "preact";
import type { Vector3 } from "three";
import { pathThrough } from "../viewport/screen.ts";
import type { View } from "../viewport/view.ts";

/** Lines through points of the scene, drawn over the canvas, and a dot on each of `dots`. */
export function polylines(view: View, lines: Vector3[][], dots: Vector3[] = []): JSX.Element {
  const path = lines.map((line) => line.flatMap((point) => view.project(point) ?? []))
    .filter((line) => line.length > 1).map(pathThrough).join("");
  return (
    <g class="guides" fill="none" stroke-linecap="round" stroke-linejoin="round">
      <path d={path} stroke="#1a1d26" stroke-width="4" />
      <path d={path} stroke="#ffd84d" stroke-width="2" />
      {dots.flatMap((point) => view.project(point) ?? []).map(({ x, y }, index) => (
        <circle key={index} cx={x} cy={y} r="4" />
      ))}
    </g>
  );
}
