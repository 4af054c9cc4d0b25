/**
 * The direction in which each node of a region moves for an extrusion or an inset, scaled for one unit of
 * distance.
 */
import {
  add,
  cross,
  dot,
  lerp,
  normalize,
  type ReadonlyVec3,
  scale,
  subtract,
  type Vec3,
} from "../../geometry/vector.ts";
import { faceNormal } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Store } from "../../mesh/store.ts";
import type { EditContext } from "../context.ts";
import { MAX_OFFSET_GAIN, MAX_PLANES, SAME_PLANE, SHARPEST } from "../v1/limits.ts";
import type { Footprint, RebasedRegion } from "./rebased_region.ts";

/** The unit vector along what a caller gave. */
export function unitDirection(given: ReadonlyVec3): Vec3 {
  const unit = normalize(given);
  if (dot(unit, unit) === 0) throw new Refusal("degenerate", "the direction has no length");
  return unit;
}

/** For each node, the step that moves the faces around it by one unit along their normals. */
export function offsetDirections(edit: EditContext, region: RebasedRegion): Vec3[] {
  return planesAround(region, (face) => faceNormal(edit.kernel, face)).map(meanOffset);
}

/** For each node, the distinct normals of the faces around it. */
export function planesAround(region: RebasedRegion, normalOf: (face: number) => Vec3): Vec3[][] {
  const planes = region.nodes.map((): Vec3[] => []);
  for (const [face, loops] of region.loops) {
    const normal = normalOf(face);
    if (dot(normal, normal) === 0) continue;
    for (const { from } of loops.flat()) {
      const known = planes[from].slice(-MAX_PLANES).some((other) => dot(normal, other) > SAME_PLANE);
      if (!known) planes[from].push(normal);
    }
  }
  return planes;
}

/** The step along the mean of some normals that moves their planes by one unit on average. */
export function meanOffset(normals: readonly Vec3[]): Vec3 {
  if (normals.length === 1) return normals[0];
  const mean = normalize(normals.reduce(add, [0, 0, 0]));
  if (dot(mean, mean) === 0) {
    throw new Refusal("degenerate", "the faces have no normal at one of their corners");
  }
  const gain = normals.reduce((sum, normal) => sum + dot(normal, mean), 0) / normals.length;
  return scale(mean, Math.min(1 / gain, MAX_OFFSET_GAIN));
}

/** For each node, the step that moves the border by one unit into its faces. It is zero away from the border. */
export function mitersOf(store: Store, { nodes, border, runs }: Footprint): Vec3[] {
  const inward = nodes.map((): Vec3[] => []);
  const normals = new Map<number, Vec3>();
  for (const { face, from, to } of border) {
    if (!normals.has(face)) normals.set(face, faceNormal(store, face));
    const along = subtract(store.position(nodes[to]), store.position(nodes[from]));
    const left = normalize(cross(normals.get(face)!, along));
    if (dot(left, left) > 0) { for (const node of [from, to]) inward[node].push(left); }
  }
  const miters = inward.map(([one, other = one]): Vec3 =>
    one ? scale(add(one, other), 1 / Math.max(1 + dot(one, other), SHARPEST)) : [0, 0, 0]
  );
  // A vertex that a peer put close to a corner would be overtaken by that corner's mitre, so it keeps its share of the edge.
  for (const { border, path } of runs) {
    if (!border || !path) continue;
    const first = miters[path[0].node];
    const last = miters[path[path.length - 1].node];
    for (const { node, t } of path.slice(1, -1)) miters[node] = lerp(first, last, t);
  }
  return miters;
}

/** Where a vertex is after `distance` times a step. */
export function offsetPosition(store: Store, vertex: number, step: ReadonlyVec3, distance: number): Vec3 {
  return add(store.position(vertex), scale(step, distance));
}
