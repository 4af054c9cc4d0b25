import earcut, { refine } from "earcut";
import { areaVector } from "./plane.ts";
import { triangulatePerforated } from "./triangulate_perforated.ts";
import { add, cross, dot, normalize, type ReadonlyVec3, subtract, type Vec3 } from "./vector.ts";

/** Flipping slivers away can take quadratic time, so faces with more corners keep earcut's triangles. */
const MAX_CORNERS_TO_REFINE = 4096;
/** With fewer holes, ear clipping is as fast as going by a Delaunay triangulation. */
const MIN_HOLES_FOR_DELAUNAY = 32;

/**
 * Triangulates a face, given as its outline and then its holes, in the plane that fits the outline best.
 * Returns index triples into the concatenated loops, wound like the outline.
 *
 * Every corner is used, collinear ones too, and every edge of a loop is an edge of exactly one triangle, so a
 * closed mesh stays watertight. That holds for faces that cross themselves or have no area as well.
 *
 * The result depends on the versions of earcut and Delaunator: an author may store it, but replay must not call this.
 */
export function triangulateLoops(loops: readonly (readonly ReadonlyVec3[])[]): number[] {
  const outline = loops[0];
  if (outline === undefined || outline.length < 3) return [];
  if (loops.length === 1 && outline.length === 3) return [0, 1, 2];
  if (loops.length === 1 && outline.length === 4) return triangulateQuad(outline);

  const points = project(loops);
  const starts = startsOf(loops);
  const holeCount = loops.length - 1;
  if (holeCount < MIN_HOLES_FOR_DELAUNAY || loops.some((loop) => loop.length < 3)) {
    return clipEars(points, starts);
  }
  const next = new Int32Array(points.length / 2);
  for (let loop = 0; loop < loops.length; loop++) {
    const [start, end] = starts.slice(loop, loop + 2);
    const reversed = loop > 0 && runsCounterClockwise(points, start, end);
    for (let i = start, j = end - 1; i < end; j = i++) next[reversed ? i : j] = reversed ? j : i;
  }
  const fillPocket = (pocket: number[][]): number[] => {
    const corners = pocket.flat();
    const own = corners.flatMap((corner) => [points[2 * corner], points[2 * corner + 1]]);
    return clipEars(own, startsOf(pocket)).map((i) => corners[i]);
  };
  return triangulatePerforated(points, next, holeCount, fillPocket) ?? clipEars(points, starts);
}

/** Where each loop starts among all the corners, and lastly their number. */
function startsOf(loops: readonly (readonly unknown[])[]): number[] {
  const starts = [0];
  for (const loop of loops) starts.push(starts[starts.length - 1] + loop.length);
  return starts;
}

function clipEars(points: number[], starts: number[]): number[] {
  const count = points.length / 2;
  const triangles = earcut(points, starts.slice(1, -1));
  if (triangles.length !== 3 * (count + 2 * starts.length - 6)) closeGaps(triangles, points, starts);
  if (count <= MAX_CORNERS_TO_REFINE) refine(triangles, points);
  return triangles;
}

/** Cuts from the first corner, as most programs do, unless only the other diagonal lies inside. */
function triangulateQuad([a, b, c, d]: readonly ReadonlyVec3[]): number[] {
  const fitOf = (p: ReadonlyVec3, q: ReadonlyVec3, r: ReadonlyVec3, s: ReadonlyVec3): number => {
    const diagonal = subtract(r, p);
    const left = cross(subtract(q, p), diagonal);
    const right = cross(diagonal, subtract(s, p));
    const whole = add(left, right);
    return Math.min(dot(left, whole), dot(right, whole)) / dot(whole, whole);
  };
  const first = fitOf(a, b, c, d);
  return first < 1e-9 && fitOf(b, c, d, a) > first ? [1, 2, 3, 1, 3, 0] : [0, 1, 2, 0, 2, 3];
}

