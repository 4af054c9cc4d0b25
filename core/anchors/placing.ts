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
import { pointOnEdge, type ResolvedPoint, type ResolvedTarget, storeTarget } from "./resolved_target.ts";
import { positionOf, positionsOf, projectOntoFaces, rotationAt, type SurfacePoint } from "./surface.ts";
import { LineageReader } from "./follow/lineage_reader.ts";
import { shareAlong } from "./triangles.ts";

const FAILURE = "Cannot make the anchor";
const NO_ROTATION: ReadonlyQuat = [0, 0, 0, 1];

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
  const resolved = resolvePlace(meshIndex, place);
  const kind: AnchorKind = resolved.type === "point"
    ? resolved.edge ? "edgePoint" : "facePoint"
    : ({ vertex: "vertex", edges: "edge", faces: "face" } as const)[resolved.type];
  const stored = {
    ...storeTarget(meshIndex.state.kernel, resolved, meshIndex.sealed),
    model: meshIndex.summary,
  };
  return { version: 1, kind, exact: exact ?? false, marks: [stored] };
}

function missing(what: string, id: unknown): RangeError {
  return new RangeError(`${FAILURE}: the mesh has no ${what} ${JSON.stringify(id)}.`);
}

function resolvePlace(meshIndex: MeshIndex, place: unknown): ResolvedTarget {
  const { state } = meshIndex, { kernel } = state, reader = new LineageReader(state, []);
  const has = (key: string): boolean => typeof place === "object" && place !== null && key in place;
  if (has("vertex")) {
    const id = checked(onVertex, place, FAILURE).vertex, vertex = followVertex(reader, id);
    if (vertex === NONE) throw missing("vertex", id);
    return { type: "vertex", vertex };
  }
  if (has("edge")) {
    const { edge, t } = checked(onEdge, place, FAILURE), edges = followEdges(reader, [edge]);
    if (edges.length === 0) throw missing("edge", edge);
    if (t === undefined) return { type: "edges", edges };
    if (edges.length === 1) return pointOnEdge(kernel, edges[0], t, NO_ROTATION)!;
    const [from, to] = positionsOf(kernel, [edges[0][0], edges[edges.length - 1][1]]);
    return nearestOnEdges(kernel, edges, lerp(from, to, t));
  }
  if (has("face")) {
    const { face, position } = checked(onFace, place, FAILURE);
    const { whole, mixed } = descendants(reader, [kernel.faces.findName(face)]), faces = [...whole, ...mixed];
    if (faces.length === 0) throw missing("face", face);
    return position ? pointAt(kernel, projectOntoFaces(kernel, faces, position)!) : { type: "faces", faces };
  }
  if (!has("position")) {
    throw new TypeError(`${FAILURE}: give a vertex, an edge, a face, a position or an anchor's JSON.`);
  }
  return resolveNearest(meshIndex, checked(nearPosition, place, FAILURE));
}

/** A new frame is the world's, tilted by the shortest way to the normal. */
function pointAt(store: Store, { face, triangle, weights }: SurfacePoint): ResolvedPoint {
  const normal = faceNormal(store, face), position = positionOf(store, { face, triangle, weights });
  const rotation = rotationAt(
    normal,
    undefined,
    length(normal) > 0 ? between([0, 0, 1], normal) : NO_ROTATION,
  );
  return { type: "point", face, triangle, weights, position, rotation };
}

function nearest<T>(items: readonly T[], gapOf: (item: T) => number): T {
  return items.reduce((best, item) => gapOf(item) < gapOf(best) ? item : best);
}

function nearestOnEdges(store: Store, edges: readonly number[][], position: Vec3): ResolvedPoint {
  const options = edges.map((ends) => {
    const [a, b] = positionsOf(store, ends), t = shareAlong(a, b, position);
    return { ends, t, gap: distance(lerp(a, b, t), position) };
  });
  const { ends, t } = nearest(options, ({ gap }) => gap);
  return pointOnEdge(store, ends, t, NO_ROTATION)!;
}

function resolveNearest(meshIndex: MeshIndex, place: z.infer<typeof nearPosition>): ResolvedTarget {
  const { position, normal, kind = "facePoint", maxDistance = Infinity } = place,
    { kernel } = meshIndex.state;
  const { min, max } = meshIndex.summary ?? { min: position, max: position };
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
      const resolved = edges.length > 0 ? nearestOnEdges(kernel, edges, position) : undefined;
      if (resolved && distance(resolved.position, position) <= within) {
        return kind === "edge" ? { type: "edges", edges: [resolved.edge!.ends] } : resolved;
      }
    } else {
      const surfacePoint = projectOntoFaces(kernel, facing, position);
      if (surfacePoint && surfacePoint.gap <= within) {
        return kind === "face"
          ? { type: "faces", faces: [surfacePoint.face] }
          : pointAt(kernel, surfacePoint);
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
