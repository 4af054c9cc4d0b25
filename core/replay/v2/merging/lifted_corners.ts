/** Finds the corners of a face that stand for the vertices which a peer's extrusion or inset has left behind. */

import { add, distance, dot, normalize, scale, subtract, type Vec3 } from "../../../geometry/vector.ts";
import { NONE } from "../../../mesh/element_table.ts";
import { halfEdgesOf, neighborsOf } from "../../../mesh/traversal.ts";
import type { EditContext } from "../../context.ts";
import { expectChain } from "../../expected_elements.ts";
import { pairsOf } from "../../regions/authored_region.ts";
import { putIntoEdge } from "../../regions/edge_points.ts";
import { chainOf, traceEdge } from "../../trace.ts";
import { LIFTED_CORNER_REACH } from "../limits.ts";
import { isUnseen } from "./unseen.ts";

/**
 * The corner that has taken the place of each of some vertices. It is Dijkstra's search from all of them at once,
 * through unseen vertices only, so no two get the same corner.
 */
export function liftedCorners(
  edit: EditContext,
  starts: readonly number[],
  corners: ReadonlySet<number>,
): Map<number, number> {
  const { kernel } = edit;
  const lifted = new Map<number, number>();
  const reached = new Set<number>();
  const open = starts.map((vertex) => ({ vertex, start: vertex, length: 0 }));
  while (
    open.length > 0 && lifted.size < starts.length && reached.size < LIFTED_CORNER_REACH * starts.length
  ) {
    edit.spend(1 + (open.length >> 3));
    const nearest = open.reduce((best, { length }, i) => length < open[best].length ? i : best, 0);
    const [{ vertex, start, length }] = open.splice(nearest, 1);
    if (reached.has(vertex) || lifted.has(start)) continue;
    reached.add(vertex);
    if (corners.has(vertex)) {
      lifted.set(start, vertex);
      continue;
    }
    for (const next of neighborsOf(kernel, vertex)) {
      if (reached.has(next) || !isUnseen(edit, kernel.vertices, next)) continue;
      open.push({
        vertex: next,
        start,
        length: length + distance(kernel.position(vertex), kernel.position(next)),
      });
    }
  }
  return lifted;
}

/** Where lineage knows nothing of the edge between two corners, records the way between them along the faces' border. */
export function expectBorder(edit: EditContext, edges: readonly number[][], pieces: readonly number[]): void {
  const { state, kernel } = edit;
  const corners = new Set(edges.flat());
  const onward = borderSteps(edit, pieces);
  const walk = (from: number, to: number): number[] | undefined => {
    const path = [from];
    for (let at = onward.get(from); at !== undefined && path.length <= onward.size; at = onward.get(at)) {
      path.push(at);
      if (corners.has(at)) break;
    }
    edit.spend(path.length);
    return path.at(-1) === to ? path : undefined;
  };
  for (const [from, to] of edges) {
    if (from === NONE || to === NONE || chainOf(state, traceEdge(state, from, to))) continue;
    const path = walk(from, to) ?? walk(to, from);
    if (!path) continue;
    let along = 0;
    const lengths = path.map((vertex, i) =>
      along += distance(kernel.position(vertex), kernel.position(path[Math.max(i - 1, 0)]))
    );
    if (along > 0 && along < Infinity) {
      expectChain(edit, path.map((vertex, i) => ({ vertex, t: lengths[i] / along })));
    }
  }
}

/** The half-edges at which some faces end, as the vertex that follows each vertex. */
function borderSteps({ kernel }: EditContext, faces: readonly number[]): Map<number, number> {
  const own = new Set(faces);
  const border = faces.flatMap((face) => halfEdgesOf(kernel, face))
    .filter((halfEdge) => kernel.twin(halfEdge) === NONE || !own.has(kernel.face(kernel.twin(halfEdge))));
  return new Map(border.map((halfEdge) => [kernel.origin(halfEdge), kernel.target(halfEdge)]));
}

/** The loop of the border of some faces that has the most of some corners; of equals, the first. */
function outlineOf(edit: EditContext, faces: readonly number[], corners: readonly number[]): number[] {
  const onward = borderSteps(edit, faces);
  const wanted = new Set(corners);
  edit.spend(onward.size);
  let best = { loop: [] as number[], count: -1 };
  for (const start of onward.keys()) {
    const loop: number[] = [];
    for (let at: number | undefined = start; at !== undefined && onward.has(at);) {
      const next = onward.get(at);
      onward.delete(loop[loop.push(at) - 1]);
      at = next;
    }
    const count = loop.filter((vertex) => wanted.has(vertex)).length;
    if (count > best.count) best = { loop, count };
  }
  return best.loop;
}

