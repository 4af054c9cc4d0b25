/** Turns about an axis, for spins and circular arrays. */
import { z } from "zod";
import { apply } from "../../geometry/rotation.ts";
import { add, normalize, type ReadonlyVec3, scale, subtract, type Vec3 } from "../../geometry/vector.ts";
import * as inputs from "../inputs.ts";
import { directionSchema } from "./drawing_tool.ts";

/** A line to turn about. A positive angle is counter-clockwise, seen from where `direction` points to. */
export interface Axis {
  /** Any point on it. */
  point: ReadonlyVec3;
  /** Along it; of any length but zero. */
  direction: ReadonlyVec3;
}

export const FULL_TURN = 2 * Math.PI;
/** Lets 6.2832 count as a full turn. */
const ROUNDING = 1e-4;

export const axisSchema: z.ZodType<Axis> = z.strictObject({
  point: inputs.point,
  direction: directionSchema,
});

export const turnSchema: z.ZodType<number> = z.number().refine(
  (angle) => angle !== 0 && Math.abs(angle) < FULL_TURN + ROUNDING,
  "must be in radians, not 0, and at most a full turn",
);

export function isFullTurn(angle: number): boolean {
  return Math.abs(angle) > FULL_TURN - ROUNDING;
}

/** The angle of one of some equal steps. Those of a full turn close exactly. */
export function stepOf(angle: number, steps: number): number {
  return (isFullTurn(angle) ? Math.sign(angle) * FULL_TURN : angle) / steps;
}

export function turnAbout({ point, direction }: Axis, angle: number, position: ReadonlyVec3): Vec3 {
  const [x, y, z] = scale(normalize(direction), Math.sin(angle / 2));
  return add(point, apply([x, y, z, Math.cos(angle / 2)], subtract(position, point)));
}
