/**
 * The rotation maths that gl-matrix lacks, in float64. Rotations are unit quaternions, angles are in radians, and
 * directions may have any length but zero. Every function returns new values.
 *
 * @module
 */
import { quat } from "gl-matrix";
import {
  add,
  cross,
  dot,
  length,
  normalize,
  type ReadonlyVec3,
  scale,
  subtract,
  type Vec3,
} from "./vector.ts";

/** A rotation as a unit quaternion, in the order that gl-matrix and three.js use: `[x, y, z, w]`. */
export type Quat = [number, number, number, number];
/** A {@linkcode Quat} that is only read. */
export type ReadonlyQuat = readonly [number, number, number, number];
/** A main direction, and a second one that settles the turn about it. */
export type DirectionPair = readonly [ReadonlyVec3, ReadonlyVec3];

/** A rotation taken apart: `twist` first, then `swing`. */
export interface SwingTwist {
  /** Tilts the axis, about a direction at right angles to it. */
  swing: Quat;
  /** Turns about the axis. */
  twist: Quat;
}

/** Below this sine, rounding decides which way two directions differ. */
const PARALLEL = 1e-12;

function unit(direction: ReadonlyVec3): Vec3 {
  const result = normalize(direction);
  if (length(result) > 0) return result;
  throw new RangeError(`[${direction}] is no direction: give three finite numbers that are not all zero.`);
}

/** The unit part of a direction at right angles to a unit axis, or `undefined` if it lies along the axis. */
function across(direction: ReadonlyVec3, axis: ReadonlyVec3): Vec3 | undefined {
  const side = cross(axis, unit(direction));
  return length(side) > PARALLEL ? normalize(cross(side, axis)) : undefined;
}

function withParts([x, y, z]: ReadonlyVec3, w: number): Quat {
  return quat.normalize([0, 0, 0, 1], [x, y, z, w]) as Quat;
}

function product(second: ReadonlyQuat, first: ReadonlyQuat): Quat {
  return quat.multiply([0, 0, 0, 1], second, first) as Quat;
}

function inverse([x, y, z, w]: ReadonlyQuat): Quat {
  return [-x, -y, -z, w];
}

/** The shortest rotation that takes one direction to another. Between opposites it is a half turn, always the same. */
export function between(from: ReadonlyVec3, to: ReadonlyVec3): Quat {
  const a = unit(from), b = unit(to), sum = add(a, b), cosine = length(sum) / 2;
  // The sum and the difference keep their digits near 0 and 180 degrees, where 1 + a·b does not.
  const axis = cosine > PARALLEL ? cross(a, sum) : cross(a, Math.abs(a[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]);
  return withParts(scale(normalize(axis), length(subtract(a, b)) / 2), cosine);
}

/**
 * The rotation about `normal` that takes one direction to another, both as seen along the normal. It is the identity
 * if either lies along the normal.
 */
export function about(normal: ReadonlyVec3, from: ReadonlyVec3, to: ReadonlyVec3): Quat {
  const axis = unit(normal), a = across(from, axis), b = across(to, axis);
  if (!a || !b) return [0, 0, 0, 1];
  const sine = length(subtract(a, b)) / 2;
  return withParts(scale(axis, dot(cross(a, b), axis) < 0 ? -sine : sine), length(add(a, b)) / 2);
}

/**
 * The rotation that takes the first direction of `from` exactly to that of `to`, and the second as near to its
 * counterpart as that allows. If the two of a pair are parallel, it is the shortest rotation between the first ones.
 */
export function betweenPairs(from: DirectionPair, to: DirectionPair): Quat {
  const swing = between(from[0], to[0]);
  return product(about(to[0], apply(swing, from[1]), to[1]), swing);
}

/** A vector, rotated. */
export function apply([x, y, z, w]: ReadonlyQuat, vector: ReadonlyVec3): Vec3 {
  const twice = scale(cross([x, y, z], vector), 2);
  return add(add(vector, scale(twice, w)), cross([x, y, z], twice));
}

/** What `to` is in the frame of `from`: `quat.multiply(out, from, result)` gives `to`. */
export function relative(from: ReadonlyQuat, to: ReadonlyQuat): Quat {
  return product(inverse(from), to);
}

/** Takes a rotation apart about an axis. One that turns the axis right over has no twist. */
export function swingTwist(rotation: ReadonlyQuat, axis: ReadonlyVec3): SwingTwist {
  const [x, y, z, w] = rotation, direction = unit(axis), along = dot([x, y, z], direction);
  const twist: Quat = Math.abs(along) + Math.abs(w) > PARALLEL
    ? withParts(scale(direction, along), w)
    : [0, 0, 0, 1];
  return { swing: product(rotation, inverse(twist)), twist };
}

/** How far apart two rotations are, from 0 to π. */
export function angleBetween(a: ReadonlyQuat, b: ReadonlyQuat): number {
  const [x, y, z, w] = relative(a, b);
  return 2 * Math.atan2(length([x, y, z]), Math.abs(w));
}

/** Whether two rotations are within an angle of each other. A quaternion and its negative are the same rotation. */
export function nearlyEqual(a: ReadonlyQuat, b: ReadonlyQuat, tolerance: number = 1e-6): boolean {
  return angleBetween(a, b) <= tolerance;
}
