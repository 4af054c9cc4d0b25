/** An anchor's targets as slots of the mesh as it is now, and how they are written down as a mark. */
import type { Quat, ReadonlyQuat } from "../geometry/rotation.ts";
import { distance, lerp, subtract, type Vec3 } from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import { faceCentroid } from "../mesh/measures.ts";
import type { Store } from "../mesh/store.ts";
import { facesAt, neighborsOf, vertexLoops } from "../mesh/traversal.ts";
import { LONGEST_OUTLINE, type Mark, type MarkedVertex } from "./stored_target.ts";
import { facesOnEdge, type Footing, landOn, meanNormal, positionsOf, rotationAt } from "./surface.ts";

/** A vertex, an edge or a face. */
export type Target = VertexId | Edge | FaceId;

export interface PointSpot extends Footing {
  type: "point";
  position: Vec3;
  rotation: Quat;
  edge?: { ends: readonly number[]; t: number };
}

export type Spot =
  | { type: "vertex"; vertex: number }
  | { type: "edges"; edges: readonly (readonly number[])[] }
  | { type: "faces"; faces: readonly number[] }
  | PointSpot;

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
): PointSpot | undefined {
  const faces = facesAtEnds(store, ends), [a, b] = positionsOf(store, ends), position = lerp(a, b, t);
  const footing = landOn(store, faces.slice(0, 1), position);
  if (!footing) return undefined;
  const { face, triangle, weights } = footing;
  const rotation = rotationAt(meanNormal(store, faces), subtract(b, a), earlier);
  return { type: "point", face, triangle, weights, position, rotation, edge: { ends, t } };
}

export function targetsOf({ vertices, faces }: Store, spot: Spot): Target[] {
  const edge = ([a, b]: readonly number[]): Edge => [vertices.name(a), vertices.name(b)];
  if (spot.type === "vertex") return [vertices.name(spot.vertex)];
  if (spot.type === "edges") return spot.edges.map(edge);
  if (spot.type === "faces") return faces.names(spot.faces);
  if (!spot.edge) return [faces.name(spot.face)];
  const { ends } = spot.edge;
  return [ends[0] === ends[1] ? vertices.name(ends[0]) : edge(ends)];
}

/** The vertices whose positions make the shape of a spot. */
export function cornersOf(store: Store, spot: Spot): number[] {
  if (spot.type === "vertex") return [spot.vertex];
  if (spot.type === "edges") return spot.edges.flat();
  const faces = spot.type === "faces"
    ? spot.faces
    : spot.edge
    ? facesAtEnds(store, spot.edge.ends)
    : [spot.face];
  const corners: number[] = [];
  for (const face of faces) {
    for (const loop of vertexLoops(store, face)) for (const vertex of loop) corners.push(vertex);
  }
  return corners;
}

export function markOf(store: Store, spot: Spot, since: number): Mark {
  const marked = (vertex: number): MarkedVertex => ({
    id: store.vertices.name(vertex),
    at: store.position(vertex),
  });
  if (spot.type === "vertex") {
    const vertex = marked(spot.vertex), normal = meanNormal(store, facesAt(store, spot.vertex));
    const lengths = positionsOf(store, neighborsOf(store, spot.vertex)).map((at) => distance(at, vertex.at));
    const size = lengths.reduce((least, length) => Math.min(least, length), lengths[0] ?? 0);
    return { type: "vertex", since, vertex, normal, size };
  }
  if (spot.type === "edges") {
    const edges = spot.edges.map((ends) => (
      { ends: ends.map(marked), normal: meanNormal(store, facesAtEnds(store, ends)) }
    ));
    return { type: "edges", since, edges };
  }
  if (spot.type === "faces") {
    const faces = spot.faces.map((face) => (
      { id: store.faces.name(face), loops: vertexLoops(store, face).map((loop) => loop.map(marked)) }
    ));
    return { type: "faces", since, faces };
  }
  const { face, triangle, weights, rotation, edge } = spot, loops = vertexLoops(store, face);
  const corners = loops.reduce((count, loop) => count + loop.length, 0);
  return {
    type: "point",
    since,
    face: store.faces.name(face),
    triangle: triangle.map(marked),
    weights,
    rotation,
    outline: corners > 3 && corners <= LONGEST_OUTLINE && loops.length === 1
      ? loops[0].map(marked)
      : undefined,
    corners,
    centroid: corners > 3 ? faceCentroid(store, face) : undefined,
    edge: edge && { ends: store.vertices.names(edge.ends), t: edge.t },
  };
}
