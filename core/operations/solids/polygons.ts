/** Joins the triangles that are left of one flat face into as few polygons as a mesh can hold. */
import { dot, type Vec3 } from "../../geometry/vector.ts";
import { groupBy } from "../../mesh/group_by.ts";
import { vectorArea } from "../../mesh/measures.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import { UnionFind } from "../../replay/regions/union_find.ts";

type Triangle = readonly number[];

/** A number for the way from one vertex to another. */
export function halfEdgeKey(from: number, to: number): number {
  return from * 2 ** 26 + to;
}

function byHalfEdge(triangles: readonly Triangle[]): Map<number, number> {
  return new Map(triangles.flatMap((corners, i) => pairsOf(corners).map(([a, b]) => [halfEdgeKey(a, b), i])));
}

/** The loops around some triangles, or `undefined` if they pass through a vertex twice. */
function loopsAround(triangles: readonly Triangle[]): number[][] | undefined {
  const inside = byHalfEdge(triangles);
  const next = new Map<number, number>();
  for (const [from, to] of triangles.flatMap(pairsOf)) {
    if (inside.has(halfEdgeKey(to, from))) continue;
    if (next.has(from)) return undefined;
    next.set(from, to);
  }
  const loops: number[][] = [];
  for (const start of next.keys()) {
    const loop = [start];
    for (let at = next.get(start)!; at !== start; at = next.get(at)!) loop.push(at);
    for (const vertex of loop) next.delete(vertex);
    loops.push(loop);
  }
  return loops;
}

/** Grows polygons a triangle at a time, and never by one whose far corner the polygon already has. */
function simplePolygons(triangles: readonly Triangle[]): number[][][] {
  const owners = byHalfEdge(triangles);
  const left = new Set(triangles.keys());
  const polygons: number[][][] = [];
  for (const seed of left) {
    left.delete(seed);
    const members = [triangles[seed]];
    const vertices = new Set(triangles[seed]);
    for (const member of members) {
      for (const [from, to] of pairsOf(member)) {
        const neighbor = owners.get(halfEdgeKey(to, from))!;
        if (!left.has(neighbor) || triangles[neighbor].every((vertex) => vertices.has(vertex))) continue;
        left.delete(neighbor);
        members.push(triangles[neighbor]);
        for (const vertex of triangles[neighbor]) vertices.add(vertex);
      }
    }
    polygons.push(loopsAround(members)!);
  }
  return polygons;
}

/** Each polygon is its outline, then its holes. */
export function joinTriangles(
  triangles: readonly Triangle[],
  positionOf: (vertex: number) => Vec3,
): number[][][] {
  if (triangles.length === 1) return [[[...triangles[0]]]];
  const owners = byHalfEdge(triangles);
  const regions = new UnionFind();
  triangles.forEach((corners, i) => {
    for (const [from, to] of pairsOf(corners)) regions.unite(i, owners.get(halfEdgeKey(to, from)) ?? i);
  });
  return [...groupBy(triangles.keys(), (i) => regions.root(i)).values()].flatMap((members) => {
    const region = members.map((i) => triangles[i]);
    const loops = loopsAround(region);
    if (!loops?.length) return simplePolygons(region);
    const areas = new Map(loops.map((loop) => [loop, vectorArea([loop.map(positionOf)])]));
    const sizeOf = (loop: number[]): number => dot(areas.get(loop)!, areas.get(loop)!);
    return [loops.sort((one, other) => sizeOf(other) - sizeOf(one))];
  });
}
