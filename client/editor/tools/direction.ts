import type { Vec3 } from "../../../core/mod.ts";

export const AXES = { x: "X", y: "Y", z: "Z" };

/** The unit vector of `"x"`, `"y"` or `"z"`; `undefined` for any other choice. */
export function directionOf(choice: string): Vec3 | undefined {
  const axis = Object.keys(AXES).indexOf(choice);
  return axis < 0 ? undefined : [0, 0, 0].with(axis, 1) as Vec3;
}
