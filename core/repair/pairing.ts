import { areaVector } from "../geometry/plane.ts";
import { add, cross, dot, length, normalize, subtract, type Vec3 } from "../geometry/vector.ts";
import type { EdgeTable } from "./edge_table.ts";
import { faceCountOf, loopsOf, pointsOf, positionOf } from "./face_list.ts";
import { groupBy } from "../mesh/group_by.ts";
import { WindingPatches } from "./patches.ts";

/** Faces closer than this, in radians, lie back to back: one solid ends there before the next begins. */
const BACK_TO_BACK = 1e-4;

/**
 * The twin of each half-edge, or -1. On an edge with more than two faces, the two sides of one patch stay
 * together, and the rest pair up across the solid between them. Seen along the edge, with the solids filled:
 *
 * ```text
 *          a
 *          |####
 *    d ----+---- b        a pairs with b, and c with d
 *      ####|
 *          c
 * ```
 *
 * The half-edges that an edge has left over all run the same way.
 */
export function pairHalfEdges(edges: EdgeTable): Int32Array {
  const twins = new Int32Array(edges.around.length);
  for (let half = 0; half < twins.length; half++) {
    twins[half] = edges.isBoundary(half) ? -1 : edges.around[half];
  }
  for (const edge of edges.crowded) for (const half of edges.halfEdgesOf(edge)) twins[half] = -1;
  if (edges.crowded.length === 0) return twins;

  const patches = new WindingPatches(edges);
  const { polygons } = edges, normals = new Float64Array(3 * faceCountOf(polygons)).fill(NaN);
  const normalOf = (face: number): Vec3 => {
    if (Number.isNaN(normals[3 * face])) {
      normals.set(normalize(areaVector(pointsOf(polygons, loopsOf(polygons, face)[0]))), 3 * face);
    }
    return [normals[3 * face], normals[3 * face + 1], normals[3 * face + 2]];
  };
  const pair = (a: number, b: number): void => {
    twins[a] = b;
    twins[b] = a;
  };
  for (const edge of edges.crowded) {
    const halves = edges.halfEdgesOf(edge);
    for (const sides of groupBy(halves, (half) => patches.of(edges.faceOf[half])).values()) {
      if (sides.length !== 2 || edges.directionOf(sides[0]) === edges.directionOf(sides[1])) continue;
      // The two sides of a sheet meet at its rim, but each goes on across this edge.
      const [left, right] = sides.map((half) => normalOf(edges.faceOf[half]));
      if (length(add(left, right)) > BACK_TO_BACK) pair(sides[0], sides[1]);
    }
    const single = halves.filter((half) => twins[half] < 0);
    if (single.length < 2) continue;
    // Going round the edge, a backward half-edge opens a solid and a forward one closes it, like brackets.
    const open: number[] = [], unopened: number[] = [];
    for (const half of sortedAround(edges, edge, single, normalOf)) {
      if (edges.directionOf(half) < 0) open.push(half);
      else if (open.length > 0) pair(open.pop()!, half);
      else unopened.push(half);
    }
    for (const half of unopened) if (open.length > 0) pair(open.pop()!, half);
  }
  return twins;
}

/** The half-edges by the angle of their faces, counter-clockwise about the edge. */
function sortedAround(
  edges: EdgeTable,
  edge: number,
  halves: number[],
  normalOf: (face: number) => Vec3,
): number[] {
  const { polygons, polygons: { corners } } = edges;
  const axis = normalize(
    subtract(positionOf(polygons, corners[edges.next[edge]]), positionOf(polygons, corners[edge])),
  );
  const u = normalize(cross(axis, Math.abs(axis[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0])), v = cross(axis, u);
  return halves.map((half) => {
    const inward = cross(normalOf(edges.faceOf[half]), axis);
    const turn = edges.directionOf(half) < 0 ? Math.PI + BACK_TO_BACK : 0;
    return { half, angle: (Math.atan2(dot(inward, v), dot(inward, u)) + turn + 2 * Math.PI) % (2 * Math.PI) };
  }).sort((a, b) => a.angle - b.angle || a.half - b.half).map(({ half }) => half);
}
