/**
 * Float64 vectors as plain tuples. Replay uses these, so they keep to `+ - * /` and `Math.sqrt`, which give
 * the same bits in every engine. gl-matrix makes no such promise across versions.
 */

/** A point or direction in the plane: `[x, y]`. */
export type Vec2 = [number, number];
/** A point or direction in space: `[x, y, z]`. */
export type Vec3 = [number, number, number];
/** A {@linkcode Vec3} that is only read. */
export type ReadonlyVec3 = readonly [number, number, number];

export function add(a: ReadonlyVec3, b: ReadonlyVec3): Vec3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function subtract(a: ReadonlyVec3, b: ReadonlyVec3): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scale(a: ReadonlyVec3, factor: number): Vec3 {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

export function dot(a: ReadonlyVec3, b: ReadonlyVec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: ReadonlyVec3, b: ReadonlyVec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function length(a: ReadonlyVec3): number {
  return Math.sqrt(dot(a, a));
}

export function distance(a: ReadonlyVec3, b: ReadonlyVec3): number {
  return length(subtract(a, b));
}

/** The unit vector along `a`, or the zero vector when `a` has no direction. */
export function normalize(a: ReadonlyVec3): Vec3 {
  const size = length(a);
  return size > 0 && size < Infinity ? [a[0] / size, a[1] / size, a[2] / size] : [0, 0, 0];
}

/** The value at `t` from `a` to `b`: exactly `a` at 0, `b` at 1, and the same from either end at one half. */
export function mix(a: number, b: number, t: number): number {
  return a === b ? a : a * (1 - t) + b * t;
}

export function lerp(a: ReadonlyVec3, b: ReadonlyVec3, t: number): Vec3 {
  return [mix(a[0], b[0], t), mix(a[1], b[1], t), mix(a[2], b[2], t)];
}

/** Applies an affine, column-major 4x4 matrix to a point. */
export function transformPoint(matrix: ArrayLike<number>, [x, y, z]: ReadonlyVec3): Vec3 {
  return [
    matrix[0] * x + matrix[4] * y + matrix[8] * z + matrix[12],
    matrix[1] * x + matrix[5] * y + matrix[9] * z + matrix[13],
    matrix[2] * x + matrix[6] * y + matrix[10] * z + matrix[14],
  ];
}
