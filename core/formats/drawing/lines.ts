/** The lines of a drawing, in millimetres with y up, and how curves become them. */
import { type Curve, innerPoints } from "../../geometry/curves.ts";
import { type Outline, type ReadonlyVec2, sizeOf } from "../../geometry/outline.ts";
import { applyMatrix, type Matrix2 } from "../../geometry/outline_edits.ts";

/** Curves that each start where the last one ended, in the coordinates of the file. */
export interface Subpath {
  start: ReadonlyVec2;
  curves: Curve[];
  isClosed: boolean;
}

/** Points joined by straight edges. A closed line may or may not repeat its first point at the end. */
export interface Line {
  points: Outline;
  isClosed: boolean;
}

/** How a line is drawn. */
export interface Stroke {
  /** As `#rrggbb`, or `"other"` for a gradient or the like. */
  color: string;
  /** In millimetres; 0 for a hairline. */
  width: number;
}

/** A line for the cutter to follow. */
export interface CutLine extends Line, Stroke {}

/** Points this near, in millimetres, are meant to meet: exporters round them apart. */
export const ROUNDING = 0.01;
/** A million kilometres, in millimetres. */
const MAX_COORDINATE = 1e12;

export function isInRange([x, y]: ReadonlyVec2): boolean {
  return Math.abs(x) < MAX_COORDINATE && Math.abs(y) < MAX_COORDINATE;
}

/** `matrix` leads to millimetres. `onPoints` is told of new corners as they are made, and may throw. */
export function flattenSubpath(
  subpath: Subpath,
  matrix: Matrix2,
  tolerance: number | undefined,
  onPoints: (count: number) => void,
): Line {
  const stretch = greatestStretch(matrix);
  tolerance ??= toleranceFor(stretch * roughSize(subpath));
  const points = [applyMatrix(matrix, subpath.start)];
  let from = subpath.start;
  for (const curve of subpath.curves) {
    const between = innerPoints(from, curve, tolerance / stretch);
    onPoints(between.length + 1);
    for (const point of [...between, curve.to]) points.push(applyMatrix(matrix, point));
    from = curve.to;
  }
  return { points, isClosed: subpath.isClosed };
}

/** 0.02 mm is finer than printers and cutters work. Small shapes stay round, and vast ones stay light. */
export function toleranceFor(size: number): number {
  return Math.min(size / 1000, Math.max(0.02, size / 100_000));
}

function roughSize({ start, curves }: Subpath): number {
  const points = [start];
  let longArc = 0;
  for (const curve of curves) {
    points.push(..."controls" in curve ? curve.controls : [], curve.to);
    if ("radius" in curve && curve.large) longArc = Math.max(longArc, 2 * Math.max(...[curve.radius].flat()));
  }
  return Math.max(sizeOf(points), longArc);
}

/** The largest singular value. */
export function greatestStretch([a, b, c, d]: Matrix2): number {
  return (Math.hypot(a + d, b - c) + Math.hypot(a - d, b + c)) / 2;
}
