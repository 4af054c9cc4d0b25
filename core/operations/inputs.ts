/** The zod schemas that tools share for what callers pass in. */
import { z } from "zod";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { Edge } from "../mesh/ids.ts";

/** Typed arrays count as arrays, since gl-matrix and three.js hand those out. */
export function plainArray(value: unknown): unknown {
  return value instanceof Float32Array || value instanceof Float64Array ? [...value] : value;
}

export const name: z.ZodType<string> = z.string();
/** One id or more. */
export const names: z.ZodType<string[]> = z.array(name).min(1);
export const edge: z.ZodType<Edge> = z.tuple([name, name]);
export const point: z.ZodType<ReadonlyVec3> = z.preprocess(
  plainArray,
  z.tuple([z.number(), z.number(), z.number()]),
);
export const color: z.ZodType<ReadonlyVec3> = point.refine(
  (parts) => parts.every((part) => part >= 0 && part <= 1),
  "must be from 0 to 1",
);
export const matrix: z.ZodType<number[]> = z.preprocess(
  plainArray,
  z.array(z.number()).length(16).refine(
    (m) => m[3] === 0 && m[7] === 0 && m[11] === 0 && m[15] === 1,
    "must be affine and column-major, with 0, 0, 0, 1 at the indices 3, 7, 11 and 15",
  ),
);
