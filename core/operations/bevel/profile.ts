/** The curve across a bevel. */
import {
  add,
  cross,
  dot,
  length,
  lerp,
  normalize,
  scale,
  subtract,
  type Vec3,
} from "../../geometry/vector.ts";

/**
 * The `segments + 1` points of the quarter ellipse from `start` to `end` whose tangents there meet at `apex`, each with its
 * tangent. Across a right angle it is a quarter circle.
 */
export function profileOf(
  start: Vec3,
  apex: Vec3,
  end: Vec3,
  segments: number,
): { position: Vec3; tangent: Vec3 }[] {
  const first = subtract(start, apex);
  const last = subtract(end, apex);
  const isStraight = length(cross(normalize(first), normalize(last))) < 1e-4;
  return Array.from({ length: segments + 1 }, (_, i) => {
    if (isStraight) return { position: lerp(start, end, i / segments), tangent: subtract(end, start) };
    const sine = Math.sin(Math.PI / 2 * i / segments);
    const cosine = Math.cos(Math.PI / 2 * i / segments);
    return {
      position: add(apex, add(scale(first, 1 - sine), scale(last, 1 - cosine))),
      tangent: subtract(scale(last, sine), scale(first, cosine)),
    };
  });
}

/** The point of a line through `origin` that is nearest to the line through `start` and `end`. */
export function nearestOnLine(origin: Vec3, direction: Vec3, start: Vec3, end: Vec3): Vec3 {
  const chord = subtract(end, start);
  const across = cross(direction, chord);
  const size = dot(across, across);
  return size > 0
    ? add(origin, scale(direction, dot(cross(subtract(start, origin), chord), across) / size))
    : origin;
}
