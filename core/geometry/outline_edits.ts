/** Changed copies of outlines and regions. The input is never altered. */
import type { Outline, ReadonlyVec2, Region, Shape } from "./outline.ts";
import { nearestPoint } from "./outline_queries.ts";
import type { Vec2 } from "./vector.ts";

/** A map of the plane, as in SVG and CSS: `[a, b, c, d, e, f]` takes (x, y) to (ax + cy + e, bx + dy + f). */
export type Matrix2 = readonly [number, number, number, number, number, number];

export const IDENTITY: Matrix2 = [1, 0, 0, 1, 0, 0];

export function applyMatrix(m: Matrix2, [x, y]: ReadonlyVec2): Vec2 {
  return [m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]];
}

/** The map that applies `inner` first. */
export function compose(outer: Matrix2, inner: Matrix2): Matrix2 {
  const [a, b, c, d] = outer;
  const linear: Matrix2 = [a, b, c, d, 0, 0];
  return [
    ...applyMatrix(linear, [inner[0], inner[1]]),
    ...applyMatrix(linear, [inner[2], inner[3]]),
    ...applyMatrix(outer, [inner[4], inner[5]]),
  ];
}

export function translation(x: number, y: number): Matrix2 {
  return [1, 0, 0, 1, x, y];
}

/** A counter-clockwise turn in radians. Quarter turns are exact. */
export function rotation(angle: number, center: ReadonlyVec2 = [0, 0]): Matrix2 {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)].map((value) =>
    Math.abs(value) < 1e-15 ? 0 : value
  );
  return about(center, [cosine, sine, -sine, cosine, 0, 0]);
}

function about([x, y]: ReadonlyVec2, matrix: Matrix2): Matrix2 {
  return compose(translation(x, y), compose(matrix, translation(-x, -y)));
}

/** The kind of shape that went in: a region for a region, an outline for an outline. */
export type Like<S extends Shape> = S extends Region ? Region : Outline;

function mapLoops<S extends Shape>(shape: S, change: (loop: Outline) => Outline): Like<S> {
  const given: Shape = shape;
  const changed = "outline" in given
    ? { outline: change(given.outline), holes: given.holes.map(change) }
    : change(given);
  return changed as Like<S>;
}

function reversed(loop: Outline): Outline {
  return loop.map((_, i) => loop[(loop.length - i) % loop.length]);
}

/** The shape with every loop running the other way, from the same first corner. */
export function reverse<S extends Shape>(shape: S): Like<S> {
  return mapLoops(shape, reversed);
}

/** The shape under a matrix. One that mirrors also reverses the loops, so that they keep their orientation. */
export function transform<S extends Shape>(shape: S, matrix: Matrix2): Like<S> {
  const mirrors = matrix[0] * matrix[3] < matrix[1] * matrix[2];
  return mapLoops(
    shape,
    (loop) => (mirrors ? reversed(loop) : loop).map((point) => applyMatrix(matrix, point)),
  );
}

/** The shape moved by a vector. */
export function move<S extends Shape>(shape: S, by: ReadonlyVec2): Like<S> {
  return transform(shape, translation(by[0], by[1]));
}

/** The shape turned counter-clockwise by `angle` radians, about `center` or the origin. */
export function rotate<S extends Shape>(shape: S, angle: number, center?: ReadonlyVec2): Like<S> {
  return transform(shape, rotation(angle, center));
}

/** The shape's mirror image in the line through `origin` along `direction`. Loops keep their orientation. */
export function mirror<S extends Shape>(shape: S, origin: ReadonlyVec2, direction: ReadonlyVec2): Like<S> {
  const [x, y] = direction;
  const squared = x * x + y * y;
  if (!(squared > 0)) throw new RangeError("A mirror line needs a direction that is not zero.");
  const cosine = (x * x - y * y) / squared, sine = 2 * x * y / squared;
  return transform(shape, about(origin, [cosine, sine, sine, -cosine, 0, 0]));
}

/** The outline with `point` as a new corner on `edge`, or on the edge nearest to it. */
export function insertPoint(
  outline: Outline,
  point: ReadonlyVec2,
  edge: number = nearestPoint(outline, point).edge,
): Outline {
  checkIndex(outline, edge, "edge");
  return outline.toSpliced(edge + 1, 0, point);
}

/** The outline without the corner at an index. Throws a `RangeError` rather than leave fewer than three. */
export function removePoint(outline: Outline, corner: number): Outline {
  checkIndex(outline, corner, "corner");
  if (outline.length <= 3) throw new RangeError("Cannot remove the corner: an outline needs at least three.");
  return outline.toSpliced(corner, 1);
}

function checkIndex(outline: Outline, index: number, noun: string): void {
  if (!Number.isInteger(index) || index < 0 || index >= outline.length) {
    throw new RangeError(`There is no ${noun} ${index}: the outline has ${outline.length}, counted from 0.`);
  }
}
