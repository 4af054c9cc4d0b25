/** Puts a vertex that manifold-3d made in float32 back onto the float64 edge and planes that it lies on. */
import { barycentric, nearestOnSegment } from "../../geometry/triangle_tree.ts";
import {
  add,
  distance,
  dot,
  length,
  lerp,
  normalize,
  scale,
  subtract,
  type Vec3,
} from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { groupBy } from "../../mesh/group_by.ts";
import type { Edge } from "../../mesh/ids.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import type { PatchPoint, PatchVertex } from "../patch.ts";
import type { Operands } from "./operands.ts";

/** A plane that meets the others at less than this angle, in radians, would not fix the point any better. */
const MIN_ANGLE = 1e-3;
/** A point this near to the end of an edge, as a share of its length, is not stored as a point on it. */
const EDGE_MARGIN = 1e-5;

/** The point nearest to `rough` on the planes of the source triangles, and on an edge of theirs that it is close to. */
export function exactPosition(
  operands: Operands,
  rough: Vec3,
  sources: readonly number[],
  tolerance: number,
): Vec3 {
  let position = rough;
  /** Orthonormal directions in which the point may no longer move. */
  const fixed: Vec3[] = [];
  const constrain = (point: Vec3, normal: Vec3): void => {
    const free = fixed.reduce((rest, axis) => subtract(rest, scale(axis, dot(rest, axis))), normal);
    if (length(free) < MIN_ANGLE) return;
    const direction = normalize(free);
    const step = dot(subtract(point, position), normal) / dot(direction, normal);
    if (Math.abs(step) > tolerance / MIN_ANGLE) return;
    position = add(position, scale(direction, step));
    fixed.push(direction);
  };
  for (const source of sources) constrain(operands.pointsOf(source)[0], operands.normalOf(source));
  // Between faces in one plane, the planes leave the point free to slide off their common edge.
  for (const source of sources) {
    const points = operands.pointsOf(source);
    points.forEach((from, i) => {
      const to = points[(i + 1) % 3];
      if (
        fixed.length === 3 || distance(lerp(from, to, nearestOnSegment(from, to, rough)), rough) > tolerance
      ) {
        return;
      }
      const third = points[(i + 2) % 3];
      const along = normalize(subtract(to, from));
      const arm = subtract(third, from);
      constrain(from, normalize(subtract(arm, scale(along, dot(arm, along)))));
    });
  }
  return position;
}

/** Says where a new vertex is in terms of the mesh, so that it follows what peers do: on an edge, or in a face. */
export function patchPointOf(
  operands: Operands,
  position: Vec3,
  sources: readonly number[],
  slack: number,
  mayUseEdge: boolean,
): PatchPoint {
  const { store, slots, faces } = operands;
  const source = sources.find((triangle) => faces[triangle] >= 0);
  if (source === undefined) return { position };
  const points = operands.pointsOf(source);
  const vertices = operands.verticesOf(source).map((vertex) => slots[vertex]);
  const names = store.vertices.names(vertices);
  for (let from = 0; mayUseEdge && from < 3; from++) {
    const to = (from + 1) % 3;
    const t = nearestOnSegment(points[from], points[to], position);
    const isOnEdge = t > EDGE_MARGIN && t < 1 - EDGE_MARGIN &&
      distance(lerp(points[from], points[to], t), position) <= slack;
    if (isOnEdge && store.findEdge(vertices[from], vertices[to]) !== NONE) {
      return { edge: [names[from], names[to]], t, position };
    }
  }
  const weights = barycentric(points, position);
  if (!weights.every((weight) => Math.abs(weight) < 2)) return { weights: [[names[0], 1]], position };
  return { weights: names.map((name, i) => [name, weights[i]]), position };
}

/**
 * Replay threads the points on an edge into one chain, which every face along that edge follows. Where solids only
 * touch, some faces pass a point by, or two points coincide. Returns the points of such edges, which must be stored
 * in another form.
 */
export function pointsOffChains(
  points: readonly PatchPoint[],
  loops: readonly PatchVertex[][],
  isRedrawn: (edge: Edge) => boolean,
): number[] {
  const onEdges = points.flatMap((point, index) => {
    if (!("edge" in point)) return [];
    const { edge: [from, to], t } = point;
    return [
      from < to ? { index, edge: [from, to] as Edge, t } : { index, edge: [to, from] as Edge, t: 1 - t },
    ];
  });
  const sides = groupBy(loops.flatMap(pairsOf), ([from]) => from);
  return [...groupBy(onEdges, ({ edge }) => edge.join()).values()].flatMap((members) => {
    members.sort((left, right) => left.t - right.t);
    const { edge } = members[0];
    const chain = [edge[0], ...members.map(({ index }) => index), edge[1]];
    const places = new Map(chain.map((corner, place) => [corner, place]));
    const skips = chain.some((corner, place) =>
      sides.get(corner)?.some(([, to]) => Math.abs((places.get(to) ?? place) - place) > 1)
    );
    const doubles = members.some(({ t }, i) => i > 0 && t - members[i - 1].t < EDGE_MARGIN);
    return skips || doubles || !isRedrawn(edge) ? members.map(({ index }) => index) : [];
  });
}
