/** Outlines drawn with lines, arcs and Bézier curves, and their flattening to straight edges. */
import { isSamePoint, type Outline, type ReadonlyVec2 } from "./outline.ts";
import { applyMatrix, rotation } from "./outline_edits.ts";
import { distanceToSegment, pointOnSegment } from "./segment.ts";

/** An arc of a circle or an ellipse, given by its ends as in SVG. A radius too small to reach is scaled up. */
export interface Arc {
  /** Where it ends. */
  to: ReadonlyVec2;
  /** The radius of a circle, or the two radii of an ellipse. */
  radius: number | ReadonlyVec2;
  /** The angle of an ellipse's first radius from +x, in radians. Default 0. */
  rotation?: number;
  /** Take the longer way round. Default false. */
  large?: boolean;
  /** Run clockwise. Default false. */
  clockwise?: boolean;
}

/** One step along an outline: a line, a Bézier curve with one or two control points, or an arc. */
export type Curve = { to: ReadonlyVec2 } | { to: ReadonlyVec2; controls: readonly ReadonlyVec2[] } | Arc;

/** A closed loop of curves. A straight edge closes it if the last curve does not. */
export interface CurvedOutline {
  /** Where the first curve starts. */
  start: ReadonlyVec2;
  /** The curves, each starting where the last one ended. */
  curves: readonly Curve[];
}

/** However fine the tolerance, one curve is halved at most this often, or cut into as many pieces. */
const MAX_HALVINGS = 12;

/**
 * Replaces curves by straight edges that stray at most `tolerance` from them, up to 4,096 edges a curve. The ends
 * of every curve stay exact.
 */
export function flatten({ start, curves }: CurvedOutline, tolerance: number): Outline {
  if (!(tolerance > 0)) throw new RangeError(`The tolerance is ${tolerance}: give a distance above 0.`);
  const points: ReadonlyVec2[] = [start];
  let from = start;
  for (const curve of curves) {
    const between = innerPoints(from, curve, tolerance);
    for (const point of [...between, curve.to]) {
      if (!isSamePoint(point, points[points.length - 1])) points.push(point);
    }
    from = curve.to;
  }
  if (points.length > 1 && isSamePoint(start, points[points.length - 1])) points.pop();
  return points;
}

/** The corners that stand for a curve, without its ends. */
export function innerPoints(from: ReadonlyVec2, curve: Curve, tolerance: number): ReadonlyVec2[] {
  if ("radius" in curve) return arcPoints(from, curve, tolerance);
  return "controls" in curve
    ? bezierPoints([from, ...curve.controls, curve.to], tolerance, MAX_HALVINGS)
    : [];
}

/** A Bézier curve stays within the hull of its control points, so it is flat enough once they are. */
function bezierPoints(hull: ReadonlyVec2[], tolerance: number, halvings: number): ReadonlyVec2[] {
  const chord = [hull[0], hull[hull.length - 1]] as const;
  if (halvings === 0 || !hull.some((point) => distanceToSegment(chord, point) > tolerance)) return [];
  const left: ReadonlyVec2[] = [], right: ReadonlyVec2[] = [];
  for (let row = hull; row.length > 0; row = row.slice(1).map((to, i) => pointOnSegment([row[i], to], 0.5))) {
    left.push(row[0]);
    right.unshift(row[row.length - 1]);
  }
  return [
    ...bezierPoints(left, tolerance, halvings - 1),
    right[0],
    ...bezierPoints(right, tolerance, halvings - 1),
  ];
}

/** Works in the space where the ellipse is a unit circle and the chord's middle is the origin. */
function arcPoints(from: ReadonlyVec2, arc: Arc, tolerance: number): ReadonlyVec2[] {
  const { to, radius, rotation: tilt = 0, large = false, clockwise = false } = arc;
  let [rx, ry] = (typeof radius === "number" ? [radius, radius] : radius).map(Math.abs);
  if (rx === 0 || ry === 0 || isSamePoint(from, to)) return [];
  const [halfX, halfY] = applyMatrix(rotation(-tilt), [(from[0] - to[0]) / 2, (from[1] - to[1]) / 2]);
  const reach = Math.hypot(halfX / rx, halfY / ry);
  if (reach > 1) [rx, ry] = [rx * reach, ry * reach];
  const x = halfX / rx, y = halfY / ry, half = Math.min(reach, 1);
  const away = (large === clockwise ? 1 : -1) * Math.sqrt(1 - half * half) / half;
  const centerX = away * y, centerY = -away * x;
  const first = Math.atan2(y - centerY, x - centerX);
  const sweep = large ? 2 * Math.PI - 2 * Math.asin(half) : 2 * Math.asin(half);

  const step = 4 * Math.asin(Math.sqrt(Math.min(tolerance / Math.max(rx, ry) / 2, 0.25)));
  let pieces = Math.min(Math.ceil(sweep / step), 2 ** MAX_HALVINGS);
  // An even count puts a corner on the crown, so a circle drawn as two halves keeps its width and height.
  if (pieces > 1) pieces += pieces % 2;
  const [a, b, c, d] = rotation(tilt);
  const toWorld = [a * rx, b * rx, c * ry, d * ry, (from[0] + to[0]) / 2, (from[1] + to[1]) / 2] as const;
  const points: ReadonlyVec2[] = [];
  for (let i = 1; i < pieces; i++) {
    const [cosine, sine] = rotation(first + (clockwise ? -sweep : sweep) * i / pieces);
    points.push(applyMatrix(toWorld, [centerX + cosine, centerY + sine]));
  }
  return points;
}
