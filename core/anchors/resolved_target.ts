/** An anchor's targets as slots of the mesh as it is now, and how they are turned into a stored target. */
import type { Quat, ReadonlyQuat } from "../geometry/rotation.ts";
import { distance, lerp, subtract, type Vec3 } from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import { faceCentroid } from "../mesh/measures.ts";
import type { Store } from "../mesh/store.ts";
import { facesAt, neighborsOf, vertexLoops } from "../mesh/traversal.ts";
import { MAX_OUTLINE_CORNERS, type StoredTarget, type StoredVertex } from "./stored_target.ts";
import {
  facesOnEdge,
  meanNormal,
  positionsOf,
  projectOntoFaces,
  rotationAt,
  type SurfacePoint,
} from "./surface.ts";

/** A vertex, an edge or a face. */
export type Target = VertexId | Edge | FaceId;

export interface ResolvedPoint extends SurfacePoint {
  type: "point";
  position: Vec3;
  rotation: Quat;
  edge?: { ends: readonly number[]; t: number };
}

export type ResolvedTarget =
  | { type: "vertex"; vertex: number }
  | { type: "edges"; edges: readonly (readonly number[])[] }
  | { type: "faces"; faces: readonly number[] }
  | ResolvedPoint;

/** The faces at a live edge, or at the vertex that it has shrunk to. */
export function facesAtEnds(store: Store, [a, b]: readonly number[]): number[] {
  return a === b ? facesAt(store, a) : facesOnEdge(store, a, b);
}

/** The point at `t` along a live edge, or on a vertex if both ends are that. Its X axis runs along the edge. */
export function pointOnEdge(
  store: Store,
  ends: readonly number[],
  t: number,
  earlier: ReadonlyQuat,
): ResolvedPoint | undefined {
  const faces = facesAtEnds(store, ends), [a, b] = positionsOf(store, ends), position = lerp(a, b, t);
  const surfacePoint = projectOntoFaces(store, faces.slice(0, 1), position);
  if (!surfacePoint) return undefined;
  const { face, triangle, weights } = surfacePoint;
  const rotation = rotationAt(meanNormal(store, faces), subtract(b, a), earlier);
  return { type: "point", face, triangle, weights, position, rotation, edge: { ends, t } };
}

export function targetsOf({ vertices, faces }: Store, resolved: ResolvedTarget): Target[] {
  const edge = ([a, b]: readonly number[]): Edge => [vertices.name(a), vertices.name(b)];
  if (resolved.type === "vertex") return [vertices.name(resolved.vertex)];
  if (resolved.type === "edges") return resolved.edges.map(edge);
  if (resolved.type === "faces") return faces.names(resolved.faces);
  if (!resolved.edge) return [faces.name(resolved.face)];
  const { ends } = resolved.edge;
  return [ends[0] === ends[1] ? vertices.name(ends[0]) : edge(ends)];
}

/** The vertices whose positions make the shape of a resolved target. */
export function cornersOf(store: Store, resolved: ResolvedTarget): number[] {
  if (resolved.type === "vertex") return [resolved.vertex];
  if (resolved.type === "edges") return resolved.edges.flat();
  const faces = resolved.type === "faces"
    ? resolved.faces
    : resolved.edge
    ? facesAtEnds(store, resolved.edge.ends)
    : [resolved.face];
  const corners: number[] = [];
  for (const face of faces) {
    for (const loop of vertexLoops(store, face)) for (const vertex of loop) corners.push(vertex);
  }
  return corners;
}

export function storeTarget(store: Store, resolved: ResolvedTarget, since: number): StoredTarget {
  const saved = (vertex: number): StoredVertex => ({
    id: store.vertices.name(vertex),
    at: store.position(vertex),
  });
  if (resolved.type === "vertex") {
    const vertex = saved(resolved.vertex), normal = meanNormal(store, facesAt(store, resolved.vertex));
    const lengths = positionsOf(store, neighborsOf(store, resolved.vertex)).map((at) =>
      distance(at, vertex.at)
    );
    const size = lengths.reduce((least, length) => Math.min(least, length), lengths[0] ?? 0);
    return { type: "vertex", since, vertex, normal, size };
  }
  if (resolved.type === "edges") {
    const edges = resolved.edges.map((ends) => (
      { ends: ends.map(saved), normal: meanNormal(store, facesAtEnds(store, ends)) }
    ));
    return { type: "edges", since, edges };
  }
  if (resolved.type === "faces") {
    const faces = resolved.faces.map((face) => (
      { id: store.faces.name(face), loops: vertexLoops(store, face).map((loop) => loop.map(saved)) }
    ));
    return { type: "faces", since, faces };
  }
  const { face, triangle, weights, rotation, edge } = resolved, loops = vertexLoops(store, face);
  const corners = loops.reduce((count, loop) => count + loop.length, 0);
  return {
    type: "point",
    since,
    face: store.faces.name(face),
    triangle: triangle.map(saved),
    weights,
    rotation,
    outline: corners > 3 && corners <= MAX_OUTLINE_CORNERS && loops.length === 1
      ? loops[0].map(saved)
      : undefined,
    corners,
    centroid: corners > 3 ? faceCentroid(store, face) : undefined,
    edge: edge && { ends: store.vertices.names(edge.ends), t: edge.t },
  };
}
