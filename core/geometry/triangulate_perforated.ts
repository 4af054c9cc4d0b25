/**
 * Triangulates a face with many holes in near-linear time, where ear clipping takes quadratic time:
 *
 * 1. Make the Delaunay triangulation of the corners, regardless of the edges.
 * 2. Keep its triangles that lie inside the face and that no edge crosses. That is nearly all of the face.
 * 3. Trace the pockets that are left, and have each triangulated on its own.
 */
import Delaunator from "delaunator";
import { type Outline, type ReadonlyVec2, turn } from "./outline.ts";
import { nestLoops } from "./tracing.ts";

/** How many triangles the edges may cross, on average, before the method is given up. */
const MAX_CROSSED_PER_EDGE = 64;

/**
 * `points` has two coordinates a corner, and `next` gives the corner that follows each, with the face on the left.
 * `fillPocket` gets an outline and its holes as corners, and returns triples of corners.
 * Gives `undefined` where the loops touch or cross.
 */
export function triangulatePerforated(
  points: ArrayLike<number>,
  next: Int32Array,
  holeCount: number,
  fillPocket: (loops: number[][]) => number[],
): number[] | undefined {
  const corners = Array.from(next, (_, i): ReadonlyVec2 => [points[2 * i], points[2 * i + 1]]);
  const delaunay = new Delaunay(points, corners);
  const isCrossed = delaunay.crossedBy(next);
  if (isCrossed === undefined) return undefined;

  const previous = new Int32Array(next.length);
  next.forEach((to, from) => previous[to] = from);
  const leadsInside = (from: number, to: number): boolean => {
    if (to === next[from] || to === previous[from]) return to === next[from];
    const [before, here, after] = [corners[previous[from]], corners[from], corners[next[from]]];
    const leftOfFirst = turn(before, here, corners[to]) > 0;
    const leftOfSecond = turn(here, after, corners[to]) > 0;
    return turn(before, here, after) > 0 ? leftOfFirst && leftOfSecond : leftOfFirst || leftOfSecond;
  };
  const isKept = isCrossed.map((crossed, t) =>
    Number(!crossed && leadsInside(delaunay.from(3 * t), delaunay.to(3 * t)))
  );

  const triangles: number[] = [];
  const pocketEdges: [number, number][] = [];
  const isCovered = new Uint8Array(next.length);
  delaunay.twins.forEach((twin, side) => {
    if (!isKept[triangleOf(side)]) return;
    const [from, to] = [delaunay.from(side), delaunay.to(side)];
    if (side % 3 === 0) triangles.push(from, to, delaunay.to(following(side)));
    if (next[from] === to) isCovered[from] = 1;
    else if (twin < 0 || !isKept[triangleOf(twin)]) pocketEdges.push([to, from]);
  });
  next.forEach((to, from) => isCovered[from] || pocketEdges.push([from, to]));

  const loops = tracePockets(pocketEdges, corners);
  const pockets = nestLoops([...loops.keys()]);
  for (const { outline, holes } of pockets) {
    for (const corner of fillPocket([outline, ...holes].map((loop) => loops.get(loop)!))) {
      triangles.push(corner);
    }
  }
  const isWhole = pockets.reduce((sum, { holes }) => sum + 1 + holes.length, 0) === loops.size;
  return isWhole && triangles.length === 3 * (next.length + 2 * holeCount - 2) ? triangles : undefined;
}

function triangleOf(side: number): number {
  return Math.floor(side / 3);
}

/** The next side of the same triangle, counter-clockwise. */
function following(side: number): number {
  return side % 3 === 0 ? side + 2 : side - 1;
}

/** Delaunator's triangles run clockwise with y up, so each side is read backward. */
class Delaunay {
  readonly twins: Int32Array;
  readonly #ends: Uint32Array;
  readonly #corners: readonly ReadonlyVec2[];

  constructor(points: ArrayLike<number>, corners: readonly ReadonlyVec2[]) {
    const { triangles, halfedges } = new Delaunator(points);
    this.twins = halfedges;
    this.#ends = triangles;
    this.#corners = corners;
  }

  from(side: number): number {
    return this.#ends[side % 3 === 2 ? side - 2 : side + 1];
  }

  to(side: number): number {
    return this.#ends[side];
  }

  /** Marks the triangles that the loops' edges pass through; `undefined` if an edge runs through a corner. */
  crossedBy(next: Int32Array): Uint8Array | undefined {
    const turnOf = (a: number, b: number, c: number): number =>
      turn(this.#corners[a], this.#corners[b], this.#corners[c]);
    const isSide = new Uint8Array(next.length);
    /** For each corner, the far side of the triangle through which its edge leaves. */
    const exits = new Int32Array(next.length).fill(-1);
    for (let side = 0; side < this.twins.length; side++) {
      const [a, b, c] = [this.from(side), this.to(side), this.to(following(side))];
      if (next[a] === b || next[a] === c) isSide[a] = 1;
      else if (turnOf(a, b, next[a]) > 0 && turnOf(a, next[a], c) > 0) exits[a] = following(side);
    }
    const isCrossed = new Uint8Array(this.twins.length / 3);
    let stepsLeft = MAX_CROSSED_PER_EDGE * next.length;
    for (const [from, to] of next.entries()) {
      if (isSide[from]) continue;
      for (let side = exits[from], apex = from; apex !== to;) {
        if (side < 0 || this.twins[side] < 0 || stepsLeft-- === 0) return undefined;
        isCrossed[triangleOf(side)] = isCrossed[triangleOf(this.twins[side])] = 1;
        const right = following(this.twins[side]);
        apex = this.to(right);
        const bend = turnOf(from, to, apex);
        side = bend > 0 ? right : bend < 0 ? following(right) : -1;
      }
    }
    return isCrossed;
  }
}

/** The loops that the edges form, each with its corners. Where pockets meet at a corner, each keeps to its own. */
function tracePockets(
  edges: readonly [number, number][],
  corners: readonly ReadonlyVec2[],
): Map<Outline, number[]> {
  const leaving = new Map<number, number[]>();
  edges.forEach(([from], i) => (leaving.get(from) ?? leaving.set(from, []).get(from)!).push(i));
  const bendOf = ([from, via]: [number, number], [, to]: [number, number]): number => {
    const [a, b, c] = [corners[from], corners[via], corners[to]];
    return Math.atan2(turn(a, b, c), (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]));
  };
  const isUsed = new Uint8Array(edges.length);
  const loops = new Map<Outline, number[]>();
  for (const first of edges.keys()) {
    const loop: number[] = [];
    for (let i = first; !isUsed[i];) {
      const edge = edges[i];
      isUsed[i] = 1;
      loop.push(edge[0]);
      i = leaving.get(edge[1])!.reduce((a, b) => bendOf(edge, edges[b]) > bendOf(edge, edges[a]) ? b : a);
    }
    if (loop.length > 0) loops.set(loop.map((corner) => corners[corner]), loop);
  }
  return loops;
}