/** Two coordinates a corner, in which the outline runs counter-clockwise. */
function project(loops: readonly (readonly ReadonlyVec3[])[]): number[] {
  const origin = loops[0][0], normal = normalize(areaVector(loops[0]));
  const u = normalize(cross(Math.abs(normal[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0], normal));
  const v = cross(normal, u);
  const points: number[] = [];
  for (const loop of loops) {
    for (const point of loop) {
      const offset = subtract(point, origin);
      points.push(dot(offset, u), dot(offset, v));
    }
  }
  return points;
}

function runsCounterClockwise(points: number[], start: number, end: number): boolean {
  let area = 0;
  for (let i = start, j = end - 1; i < end; j = i++) {
    area += (points[2 * j] - points[2 * i]) * (points[2 * j + 1] + points[2 * i + 1]);
  }
  return area > 0;
}

/**
 * earcut leaves out collinear and coincident corners. The edges on which its triangles then differ from the
 * loops form closed gaps with no area. Each is zipped shut by splitting the triangle beside it:
 *
 * ```text
 *        apex                apex
 *       /    \              / |  \
 *      u------v     =>     u--w---v
 *      u--w---v
 * ```
 */
function closeGaps(triangles: number[], points: number[], starts: number[]): void {
  const count = points.length / 2;
  const keyOf = (from: number, to: number): number => from * count + to;
  const sideAt = new Map<number, number>();
  const nextSide = (side: number): number => side % 3 === 2 ? side - 2 : side + 1;
  const index = (first: number): void => {
    for (let side = first; side < first + 3; side++) {
      sideAt.set(keyOf(triangles[side], triangles[nextSide(side)]), side);
    }
  };
  const addTriangle = (a: number, b: number, c: number): void => index(triangles.push(a, b, c) - 3);
  const split = (from: number, to: number, middle: number): boolean => {
    const side = sideAt.get(keyOf(from, to));
    if (side === undefined) return false;
    const apex = triangles[nextSide(nextSide(side))];
    if (apex === middle || sideAt.has(keyOf(apex, middle)) || sideAt.has(keyOf(middle, apex))) return false;
    if (!isBetween(points, from, middle, to)) return false;
    sideAt.delete(keyOf(from, to));
    triangles[nextSide(side)] = middle;
    index(side - side % 3);
    addTriangle(middle, to, apex);
    return true;
  };

  const gaps = gapsOf(triangles, points, starts);
  for (let first = 0; first < triangles.length; first += 3) index(first);
  for (const gap of gaps) {
    const next = gap.map((_, i) => (i + 1) % gap.length);
    const previous = gap.map((_, i) => (i + gap.length - 1) % gap.length);
    let at = 0;
    for (let left = gap.length, failures = 0; left > 2;) {
      const u = gap[previous[at]], v = gap[at], w = gap[next[at]];
      if (split(v, u, w) || split(w, v, u)) failures = 0;
      else if (failures++ >= left) addTriangle(u, v, w);
      else {
        at = next[at];
        continue;
      }
      next[previous[at]] = next[at];
      previous[next[at]] = previous[at];
      at = previous[at];
      left--;
    }
  }
}

function isBetween(points: number[], from: number, middle: number, to: number): boolean {
  const ax = points[2 * from] - points[2 * middle], ay = points[2 * from + 1] - points[2 * middle + 1];
  const bx = points[2 * to] - points[2 * middle], by = points[2 * to + 1] - points[2 * middle + 1];
  return Math.abs(ax * by - ay * bx) <= -1e-6 * (ax * bx + ay * by);
}

/** The cycles of corners that must still be filled for the triangles' boundary to be the loops. */
function gapsOf(triangles: number[], points: number[], starts: number[]): number[][] {
  const count = points.length / 2;
  const surplus = new Map<number, number>();
  const addEdge = (from: number, to: number): void => {
    const key = Math.min(from, to) * count + Math.max(from, to);
    surplus.set(key, (surplus.get(key) ?? 0) + Math.sign(to - from));
  };
  for (let loop = 0; loop + 1 < starts.length; loop++) {
    const start = starts[loop], end = starts[loop + 1];
    const reversed = loop > 0 && runsCounterClockwise(points, start, end);
    for (let i = start, j = end - 1; i < end; j = i++) addEdge(reversed ? i : j, reversed ? j : i);
  }
  for (let first = 0; first < triangles.length; first += 3) {
    for (let i = 0; i < 3; i++) addEdge(triangles[first + (i + 1) % 3], triangles[first + i]);
  }
  const leaving = Array.from({ length: count }, (): number[] => []);
  for (const [key, times] of surplus) {
    const low = Math.floor(key / count), high = key % count;
    for (let i = Math.abs(times); i > 0; i--) leaving[times > 0 ? low : high].push(times > 0 ? high : low);
  }

  // Where two gaps meet, the sharpest turn stays within the same one.
  const leave = (corner: number, from: number = corner): number | undefined => {
    const toward = (to: number): Vec3 =>
      normalize([points[2 * to] - points[2 * corner], points[2 * to + 1] - points[2 * corner + 1], 0]);
    return leaving[corner].sort((a, b) => dot(subtract(toward(a), toward(b)), toward(from))).pop();
  };
  const gaps: number[][] = [];
  const placeInPath = new Int32Array(count).fill(-1);
  for (let start = 0; start < count; start++) {
    const path: number[] = [];
    for (let corner: number | undefined = start; corner !== undefined; corner = leave(corner, path.at(-2))) {
      if (placeInPath[corner] >= 0) {
        const gap = path.splice(placeInPath[corner]);
        for (const passed of gap) placeInPath[passed] = -1;
        gaps.push(gap);
      }
      placeInPath[corner] = path.push(corner) - 1;
    }
    placeInPath[start] = -1;
  }
  return gaps;
}
