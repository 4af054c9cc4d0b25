/**
 * Finds how a part has moved since an author saw it, from a few of its vertices.
 *
 * Some of those may also have been dragged on their own, so no single motion need fit them all. The search is by
 * consensus, as in RANSAC, but tries every sample:
 *
 * 1. Each point proposes its own translation. Each three that have kept their shape propose the turn, scale and
 *    translation that take them to where they are now, and the mirror image of that.
 * 2. Each proposal gets the votes of the points that it fits.
 * 3. The most votes win. Of equals the earliest does, so a translation is preferred to a turn.
 */
import { extentOf } from "../../../geometry/plane.ts";
import {
  add,
  cross,
  distance,
  dot,
  length,
  normalize,
  type ReadonlyVec3,
  scale,
  subtract,
  type Vec3,
} from "../../../geometry/vector.ts";
import { MAJORITY, MOTION_TOLERANCE } from "../limits.ts";

/** A point where an author saw it, and where it is now. */
export interface Displacement {
  before: ReadonlyVec3;
  now: ReadonlyVec3;
}

/** A translation, a turn and a uniform scale. */
export interface Motion {
  /** Where a point has gone. */
  point(point: ReadonlyVec3): Vec3;
  /** How a direction has turned. Its length stays. */
  direction(direction: ReadonlyVec3): Vec3;
  /** Whether it changes any direction. */
  turns: boolean;
}

export const STILL: Motion = { point: (point) => [...point], direction: (along) => [...along], turns: false };

export function hasMoved({ before, now }: Displacement): boolean {
  return before[0] !== now[0] || before[1] !== now[1] || before[2] !== now[2];
}

function translation(step: ReadonlyVec3): Motion {
  return { ...STILL, point: (point) => add(point, step) };
}

/** Three axes at right angles that go with a triangle, the last along its normal. */
function axesOf([a, b, c]: readonly ReadonlyVec3[]): Vec3[] {
  const along = normalize(subtract(b, a));
  const up = normalize(cross(along, subtract(c, a)));
  return [along, cross(up, along), up];
}

/** The motions that take three points along, if they span a triangle and have kept its shape. */
function motionsOfTriangle(corners: readonly Displacement[], slack: number): Motion[] {
  const before = corners.map(({ before }) => before);
  const now = corners.map(({ now }) => now);
  const from = axesOf(before);
  const to = axesOf(now);
  const growth = distance(now[0], now[1]) / distance(before[0], before[1]);
  if (!(dot(subtract(before[2], before[0]), from[1]) > slack && length(to[2]) > 0)) return [];
  return [1, -1].map((handedness): Motion => {
    const axes = [to[0], to[1], scale(to[2], handedness)];
    const direction = (along: ReadonlyVec3): Vec3 =>
      axes.map((axis, i) => scale(axis, dot(along, from[i]))).reduce(add);
    const point = (point: ReadonlyVec3): Vec3 =>
      add(now[0], scale(direction(subtract(point, before[0])), growth));
    const turns = axes.some((axis, i) => distance(axis, from[i]) > MOTION_TOLERANCE);
    return { point, direction: turns ? direction : STILL.direction, turns };
  }).filter(({ point }) => distance(point(before[2]), now[2]) <= slack * Math.max(growth, 1));
}

/** The motion with the most votes, and their share of all votes. A point that is listed twice has two. */
export function commonMotion(voters: readonly Displacement[]): { motion: Motion; share: number } {
  if (!voters.some(hasMoved)) return { motion: STILL, share: 1 };
  const points = [...new Set(voters)];
  const slack = MOTION_TOLERANCE * extentOf(points.map(({ before }) => before));
  const reach = Math.max(slack, MOTION_TOLERANCE * extentOf(points.map(({ now }) => now)));
  let best = { motion: STILL, share: 0 };
  const propose = (motion: Motion): void => {
    const votes = voters.filter(({ before, now }) => distance(motion.point(before), now) <= reach).length;
    if (votes / voters.length > best.share) best = { motion, share: votes / voters.length };
  };
  propose(STILL);
  for (const { before, now } of points) propose(translation(subtract(now, before)));
  for (let i = 0; i < points.length && best.share < 1; i++) {
    for (let j = i + 1; j < points.length; j++) {
      for (let k = j + 1; k < points.length; k++) {
        motionsOfTriangle([points[i], points[j], points[k]], slack).forEach(propose);
      }
    }
  }
  return best;
}

/** The motion of most of the points. If they have been pulled out of shape, it is that of their middle. */
export function bulkMotion(points: readonly Displacement[]): Motion {
  const { motion, share } = commonMotion(points);
  if (share > MAJORITY) return motion;
  return translation(
    scale(points.map(({ before, now }) => subtract(now, before)).reduce(add), 1 / points.length),
  );
}
