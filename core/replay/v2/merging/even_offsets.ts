/** Which way each corner of a region goes, so that every face around it moves by the same distance. */
import {
  add,
  dot,
  length,
  normalize,
  type ReadonlyVec3,
  scale,
  type Vec3,
} from "../../../geometry/vector.ts";
import { meanOffset, planesAround } from "../../regions/offsets.ts";
import type { RebasedRegion } from "../../regions/rebased_region.ts";
import { EXACT_OFFSET_DAMPING, MAX_EXACT_OFFSET, NEAR_OFFSET_DAMPING, OFFSET_TOLERANCE } from "../limits.ts";
import { solve } from "./weights.ts";

/** For each node, the step that moves its faces by one unit along the normals that `normalOf` gives them. */
export function evenOffsets(region: RebasedRegion, normalOf: (face: number) => Vec3): Vec3[] {
  return planesAround(region, normalOf).map(evenOffset);
}

/**
 * The step `d` with `n · d = 1` for each normal `n`. Up to three planes always have one. Where more do not meet in a
 * point, or it is very far off, the step is the nearest to that in the least-squares sense that stays close to the mean
 * normal.
 */
export function evenOffset(normals: readonly Vec3[]): Vec3 {
  const mean = meanOffset(normals);
  const misses = (step: ReadonlyVec3): boolean =>
    normals.some((normal) => !(Math.abs(dot(normal, step) - 1) <= OFFSET_TOLERANCE));
  if (!misses(mean)) return mean;
  const exact = [0, 1, 2].reduce((step) => corrected(normals, step, EXACT_OFFSET_DAMPING), mean);
  if (!misses(exact) && length(exact) <= MAX_EXACT_OFFSET) return exact;
  const damped = corrected(normals, mean, NEAR_OFFSET_DAMPING * normals.length);
  return length(damped) <= MAX_EXACT_OFFSET ? damped : scale(normalize(damped), MAX_EXACT_OFFSET);
}

/** One step of damped least squares. The damping keeps it out of the directions in which the planes say little. */
function corrected(normals: readonly Vec3[], step: ReadonlyVec3, damping: number): Vec3 {
  const rows = [0, 1, 2].map((row) => {
    const sum = normals.map((normal) => scale(normal, normal[row])).reduce(add);
    sum[row] += damping;
    return sum;
  });
  const pull = normals.map((normal) => scale(normal, 1 - dot(normal, step))).reduce(add);
  return add(step, solve(rows, pull));
}
