import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Outline } from "../../../core/geometry/outline.ts";
import type { Vec2 } from "../../../core/geometry/vector.ts";

export const rectangle = (x: number, y: number, width: number, height: number): Vec2[] => [
  [x, y],
  [x + width, y],
  [x + width, y + height],
  [x, y + height],
];

export const regular = (sides: number, radius: number, [x, y] = [0, 0]): Vec2[] =>
  Array.from({ length: sides }, (_, i) => [
    x + radius * Math.cos(2 * Math.PI * i / sides),
    y + radius * Math.sin(2 * Math.PI * i / sides),
  ]);

/** A 10 x 10 square with a 2 x 2 hole off its centre. */
export const PLATE = { outline: rectangle(0, 0, 10, 10), holes: [rectangle(2, 2, 2, 2).reverse()] };

/** An L, which is not its own mirror image. */
export const ELL: Outline = [[0, 0], [4, 0], [4, 1], [1, 1], [1, 2], [0, 2]];

/** Evenly spread numbers; `fc.double` crowds round zero. */
export const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 999_983 }).map((n) => min + (max - min) * n / 999_983);

export const anyPoint = (reach: number) => fc.tuple(between(-reach, reach), between(-reach, reach));

/** Simple counter-clockwise outlines, mostly concave, with corners 1 to 10 from the origin. */
export const star = fc.array(between(1, 10), { minLength: 3, maxLength: 24 }).map((radii) =>
  regular(radii.length, 1).map(([x, y], i): Vec2 => [x * radii[i], y * radii[i]])
);

/** Compares numbers, or nested arrays of them. */
export function assertNear(actual: unknown, expected: unknown, tolerance = 1e-9) {
  const [a, b] = [actual, expected].map((value) => [value].flat(5) as number[]);
  assert.ok(
    a.length === b.length && a.every((value, i) => Math.abs(value - b[i]) <= tolerance),
    `${JSON.stringify(actual)} is not within ${tolerance} of ${JSON.stringify(expected)}`,
  );
}
