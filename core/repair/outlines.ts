/**
 * Replaces each face that uses a vertex twice, or has a loop of under three corners, by simple faces:
 *
 * 1. Cut its loops into cycles wherever they return to a vertex.
 * 2. Sort the cycles into outlines and holes, by their direction and by which lies inside which.
 * 3. Triangulate a piece in which a hole still touches the outline.
 */
import { areaVector } from "../geometry/plane.ts";
import { dot, length, type ReadonlyVec3, type Vec3 } from "../geometry/vector.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { faceCountOf, FaceList, firstCorner, loopsOf, pointsOf, trianglesOf } from "./face_list.ts";
import type { Findings } from "./report.ts";

/** Finding each hole's outline is quadratic, so after this many steps the rest go to the largest outline. */
const MAX_NESTING_STEPS = 1e6;

/** Leaves only faces whose loops have three corners or more, and that use no vertex twice. */
export function simplifyOutlines(polygons: Polygons, findings: Findings): Polygons {
  const { corners, loopStarts, faceStarts } = polygons;
  const lastFaceAt = new Int32Array(polygons.positions.length / 3).fill(-1);
  const isSimple = (face: number): boolean => {
    for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
      if (loopStarts[loop + 1] - loopStarts[loop] < 3) return false;
      for (let corner = loopStarts[loop]; corner < loopStarts[loop + 1]; corner++) {
        if (lastFaceAt[corners[corner]] === face) return false;
        lastFaceAt[corners[corner]] = face;
      }
    }
    return faceStarts[face] < faceStarts[face + 1];
  };
  let list: FaceList | undefined;
  for (let face = 0, faces = faceCountOf(polygons); face < faces; face++) {
    if (isSimple(face)) {
      list?.copy(face);
      continue;
    }
    if (list === undefined) {
      list = new FaceList(polygons);
      for (let earlier = 0; earlier < face; earlier++) list.copy(earlier);
    }
    for (const loops of piecesOf(polygons, face, findings)) list.add(face, loops);
  }
  return list?.finish() ?? polygons;
}

/** Cuts a loop wherever it returns to a vertex. A keyhole's bridge is a cycle of two corners, and falls away. */
function cyclesOf(loop: number[], vertexAt: Uint32Array): number[][] {
  const cycles: number[][] = [], path: number[] = [];
  const placeOf = new Map<number, number>();
  for (const corner of loop) {
    const place = placeOf.get(vertexAt[corner]);
    if (place !== undefined) {
      const cycle = path.splice(place);
      for (const passed of cycle) placeOf.delete(vertexAt[passed]);
      cycles.push(cycle);
    }
    placeOf.set(vertexAt[corner], path.push(corner) - 1);
  }
  return [path, ...cycles].filter((cycle) => cycle.length >= 3);
}

function encloses(outline: ReadonlyVec3[], normal: Vec3, point: ReadonlyVec3): boolean {
  const sizes = normal.map(Math.abs), across = sizes.indexOf(Math.max(...sizes));
  const x = (across + 1) % 3, y = (across + 2) % 3;
  let inside = false;
  for (let i = 0, j = outline.length - 1; i < outline.length; j = i++) {
    const a = outline[j], b = outline[i];
    if (a[y] > point[y] === b[y] > point[y]) continue;
    if (point[x] < a[x] + (point[y] - a[y]) / (b[y] - a[y]) * (b[x] - a[x])) inside = !inside;
  }
  return inside;
}

/** Groups the cycles of a face into outlines with their holes: a hole runs against the largest, inside one. */
function nest(polygons: Polygons, cycles: number[][], givenHoles: number[][]): number[][][] {
  const measure = (cycle: number[]): { loops: number[][]; points: Vec3[]; normal: Vec3 } => {
    const points = pointsOf(polygons, cycle);
    return { loops: [cycle], points, normal: areaVector(points) };
  };
  const measured = cycles.map(measure).sort((a, b) => length(b.normal) - length(a.normal));
  const isReversed = ({ normal }: { normal: Vec3 }): boolean => dot(normal, measured[0].normal) < 0;
  const outlines = measured.filter((cycle) => !isReversed(cycle));
  let budget = MAX_NESTING_STEPS;
  const ownerOf = ({ points: [a, b] }: { points: Vec3[] }): number[][] | undefined => {
    if (budget < 0) return outlines[0].loops;
    const middle: Vec3 = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2];
    return outlines.findLast(({ points, normal }) => {
      budget -= points.length;
      return encloses(points, normal, middle);
    })?.loops;
  };
  const pieces = outlines.map(({ loops }) => loops);
  for (const cycle of measured.filter(isReversed)) {
    const owner = ownerOf(cycle);
    if (owner) owner.push(cycle.loops[0]);
    else pieces.push(cycle.loops);
  }
  for (const hole of givenHoles) (ownerOf(measure(hole)) ?? pieces[0]).push(hole);
  return pieces;
}

/** The simple faces that cover a face with repeated vertices or short loops. */
function piecesOf(polygons: Polygons, face: number, findings: Findings): number[][][] {
  const { corners } = polygons;
  const start = firstCorner(polygons, face), size = firstCorner(polygons, face + 1) - start;
  const place = size > 0 ? corners[start] : undefined;
  const [cycles = [], ...holes] = loopsOf(polygons, face).map((loop) => cyclesOf(loop, corners));
  if (cycles.length === 0) {
    findings.note("degenerateFaces", polygons, place);
    return [];
  }
  const isDistinct = (loop: number[]): boolean =>
    new Set(loop.map((corner) => corners[corner])).size === loop.length;
  // A hole that touches its outline cannot be one face, so triangles stand in for it.
  const pieces = nest(polygons, cycles, holes.flat()).flatMap((loops) =>
    isDistinct(loops.flat()) ? [loops] : trianglesOf(polygons, loops).filter(isDistinct).map((loop) => [loop])
  );
  if (pieces.length !== 1) {
    findings.note(pieces.length > 0 ? "splitFaces" : "degenerateFaces", polygons, place);
  } else if (cycles.length > 1) findings.note("keyholes", polygons, place);
  else findings.note("repeatedCorners", polygons, place, Math.max(1, size - pieces[0].flat().length));
  return pieces;
}