/**
 * Gives each vertex of an old outline a corner on the outline of its pieces. `found` has what the search found, or NONE.
 *
 * A vertex can have no corner above it, as when its author put it into an edge after the peer had lifted the face. It then
 * gets one between those of its neighbours. If the corners found are too few or out of order, all are matched by shape.
 */
export function completeCorners(
  edit: EditContext,
  old: readonly number[],
  found: readonly number[],
  pieces: readonly number[],
): number[] {
  const { kernel } = edit;
  const loop = outlineOf(edit, pieces, found);
  if (loop.length < 3) return [...found];
  const places = new Map(loop.map((vertex, place) => [vertex, place]));
  const corners = found.map((corner) => places.has(corner) ? corner : NONE);
  const steps = pairsOf(corners.filter((corner) => corner !== NONE).map((corner) => places.get(corner)!));
  // A loop that is in order goes back only once. One that a peer has reversed goes forward only once.
  const backward = steps.filter(([from, to]) => to < from).length;
  const forward = steps.filter(([from, to]) => to > from).length;
  if (forward === 0 || Math.min(backward, forward) > 1) return cornersByShape(edit, old, loop);
  if (backward > forward) loop.reverse();

  const gap = (from: number, to: number): number => distance(kernel.position(from), kernel.position(to));
  const start = corners.findIndex((corner) => corner !== NONE);
  for (let turn = 1; turn < old.length; turn++) {
    const i = (start + turn) % old.length;
    if (corners[i] !== NONE) continue;
    edit.spend(old.length + loop.length);
    const before = (i + old.length - 1) % old.length;
    let after = i;
    while (corners[after] === NONE) after = (after + 1) % old.length;
    const place = loop.indexOf(corners[before]);
    const next = loop[(place + 1) % loop.length];
    const t = gap(old[before], old[i]) / (gap(old[before], old[i]) + gap(old[i], old[after]));
    corners[i] = next !== corners[after]
      ? next
      : putIntoEdge(edit, edit.extraIndex(), corners[before], next, t > 0 && t < 1 ? t : 0.5);
    if (corners[i] !== next) loop.splice(place + 1, 0, corners[i]);
  }
  return corners;
}

/** Matches an old outline with the sharpest corners of a loop, which first gains corners if it has too few. */
export function cornersByShape(
  edit: EditContext,
  old: readonly number[],
  outline: readonly number[],
): number[] {
  const { kernel } = edit;
  const loop = [...outline];
  while (loop.length < old.length) {
    edit.spend(loop.length);
    const edges = pairsOf(loop);
    const lengths = edges.map(([from, to]) => distance(kernel.position(from), kernel.position(to)));
    const longest = lengths.reduce((best, length, i) => length > lengths[best] ? i : best, 0);
    loop.splice(longest + 1, 0, putIntoEdge(edit, edit.extraIndex(), ...edges[longest], 0.5));
  }
  const along = pairsOf(loop).map(([from, to]) =>
    normalize(subtract(kernel.position(to), kernel.position(from)))
  );
  const straightness = along.map((direction, i) => dot(direction, along.at(i - 1)!));
  const corners = [...loop.keys()].sort((left, right) => straightness[left] - straightness[right])
    .slice(0, old.length).sort((left, right) => left - right).map((i) => loop[i]);

  // Of the ways to pair the two loops, take the one in which the corners point most nearly the same ways.
  const [wanted, offered] = [old.includes(NONE) ? corners : old, corners].map((vertices): Vec3[] => {
    const points = vertices.map((vertex) => kernel.position(vertex));
    const middle = scale(points.reduce(add), 1 / points.length);
    return points.map((point) => normalize(subtract(point, middle)));
  });
  edit.spend(corners.length * corners.length);
  const fits = corners.map((_, turn) =>
    wanted.reduce((sum, way, i) => sum + dot(way, offered[(i + turn) % corners.length]), 0)
  );
  const turn = fits.reduce((best, fit, i) => fit > fits[best] ? i : best, 0);
  return corners.map((_, i) => corners[(i + turn) % corners.length]);
}
