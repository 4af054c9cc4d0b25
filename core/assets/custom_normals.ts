/**
 * Carries custom normals from where their corners were, the rest positions, to where those are now.
 *
 * 1. A face has kept its shape if a rotation or a reflection, with an even scale, takes its rest positions to its corners.
 * 2. For a flat face both always do. Its neighbours tell which it was: a reflection has put them on its other side.
 * 3. The normals go through that map, and are negated if the face has been reversed.
 */
import {
  add,
  cross,
  distance,
  dot,
  length,
  normalize,
  scale,
  subtract,
  type Vec3,
} from "../geometry/vector.ts";
import { spanningCorners } from "../replay/regions/linear_fit.ts";

/** How far a corner may be from where the face's old shape puts it, as a share of the face's size. */
const SHAPE_TOLERANCE = 1e-3;
const ZERO: Vec3 = [0, 0, 0];

/** The corners of a face that has custom normals. */
export interface CustomFace {
  vertices: readonly number[];
  normals: Vec3[];
  rest: Vec3[];
  now: Vec3[];
  /** How many of the corners are the outline's. */
  outlineSize: number;
}

/** Axes on three corners of a face. The third is across it. */
interface Frame {
  size: number;
  axes: Vec3[];
}

/** The unit normal of an outline, or zero if it has no area. */
export function normalOf(outline: readonly Vec3[]): Vec3 {
  let sum = ZERO;
  for (let i = 2; i < outline.length; i++) {
    sum = add(sum, cross(subtract(outline[i - 1], outline[0]), subtract(outline[i], outline[0])));
  }
  return normalize(sum);
}

/** `handedness` is 1 for the rotation from one frame to the other, and -1 for the reflection. */
function turn([from, to]: readonly Frame[], handedness: number, vector: Vec3): Vec3 {
  return to.axes.reduce(
    (sum, axis, i) => add(sum, scale(axis, (i === 2 ? handedness : 1) * dot(vector, from.axes[i]))),
    ZERO,
  );
}

/** A face's frames at rest and now, or `undefined` if its shape has changed. */
function framesOf({ rest, now }: CustomFace): Frame[] | undefined {
  const [, second, third] = spanningCorners(rest);
  const frames = [rest, now].map((points) => {
    const along = subtract(points[second], points[0]);
    const across = normalize(cross(along, subtract(points[third], points[0])));
    return { size: length(along), axes: [normalize(along), cross(across, normalize(along)), across] };
  });
  const [from, to] = frames;
  const fits = (handedness: number): boolean =>
    rest.every((point, i) => {
      const expected = scale(turn(frames, handedness, subtract(point, rest[0])), to.size / from.size);
      return distance(expected, subtract(now[i], now[0])) <= SHAPE_TOLERANCE * to.size;
    });
  return frames.every(({ axes }) => length(axes[2]) > 0) && (fits(1) || fits(-1)) ? frames : undefined;
}

/** 1 if normals are on the front of the outline through some positions of a face's corners, and -1 if on its back. */
function sideOf({ outlineSize }: CustomFace, points: readonly Vec3[], normals: readonly Vec3[]): number {
  return dot(normalOf(points.slice(0, outlineSize)), normals.reduce((sum, normal) => add(sum, normal))) < 0
    ? -1
    : 1;
}

function isAtRest({ rest, now }: CustomFace): boolean {
  return now.every((point, i) => distance(point, rest[i]) === 0);
}

/** The normals of each face as it is now, or `undefined` where they give way. */
export function carryNormals(faces: readonly CustomFace[]): (Vec3[] | undefined)[] {
  const atRest = faces.map(isAtRest);
  const frames = atRest.includes(false) ? faces.map(framesOf) : [];
  // For each vertex, the sum of the ways to the corners around it, at rest and now.
  const around = new Map<number, Vec3[]>();
  frames.forEach((kept, index) => {
    const { vertices, rest, now } = faces[index];
    const middles = [rest, now].map((points) =>
      scale(points.reduce((sum, point) => add(sum, point)), 1 / points.length)
    );
    for (let i = 0; kept && i < vertices.length; i++) {
      const sums = around.get(vertices[i]) ?? [ZERO, ZERO];
      around.set(
        vertices[i],
        [rest, now].map((points, when) => add(sums[when], subtract(middles[when], points[i]))),
      );
    }
  });
  return faces.map((face, index) => {
    const side = sideOf(face, face.rest, face.normals);
    if (atRest[index]) return face.normals.map((normal) => scale(normal, side));
    const kept = frames[index];
    if (!kept) return undefined;
    const agreement = face.vertices.reduce((sum, vertex) => {
      const [before, after] = kept.map(({ axes, size }, when) =>
        dot(around.get(vertex)![when], axes[2]) / size
      );
      return sum + before * after;
    }, 0);
    // With no neighbour off its plane, a face whose corners run the other way round is taken for a mirror image.
    const handedness = Math.abs(agreement) > 1e-8 ? Math.sign(agreement) : side;
    const turned = face.normals.map((normal) => turn(kept, handedness, normal));
    return sideOf(face, face.now, turned) > 0 ? turned : turned.map((normal) => scale(normal, -1));
  });
}
