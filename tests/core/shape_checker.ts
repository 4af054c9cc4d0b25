/** Judges the shape of faces. It has its own arithmetic, so that it cannot share a fault with the code that it judges. */
import type { FaceId, Mesh, Vec3 } from "../../core/mod.ts";

export type Flaw = "no area" | "crosses itself" | "hole outside" | "warped";
/** A face's outline, then its holes. */
export type Loops = readonly (readonly Vec3[])[];
export interface FlawedFace {
  face: FaceId;
  flaw: Flaw;
  loops: Loops;
}

/** The least warp that is a flaw, as a share of the face's size. */
const MAX_WARP = 0.02;
/** Lengths and areas below this, in a face scaled to size 1, are rounding. */
const ROUNDING = 1e-9;

export const plus = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vec3): number => Math.sqrt(dot(a, a));
export const mean = (points: readonly Vec3[]): Vec3 => times(points.reduce(plus), 1 / points.length);
export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

function sidesOf(loop: readonly Vec3[]): [Vec3, Vec3][] {
  return loop.map((point, i) => [point, loop[(i + 1) % loop.length]]);
}

/** The distance between each two corners, shortest first. No rigid motion changes them. */
function spansOf(loops: Loops): number[] {
  const points = loops.flat();
  return points.flatMap((a, i) => points.slice(0, i).map((b) => length(minus(a, b)))).sort((a, b) => a - b);
}

/** The face moved to the origin and scaled to size 1, where its size is the greatest distance between two corners. */
function normalized(loops: Loops): { loops: Loops; area: number; normal: Vec3 } {
  const middle = mean(loops[0]);
  let size = 0;
  for (const a of loops[0]) for (const b of loops[0]) size = Math.max(size, length(minus(a, b)));
  size ||= 1;
  const scaled = loops.map((loop) => loop.map((point) => times(minus(point, middle), 1 / size)));
  const fan = sidesOf(scaled[0]).map(([from, to]) => times(cross(from, to), 0.5));
  const sum = fan.reduce(plus);
  // The halves of an even bow tie cancel, so its plane is that of its largest triangle.
  const across = length(sum) > ROUNDING ? sum : fan.reduce((a, b) => length(a) >= length(b) ? a : b);
  return { loops: scaled, area: length(sum), normal: times(across, 1 / (length(across) || 1)) };
}

/** How far the farthest corner lies from the face's mean plane, as a share of the face's size. */
export function warpOf(face: Loops): number {
  const { loops, normal, area } = normalized(face);
  return area > ROUNDING ? Math.max(...loops.flat().map((point) => Math.abs(dot(point, normal)))) : 0;
}

/** The first flaw of a face, if it has any. Crossings are judged as seen along its normal. */
export function flawOf(face: Loops): Flaw | undefined {
  const { loops, normal, area } = normalized(face);
  const [outline, ...holes] = loops;
  const turn = (from: Vec3, to: Vec3, point: Vec3): number =>
    dot(cross(minus(to, from), minus(point, from)), normal);
  const separates = ([from, to]: [Vec3, Vec3], ends: [Vec3, Vec3]): boolean => {
    const turns = ends.map((end) => turn(from, to, end));
    return Math.min(...turns) < -ROUNDING && Math.max(...turns) > ROUNDING;
  };
  const crosses = (one: readonly Vec3[], other: readonly Vec3[]): boolean => {
    const others = sidesOf(other);
    return sidesOf(one).some((a) => others.some((b) => separates(a, b) && separates(b, a)));
  };
  /** By winding number. A point on the outline is inside. */
  const isInside = (point: Vec3): boolean => {
    const angles = sidesOf(outline).map(([from, to]) => {
      const [a, b] = [from, to].map((end) => minus(end, point));
      return Math.atan2(turn(point, from, to), dot(a, b) - dot(a, normal) * dot(b, normal));
    });
    return angles.some((angle) => Math.abs(angle) > Math.PI - ROUNDING) ||
      Math.abs(angles.reduce((sum, angle) => sum + angle)) > 1e-6;
  };
  if (crosses(outline, outline)) return "crosses itself";
  if (!(area > ROUNDING)) return "no area";
  if (holes.some((hole) => crosses(hole, outline) || !hole.every(isInside))) return "hole outside";
  if (holes.some((hole, i) => holes.slice(i).some((other) => crosses(hole, other)))) return "crosses itself";
  return warpOf(face) >= MAX_WARP ? "warped" : undefined;
}

/** Whether two faces have the same shape and size, wherever they lie and however they are turned. */
export function areCongruent(one: Loops, other: Loops): boolean {
  const [left, right] = [one, other].map(spansOf);
  const slack = 1e-6 * left.at(-1)! + 1e-12;
  return left.length === right.length && left.every((span, i) => Math.abs(span - right[i]) <= slack);
}

export function loopsOf(mesh: Mesh, face: FaceId): Vec3[][] {
  return [mesh.verticesOfFace(face), ...mesh.holesOfFace(face)]
    .map((loop) => loop.map((vertex) => mesh.position(vertex)));
}

export function flawedFaces(mesh: Mesh, faces: Iterable<FaceId> = mesh.faces()): FlawedFace[] {
  return [...faces].flatMap((face) => {
    const loops = loopsOf(mesh, face);
    const flaw = flawOf(loops);
    return flaw ? [{ face, flaw, loops }] : [];
  });
}
