import { cross, dot, length, mix, normalize, subtract } from "../geometry/vector.ts";
import type { Polygons } from "../mesh/polygons.ts";
import type { EdgeTable } from "./edge_table.ts";
import { faceCountOf, loopsOf, positionOf } from "./face_list.ts";
import { GrowableArray } from "../mesh/growable_array.ts";
import { PointTree } from "./point_tree.ts";
import type { Findings } from "./report.ts";

/**
 * Gives a boundary edge a corner at each vertex where another boundary edge, lying along it, ends:
 *
 * ```text
 *    a-----------b         a-----v-----b
 *    a-----v-----b   =>          |
 *          |
 * ```
 */
export function closeTJunctions(edges: EdgeTable, reach: number, findings: Findings): Polygons {
  const { polygons, polygons: { corners, uvs } } = edges;
  const neighbors = new Map<number, number[]>();
  const link = (from: number, to: number): void => {
    if (neighbors.has(from)) neighbors.get(from)!.push(to);
    else neighbors.set(from, [to]);
  };
  corners.forEach((vertex, half) => {
    if (!edges.isBoundary(half)) return;
    link(vertex, corners[edges.next[half]]);
    link(corners[edges.next[half]], vertex);
  });
  const tree = new PointTree(polygons.positions, [...neighbors.keys()], reach);
  const lastFaceAt = new Int32Array(polygons.positions.length / 3).fill(-1);

  const junctionsOn = (half: number): { vertex: number; t: number }[] => {
    const start = positionOf(polygons, corners[half]), face = edges.faceOf[half];
    const step = subtract(positionOf(polygons, corners[edges.next[half]]), start);
    const direction = normalize(step), size = length(step);
    const along = (vertex: number): number => dot(subtract(positionOf(polygons, vertex), start), direction);
    const isOnLine = (vertex: number): boolean =>
      length(cross(subtract(positionOf(polygons, vertex), start), direction)) <=
        reach * Math.max(1, Math.abs(along(vertex)) / size);
    const found: { vertex: number; t: number }[] = [];
    tree.visitAlong(start, step, (vertex) => {
      if (lastFaceAt[vertex] === face || !(along(vertex) > reach && along(vertex) < size - reach)) return;
      if (!isOnLine(vertex) || !neighbors.get(vertex)!.some(isOnLine)) return;
      lastFaceAt[vertex] = face;
      found.push({ vertex, t: along(vertex) / size });
    });
    return found.sort((a, b) => a.t - b.t);
  };

  const newCorners = new GrowableArray(new Uint32Array(256)),
    newUvs = new GrowableArray(new Float64Array(256));
  const loopStarts = new Uint32Array(polygons.loopStarts.length);
  const places: { half: number; t: number }[] = [];
  const addCorner = (vertex: number, half: number, t: number): void => {
    newCorners.push(vertex);
    if (polygons.channels) places.push({ half, t });
    for (let k = 0; uvs && k < 2; k++) {
      newUvs.push(t === 0 ? uvs[2 * half + k] : mix(uvs[2 * half + k], uvs[2 * edges.next[half] + k], t));
    }
  };
  for (let face = 0, loopCount = 0; face < faceCountOf(polygons); face++) {
    const loops = loopsOf(polygons, face);
    for (const loop of loops) for (const half of loop) lastFaceAt[corners[half]] = face;
    for (const loop of loops) {
      for (const half of loop) {
        addCorner(corners[half], half, 0);
        if (!edges.isBoundary(half)) continue;
        for (const { vertex, t } of junctionsOn(half)) {
          addCorner(vertex, half, t);
          findings.note("tJunctions", polygons, vertex);
        }
      }
      loopStarts[++loopCount] = newCorners.length;
    }
  }
  if (newCorners.length === corners.length) return polygons;
  const channels = polygons.channels?.map((channel) => {
    const { domain, interpolation, width, values, texts } = channel;
    if (domain === "vertex" || domain === "face") return channel;
    const blends = domain === "corner" && interpolation !== "nearest" && !texts;
    const placed = new Float64Array(places.length * width).map((_, i) => {
      const { half, t } = places[Math.floor(i / width)];
      const [from, to] = [half, edges.next[half]].map((corner) => values[corner * width + i % width]);
      return blends && t > 0 ? mix(from, to, t) : from;
    });
    return { ...channel, values: placed };
  });
  return {
    ...polygons,
    corners: newCorners.toArray(),
    loopStarts,
    ...uvs && { uvs: newUvs.toArray() },
    ...channels && { channels },
  };
}
