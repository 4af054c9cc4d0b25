import type { Vec3 } from "../geometry/vector.ts";

/** The box around flat positions, and the length of its diagonal, which tolerances are relative to. */
export function boundsOf(positions: Float64Array): { min: Vec3; max: Vec3; size: number } {
  if (positions.length === 0) return { min: [0, 0, 0], max: [0, 0, 0], size: 0 };
  const min: Vec3 = [Infinity, Infinity, Infinity], max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < positions.length; i += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[i + axis];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  }
  const size = Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
  return { min, max, size: Math.min(size, Number.MAX_VALUE) };
}
