/** Changes to a triangle mesh that are given by places and vertices, for edits whose edges are gone. */
import { add, cross, distance, dot, lerp, type ReadonlyVec3, subtract } from "../../../geometry/vector.ts";
import { NONE } from "../../../mesh/element_table.ts";
import { pointLoops, vectorArea } from "../../../mesh/measures.ts";
import { whyNotFlip } from "../../../mesh/operators/flip_edge.ts";
import { Refusal } from "../../../mesh/refusal.ts";
import type { Store } from "../../../mesh/store.ts";
import {
  canonicalLoops,
  cornerLoops,
  facesAt,
  facesBeside,
  halfEdgesOf,
  neighborsOf,
  outgoing,
} from "../../../mesh/traversal.ts";
import type { EditContext } from "../../context.ts";
import { putIntoEdge } from "../../regions/edge_points.ts";
import { flip, flippable } from "../../v1/flip_edge.ts";
import { ALL_EXTRA, split } from "../../v1/split_edge.ts";
import { cutFace, halvesOf } from "../../v1/split_face.ts";
import { MAX_FLIPS, MAX_SURFACE_GAP, MIN_SURFACE_SPLIT, SURFACE_REACH } from "../limits.ts";

function noWay(): Refusal {
  return new Refusal("missing", "the surface has changed too much there");
}

/** Runs a change, and refuses if it leaves more faces than before that look away from the surface that it changed. */
export function withoutFolding(edit: EditContext, change: () => void): void {
  const { kernel } = edit;
  const mark = kernel.journal.mark();
  change();
  const touched = kernel.journal.since(mark);
  const oldPlaces = new Map(
    touched.vertices.filter(({ wasLive }) => wasLive).map((
      entry,
    ) => [entry.slot, kernel.journal.vertexImage(entry).position]),
  );
  const entries = new Map(touched.faces.map((entry) => [entry.slot, entry]));
  const moved = [...oldPlaces.keys()].filter((vertex) => kernel.vertices.isLive(vertex));
  const faces = kernel.faces.ordered([
    ...entries.keys(),
    ...moved.flatMap((vertex) => facesAt(kernel, vertex)),
  ]);
  const before = faces.filter((face) => entries.get(face)?.wasLive ?? true).map((face) => {
    const entry = entries.get(face);
    const loops = entry
      ? canonicalLoops(kernel, kernel.journal.faceImage(entry).loops)
      : cornerLoops(kernel, face);
    return vectorArea(
      loops.map((loop) => loop.map(({ vertex }) => oldPlaces.get(vertex) ?? kernel.position(vertex))),
    );
  });
  const after = faces.filter((face) => kernel.faces.isLive(face)).map((face) =>
    vectorArea(pointLoops(kernel, face))
  );
  const front = before.reduce(add, [0, 0, 0]);
  const [foldedBefore, folded] = [before, after].map((areas) =>
    areas.filter((area) => !(dot(area, front) > 0)).length
  );
  if (folded > foldedBefore) throw noWay();
}

/** Makes the edge between two vertices, by flipping the fewest edges that lie between them. */
export function joinByFlips(edit: EditContext, from: number, to: number): void {
  const { kernel } = edit;
  if (from === to) throw noWay();
  if (kernel.findEdge(from, to) !== NONE) return;
  // Each way is the half-edges that it crosses, on a walk from triangle to triangle.
  let ways = outgoing(kernel, from).map((out) => kernel.next(out)).filter((side) =>
    kernel.apex(side) === from
  )
    .map((side) => [side]);
  for (let flips = 1; flips <= MAX_FLIPS; flips++) {
    edit.spend(ways.length);
    ways = ways.filter((way) => kernel.apex(kernel.twin(way[flips - 1])) !== NONE);
    const arriving = ways.filter((way) => kernel.apex(kernel.twin(way[flips - 1])) === to)
      .map((way) => way.map((side) => [kernel.origin(side), kernel.target(side)]));
    if (arriving.length > 0) {
      const middle = lerp(kernel.position(from), kernel.position(to), 0.5);
      const detour = (way: number[][]): number =>
        way.reduce(
          (sum, [p, q]) => sum + nearestOnSegment(kernel.position(p), kernel.position(q), middle).gap,
          0,
        );
      for (const [p, q] of arriving.reduce((best, way) => detour(way) < detour(best) ? way : best)) {
        if (kernel.findEdge(p, q) === NONE) throw noWay();
        flip(edit, flippable(kernel, p, q), edit.extraIndex(), edit.extraIndex());
      }
      if (kernel.findEdge(from, to) === NONE) throw noWay();
      return;
    }
    ways = ways.flatMap((way) => {
      const entered = kernel.twin(way[flips - 1]);
      return [[...way, kernel.next(entered)], [...way, kernel.previous(entered)]];
    });
  }
  throw noWay();
}

