import type { Vec3 } from "../../../core/geometry/vector.ts";

/** A plate and then its round holes, clockwise, 10 apart in rows. */
export function perforatedPlate(columns: number, rows: number, sides = 12): Vec3[][] {
  const [width, height] = [10 * columns + 10, 10 * rows + 10];
  const holes = Array.from(
    { length: columns * rows },
    (_, i) =>
      Array.from({ length: sides }, (_, k): Vec3 => [
        10 + 10 * (i % columns) + 3 * Math.cos(2 * Math.PI * k / sides),
        10 + 10 * Math.floor(i / columns) - 3 * Math.sin(2 * Math.PI * k / sides),
        0,
      ]),
  );
  return [[[0, 0, 0], [width, 0, 0], [width, height, 0], [0, height, 0]], ...holes];
}
