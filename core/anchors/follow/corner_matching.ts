/**
 * Matches the corners that a face had with those that it has. An extrusion keeps a face's id but gives it new
 * vertices, and lineage does not record which replaced which.
 */
import type { ReplayState } from "../../replay/state.ts";
import { distance, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Store } from "../../mesh/store.ts";
import { halfEdgesOf } from "../../mesh/traversal.ts";
import { positionsOf } from "../surface.ts";
import { meanOf } from "../triangles.ts";

/**
 * For each vertex of an old outline, which lies at `places`, the corner of a new and equally long one that has taken
 * over from it. The same vertex counts most, then one that is joined to it as a cap is to its base, then the shape.
 */
export function matchCorners(
  store: Store,
  old: readonly number[],
  places: readonly Vec3[],
  outline: readonly number[],
): number[] {
  const centered = (points: readonly Vec3[]): Vec3[] => {
    const middle = meanOf(points);
    return points.map((point) => subtract(point, middle));
  };
  const count = outline.length, from = centered(places), to = centered(positionsOf(store, outline));
  let best = { order: [] as number[], ties: -1, misfit: Infinity };
  for (const direction of [1, -1]) {
    for (let start = 0; start < count; start++) {
      const order = old.map((_, i) => (start + direction * i + count) % count);
      // A face is seldom turned over, so that needs more evidence.
      let ties = direction > 0 ? 0.5 : 0, misfit = 0;
      order.forEach((k, i) => {
        if (old[i] === outline[k]) ties += count + 1;
        else if (!outline.includes(old[i]) && store.findEdge(old[i], outline[k]) !== NONE) ties++;
        misfit += distance(from[i], to[k]);
      });
      if (ties > best.ties || (ties === best.ties && misfit < best.misfit)) best = { order, ties, misfit };
    }
  }
  return best.order.map((k) => outline[k]);
}

/** The corners on the border of some faces that were made before a step, in order, if that border is one loop. */
export function outlineBefore(
  { kernel, timeline }: ReplayState,
  faces: readonly number[],
  step: number,
): number[] | undefined {
  const within = new Set(faces);
  const border = faces.flatMap((face) => halfEdgesOf(kernel, face))
    .filter((halfEdge) => kernel.twin(halfEdge) === NONE || !within.has(kernel.face(kernel.twin(halfEdge))));
  const next = new Map(border.map((halfEdge) => [kernel.origin(halfEdge), kernel.target(halfEdge)]));
  const loop = new Set(border.slice(0, 1).map((halfEdge) => kernel.origin(halfEdge)));
  for (const vertex of loop) loop.add(next.get(vertex)!);
  if (loop.size !== border.length) return undefined;
  return [...loop].filter((vertex) => timeline.stepOf(kernel.vertices.id(vertex)) < step);
}