/**
 * Meets the link condition of a collapse, where it can. A vertex that is joined to both ends of the edge without being a
 * tip of its triangles would pinch the surface, so one of those two edges is flipped.
 */
export function separateNeighbors(edit: EditContext, a: number, b: number): void {
  const { kernel } = edit;
  for (let flips = 0; flips < MAX_FLIPS; flips++) {
    const tips = [kernel.apex(kernel.find(a, b)), kernel.apex(kernel.find(b, a))];
    const neighbors = neighborsOf(kernel, a);
    edit.spend(neighbors.length);
    const shared = neighbors.filter((other) => !tips.includes(other) && kernel.findEdge(b, other) !== NONE);
    const edge = shared.flatMap((other) => [kernel.findEdge(b, other), kernel.findEdge(a, other)])
      .find((halfEdge) => !whyNotFlip(kernel, halfEdge));
    if (edge === undefined) return;
    flip(edit, edge, edit.extraIndex(), edit.extraIndex());
  }
}

function nearestOnSegment(p: ReadonlyVec3, q: ReadonlyVec3, point: ReadonlyVec3): { t: number; gap: number } {
  const span = subtract(q, p);
  const share = dot(subtract(point, p), span) / dot(span, span);
  const t = Number.isFinite(share)
    ? Math.min(Math.max(share, MIN_SURFACE_SPLIT), 1 - MIN_SURFACE_SPLIT)
    : 0.5;
  return { t, gap: distance(lerp(p, q, t), point) };
}

/**
 * Makes vertex 0 at `t` on the line between two vertices that no edge joins.
 *
 * A polygon that has both as corners is cut along the line. Among triangles, the nearest edge is split. The vertex then
 * goes to the line if that turns no triangle over, and stays on the edge otherwise.
 */
export function splitSurface(edit: EditContext, from: number, to: number, t: number): number {
  const { kernel } = edit;
  const position = lerp(kernel.position(from), kernel.position(to), t);
  if (kernel.findEdge(from, to) !== NONE) return split(edit, from, to, t, position, ALL_EXTRA);
  const polygon = facesAt(kernel, from).find((face) =>
    kernel.holesOf(face).length === 0 && halvesOf(kernel, face, from, to)
  );
  if (polygon !== undefined) {
    withoutFolding(edit, () => cutFace(edit, polygon, from, to, [edit.extraIndex(), edit.extraIndex()]));
    return putIntoEdge(edit, 0, from, to, t);
  }

  const nearby = new Set([...facesAt(kernel, from), ...facesAt(kernel, to)]);
  for (const face of nearby) {
    if (nearby.size >= SURFACE_REACH) break;
    for (const other of facesBeside(kernel, face)) nearby.add(other);
  }
  const edges = [...nearby].flatMap((face) => halfEdgesOf(kernel, face)).map((side) => {
    const [p, q] = [kernel.origin(side), kernel.target(side)];
    return { side, p, q, ...nearestOnSegment(kernel.position(p), kernel.position(q), position) };
  });
  edit.spend(edges.length);
  if (edges.length === 0) throw noWay();
  const { side, p, q, t: along, gap } = edges.reduce((best, edge) => edge.gap < best.gap ? edge : best);
  const isOverHole = kernel.twin(side) === NONE && !liesInward(kernel, side, position);
  if (isOverHole || !(gap <= MAX_SURFACE_GAP * distance(kernel.position(from), kernel.position(to)))) {
    throw noWay();
  }
  const vertex = split(edit, p, q, along, lerp(kernel.position(p), kernel.position(q), along), ALL_EXTRA);
  const isAmongTriangles = outgoing(kernel, vertex).every((out) =>
    kernel.apex(out) !== NONE && kernel.twin(out) !== NONE
  );
  if (isAmongTriangles) edit.attempt(() => withoutFolding(edit, () => kernel.moveVertex(vertex, position)));
  return vertex;
}

/** Whether a point lies on the side of a half-edge that its face does. */
function liesInward(store: Store, side: number, point: ReadonlyVec3): boolean {
  const start = store.position(store.origin(side));
  const along = subtract(store.position(store.target(side)), start);
  return dot(cross(along, subtract(point, start)), vectorArea(pointLoops(store, store.face(side)))) >= 0;
}
