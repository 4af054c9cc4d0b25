import type { Polygons } from "../mesh/polygons.ts";
import type { EdgeTable } from "./edge_table.ts";
import { faceCountOf, FaceList, firstCorner, loopsOf } from "./face_list.ts";
import type { Findings } from "./report.ts";
import { mixHash } from "./weld.ts";

/** Drops faces that repeat another or have no area, unless the surface would open without them. */
export function dropRedundantFaces(edges: EdgeTable, findings: Findings): Polygons {
  const { polygons } = edges;
  const flat = new Set<number>();
  for (let face = 0, faces = faceCountOf(polygons); face < faces; face++) {
    if (hasNoArea(polygons, face)) flat.add(face);
  }
  if (flat.size === 0 && edges.crowded.length === 0) return polygons;

  const remaining = new RemainingFaces(edges, findings);
  dropDuplicates(edges, remaining);
  // Keep a face without area if it has a neighbour on every edge: it seals a crack. Dropping one may expose another.
  const pending = [...flat];
  for (const face of pending) {
    const halves = remaining.halfEdgesOf(face);
    if (remaining.dropped[face] || halves.every((half) => remaining.surplusAlong(half) % 2 === 0)) continue;
    remaining.drop(face, "degenerateFaces");
    for (const half of halves) {
      const neighbor = edges.faceOf[edges.around[half]];
      if (flat.has(neighbor)) pending.push(neighbor);
    }
  }
  if (!remaining.dropped.includes(1)) return polygons;
  const list = new FaceList(polygons);
  remaining.dropped.forEach((dropped, face) => dropped || list.copy(face));
  return list.finish();
}

/** Tracks the dropped faces and, for each edge, the remaining half-edges that run one way minus those that run the other. */
class RemainingFaces {
  readonly dropped: Uint8Array;
  readonly #edges: EdgeTable;
  readonly #findings: Findings;
  readonly #surplus: Int32Array;

  constructor(edges: EdgeTable, findings: Findings) {
    this.#edges = edges;
    this.#findings = findings;
    this.dropped = new Uint8Array(faceCountOf(edges.polygons));
    this.#surplus = new Int32Array(edges.edgeOf.length);
    edges.edgeOf.forEach((edge, half) => this.#surplus[edge] += edges.directionOf(half));
  }

  halfEdgesOf(face: number): number[] {
    return loopsOf(this.#edges.polygons, face).flat();
  }

  surplusAlong(half: number): number {
    return this.#surplus[this.#edges.edgeOf[half]] * this.#edges.directionOf(half);
  }

  drop(face: number, finding: "degenerateFaces" | "duplicateFaces"): void {
    const { polygons, edgeOf } = this.#edges;
    this.dropped[face] = 1;
    for (const half of this.halfEdgesOf(face)) this.#surplus[edgeOf[half]] -= this.#edges.directionOf(half);
    this.#findings.note(finding, polygons, polygons.corners[firstCorner(polygons, face)]);
  }
}

/** Whether the outline lies on one line, to within the rounding of its coordinates. */
function hasNoArea({ positions, corners, loopStarts, faceStarts }: Polygons, face: number): boolean {
  const start = loopStarts[faceStarts[face]], end = loopStarts[faceStarts[face] + 1];
  const origin = 3 * corners[start];
  const x = positions[origin], y = positions[origin + 1], z = positions[origin + 2];
  const offset = Math.abs(x) + Math.abs(y) + Math.abs(z);
  let ax = 0, ay = 0, az = 0, longest = 0;
  for (let corner = start + 1; corner < end; corner++) {
    const at = 3 * corners[corner];
    const bx = positions[at] - x, by = positions[at + 1] - y, bz = positions[at + 2] - z;
    const size = Math.abs(bx) + Math.abs(by) + Math.abs(bz), reach = Math.max(size, longest);
    if (size === 0) continue;
    // `a` is the direction of the longest spoke so far, so this is a height and cannot overflow.
    const height = (Math.abs(ay * bz - az * by) + Math.abs(az * bx - ax * bz) + Math.abs(ax * by - ay * bx)) *
      (longest / reach);
    if (!(height <= 2 * Number.EPSILON * (offset + reach))) return false;
    if (size > longest) {
      longest = size;
      ax = bx / size, ay = by / size, az = bz / size;
    }
  }
  return true;
}

/** The same text for two faces exactly when they have the same loops, wherever each starts. */
function keyOf(polygons: Polygons, face: number, reversed: boolean): string {
  return loopsOf(polygons, face).map((loop) => {
    const vertices = loop.map((corner) => polygons.corners[corner]);
    if (reversed) vertices.reverse();
    const least = vertices.indexOf(vertices.reduce((a, b) => Math.min(a, b)));
    return vertices.slice(least).concat(vertices.slice(0, least)).join();
  }).sort().join(" ");
}

/** The faces on crowded edges whose vertices hash like another's, in order. Keys cost too much to make for all. */
function likelyDuplicates(edges: EdgeTable): Uint32Array {
  const { polygons, faceOf } = edges, faces = faceCountOf(polygons);
  const hashes = new Int32Array(faces), likely = new Uint8Array(faces);
  polygons.corners.forEach((vertex, corner) => hashes[faceOf[corner]] += mixHash(1, vertex));
  const firstByHash = new Map<number, number>();
  for (const edge of edges.crowded) {
    for (const half of edges.halfEdgesOf(edge)) {
      const face = faceOf[half], first = firstByHash.get(hashes[face]);
      if (first === undefined) firstByHash.set(hashes[face], face);
      else if (first !== face) likely[first] = likely[face] = 1;
    }
  }
  return new Uint32Array(faces).map((_, face) => face).filter((face) => likely[face]);
}

/**
 * A face and its reverse both stay where they are the walls of two touching solids, or the two sides of a
 * sheet. One goes when it is the odd one out on its edges.
 */
function dropDuplicates(edges: EdgeTable, remaining: RemainingFaces): void {
  const { polygons } = edges;
  const faceByKey = new Map<string, number>();
  for (const face of likelyDuplicates(edges)) {
    const key = keyOf(polygons, face, false);
    if (faceByKey.has(key)) remaining.drop(face, "duplicateFaces");
    else faceByKey.set(key, face);
  }
  for (const face of faceByKey.values()) {
    const surpluses = remaining.halfEdgesOf(face).map((half) => remaining.surplusAlong(half));
    if (surpluses.some((surplus) => surplus < 0) || surpluses.every((surplus) => surplus === 0)) continue;
    const reverse = faceByKey.get(keyOf(polygons, face, true));
    if (reverse !== undefined && !remaining.dropped[reverse]) remaining.drop(face, "duplicateFaces");
  }
}
