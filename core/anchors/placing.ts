/** Turns what a user points at into the record of an anchor. */
import { z } from "zod";
import { between, type ReadonlyQuat } from "../geometry/rotation.ts";
import { distance, dot, length, lerp, type Vec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import { faceNormal } from "../mesh/measures.ts";
import type { Store } from "../mesh/store.ts";
import { vertexLoops } from "../mesh/traversal.ts";
import { boundsOfPoints } from "./match/box_grid.ts";
import { descendants, followEdges, followVertex } from "./follow/follow.ts";
import {
  type AnchorKind,
  type AnchorRecord,
  anchorRecord,
  checked,
  kinds,
  share,
  vec3,
} from "./stored_target.ts";
import type { MeshIndex } from "./match/mesh_index.ts";
import { markOf, pointOnEdge, type PointSpot, type Spot } from "./resolved_target.ts";
import { type Footing, landOn, positionOf, positionsOf, rotationAt } from "./surface.ts";
import { Trail } from "./follow/lineage_reader.ts";
import { shareAlong } from "./triangles.ts";

const FAILURE = "Cannot make the anchor";
const UNTURNED: ReadonlyQuat = [0, 0, 0, 1];

const onVertex = z.strictObject({ vertex: z.string() });
const onEdge = z.strictObject({ edge: z.tuple([z.string(), z.string()]), t: share.optional() });
const onFace = z.strictObject({ face: z.string(), position: vec3.optional() });
const nearPosition = z.strictObject({
  position: vec3,
  normal: vec3.refine((normal) => length(normal) > 0, "expected a direction that is not zero").optional(),
  kind: kinds.optional(),
  maxDistance: z.number().min(0).or(z.literal(Infinity)).optional(),
});

/** Throws a `TypeError` for malformed input, and a `RangeError` if it names nothing in the mesh. */
export function recordOf(meshIndex: MeshIndex, place: unknown, exact: boolean | undefined): AnchorRecord {
  if (typeof place === "object" && place !== null && "marks" in place) {
    const record = checked(anchorRecord, place, FAILURE);
    return { ...record, exact: exact ?? record.exact };
  }
  const spot = spotOf(meshIndex, place);
  const kind: AnchorKind = spot.type === "point"
    ? spot.edge ? "edgePoint" : "facePoint"
    : ({ vertex: "vertex", edges: "edge", faces: "face" } as const)[spot.type];
  const mark = { ...markOf(meshIndex.state.kernel, spot, meshIndex.sealed), model: meshIndex.model };
  return { version: 1, kind, exact: exact ?? false, marks: [mark] };
}

function missing(what: string, id: unknown): RangeError {
  return new RangeError(`${FAILURE}: the mesh has no ${what} ${JSON.stringify(id)}.`);
}

function spotOf(meshIndex: MeshIndex, place: unknown): Spot {
  const { state } = meshIndex, { kernel } = state, trail = new Trail(state, []);
  const has = (key: string): boolean => typeof place === "object" && place !== null && key in place;
  if (has("vertex")) {
    const id = checked(onVertex, place, FAILURE).vertex, vertex = followVertex(trail, id);
    if (vertex === NONE) throw missing("vertex", id);
    return { type: "vertex", vertex };
  }
  if (has("edge")) {
    const { edge, t } = checked(onEdge, place, FAILURE), edges = followEdges(trail, [edge]);
    if (edges.length === 0) throw missing("edge", edge);
    if (t === undefined) return { type: "edges", edges };
    if (edges.length === 1) return pointOnEdge(kernel, edges[0], t, UNTURNED)!;
    const [from, to] = positionsOf(kernel, [edges[0][0], edges[edges.length - 1][1]]);
    return nearestOnEdges(kernel, edges, lerp(from, to, t));
  }
  if (has("face")) {
    const { face, position } = checked(onFace, place, FAILURE);
    const { whole, mixed } = descendants(trail, [kernel.faces.findName(face)]), faces = [...whole, ...mixed];
    if (faces.length === 0) throw missing("face", face);
    return position ? pointAt(kernel, landOn(kernel, faces, position)!) : { type: "faces", faces };
  }
  if (!has("position")) {
    throw new TypeError(`${FAILURE}: give a vertex, an edge, a face, a position or an anchor's JSON.`);
  }
  return spotNear(meshIndex, checked(nearPosition, place, FAILURE));
}

/** A new frame is the world's, tilted by the shortest way to the normal. */
function pointAt(store: Store, { face, triangle, weights }: Footing): PointSpot {
  const normal = faceNormal(store, face), position = positionOf(store, { face, triangle, weights });
  const rotation = rotationAt(normal, undefined, length(normal) > 0 ? between([0, 0, 1], normal) : UNTURNED);
  return { type: "point", face, triangle, weights, position, rotation };
}

function nearest<T>(items: readonly T[], gapOf: (item: T) => number): T {
  return items.reduce((best, item) => gapOf(item) < gapOf(best) ? item : best);
}

function nearestOnEdges(store: Store, edges: readonly number[][], position: Vec3): PointSpot {
  const options = edges.map((ends) => {
    const [a, b] = positionsOf(store, ends), t = shareAlong(a, b, position);
    return { ends, t, gap: distance(lerp(a, b, t), position) };
  });
  const { ends, t } = nearest(options, ({ gap }) => gap);
  return pointOnEdge(store, ends, t, UNTURNED)!;
}

function spotNear(meshIndex: MeshIndex, place: z.infer<typeof nearPosition>): Spot {
  const { position, normal, kind = "facePoint", maxDistance = Infinity } = place,
    { kernel } = meshIndex.state;
  const { min, max } = meshIndex.model ?? { min: position, max: position };
  const farthest = Math.min(maxDistance, distance(position, min) + distance(min, max));
  // Whatever lies within the radius meets the box, so the first hit within it is the nearest of all.
  for (let radius = Math.min(farthest, Math.max(distance(min, max), farthest / 1e6) / 4096);; radius *= 2) {
    const { faces, isolated } = meshIndex.near(boundsOfPoints([position], radius));
    const facing = faces.filter((face) => !normal || dot(faceNormal(kernel, face), normal) > 0);
    const within = Math.min(radius * (1 + 1e-9), maxDistance);
    if (kind === "vertex") {
      const vertices = [
        ...facing.flatMap((face) => vertexLoops(kernel, face).flat()),
        ...normal ? [] : isolated,
      ];
      const gapOf = (vertex: number): number => distance(kernel.position(vertex), position);
      const vertex = vertices.length > 0 ? nearest(vertices, gapOf) : NONE;
      if (vertex !== NONE && gapOf(vertex) <= within) return { type: "vertex", vertex };
    } else if (kind === "edge" || kind === "edgePoint") {
      const edges = facing.flatMap((face) => vertexLoops(kernel, face))
        .flatMap((loop) => loop.map((vertex, i) => [vertex, loop[(i + 1) % loop.length]]));
      const spot = edges.length > 0 ? nearestOnEdges(kernel, edges, position) : undefined;
      if (spot && distance(spot.position, position) <= within) {
        return kind === "edge" ? { type: "edges", edges: [spot.edge!.ends] } : spot;
      }
    } else {
      const footing = landOn(kernel, facing, position);
      if (footing && footing.gap <= within) {
        return kind === "face" ? { type: "faces", faces: [footing.face] } : pointAt(kernel, footing);
      }
    }
    if (!(radius > 0 && radius < farthest)) break;
  }
  const limits = [normal && "that faces the normal", maxDistance < Infinity && `within ${maxDistance}`]
    .filter(Boolean);
  throw new RangeError(
    `${FAILURE}: near [${position.join(", ")}] the mesh has ${["nothing", ...limits].join(" ")}.`,
  );
}
