/** Closed loops in the plane, regions with holes, and their measures. x runs right and y up. */
import type { Vec2 } from "./vector.ts";

/** A {@linkcode Vec2} that is only read. */
export type ReadonlyVec2 = readonly [number, number];

/** A closed loop of straight edges, as its corners. The first corner is not repeated at the end. */
export type Outline = readonly ReadonlyVec2[];

/** An area with holes. Either winding is accepted; results run counter-clockwise, their holes clockwise. */
export interface Region {
  /** The outer boundary. */
  outline: Outline;
  /** Loops inside the outline that do not overlap each other. */
  holes: readonly Outline[];
}

/** An outline alone, or a region with holes. */
export type Shape = Outline | Region;

/** A box whose sides run along the axes. */
export interface Box {
  /** The corner with the least x and y. */
  min: Vec2;
  /** The corner with the greatest x and y. */
  max: Vec2;
}

/** The outline of a shape, then its holes. */
export function loopsOf(shape: Shape): Outline[] {
  return "outline" in shape ? [shape.outline, ...shape.holes] : [shape];
}

export function distanceBetween(a: ReadonlyVec2, b: ReadonlyVec2): number {
  const dx = b[0] - a[0], dy = b[1] - a[1];
  return Math.sqrt(dx * dx + dy * dy);
}

export function isSamePoint(a: ReadonlyVec2, b: ReadonlyVec2): boolean {
  return a[0] === b[0] && a[1] === b[1];
}

/** Twice the signed area of a triangle: positive when `c` lies to the left of the line from `a` to `b`. */
export function turn(a: ReadonlyVec2, b: ReadonlyVec2, c: ReadonlyVec2): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** The area inside an outline: positive when it runs counter-clockwise, negative when clockwise. */
export function signedArea(outline: Outline): number {
  let sum = 0;
  for (let i = 2; i < outline.length; i++) sum += turn(outline[0], outline[i - 1], outline[i]);
  return sum / 2;
}

/** Which way an outline runs; `undefined` when it has no area. */
export function orientation(outline: Outline): "counter-clockwise" | "clockwise" | undefined {
  const size = signedArea(outline);
  return size > 0 ? "counter-clockwise" : size < 0 ? "clockwise" : undefined;
}

/** The loops of a shape, the outline counter-clockwise and the holes clockwise. */
export function orientedLoops(shape: Shape): Outline[] {
  return loopsOf(shape).map((loop, i) => (signedArea(loop) < 0) === (i > 0) ? loop : loop.toReversed());
}

/** The area of a shape less its holes, whichever way its loops run. */
export function area(shape: Shape): number {
  return orientedLoops(shape).reduce((sum, loop) => sum + signedArea(loop), 0);
}

/** The length of a shape's boundary, holes included. */
export function perimeter(shape: Shape): number {
  let sum = 0;
  for (const loop of loopsOf(shape)) {
    for (let i = 0; i < loop.length; i++) sum += distanceBetween(loop[i], loop[(i + 1) % loop.length]);
  }
  return sum;
}

/** A shape's centre of area, or the middle of its box when it has no area. */
export function centroid(shape: Shape): Vec2 {
  const { min, max } = bounds(shape);
  const middle: Vec2 = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
  let weight = 0, x = 0, y = 0;
  for (const loop of orientedLoops(shape)) {
    for (let i = 0; i < loop.length; i++) {
      const a = loop[i], b = loop[(i + 1) % loop.length];
      const share = turn(middle, a, b);
      weight += share;
      x += share * (a[0] - middle[0] + (b[0] - middle[0]));
      y += share * (a[1] - middle[1] + (b[1] - middle[1]));
    }
  }
  const size = distanceBetween(min, max);
  if (weight <= 1e-14 * size * size) return middle;
  return [middle[0] + x / (3 * weight), middle[1] + y / (3 * weight)];
}

/** The least box along the axes that holds a shape. Throws a `RangeError` when it has no corners. */
export function bounds(shape: Shape): Box {
  const outline = "outline" in shape ? shape.outline : shape;
  if (outline.length === 0) throw new RangeError("The outline has no corners.");
  const min: Vec2 = [Infinity, Infinity], max: Vec2 = [-Infinity, -Infinity];
  for (const point of outline) {
    min[0] = Math.min(min[0], point[0]);
    min[1] = Math.min(min[1], point[1]);
    max[0] = Math.max(max[0], point[0]);
    max[1] = Math.max(max[1], point[1]);
  }
  return { min, max };
}

/** The diagonal of the box around a shape. */
export function sizeOf(shape: Shape): number {
  const { min, max } = bounds(shape);
  return distanceBetween(min, max);
}
