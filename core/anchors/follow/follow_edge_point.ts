/**
 * Follows a point on an edge through lineage:
 *
 * 1. Trace the edge, and take the piece that holds the point.
 * 2. If that piece is live or has collapsed, the point is on it.
 * 3. If it was flipped or removed, follow the point on its face instead. Failing that, after a flip, take the nearest
 *    place on the faces around.
 */
import { flipOf, pieceEndedAt, vertexEndedAt } from "../../replay/fates.ts";
import { distance, lerp, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { faceNormal } from "../../mesh/measures.ts";
import { facesAt } from "../../mesh/traversal.ts";
import type { StoredPointTarget } from "../stored_target.ts";
import { pointOnEdge, type ResolvedPoint } from "../resolved_target.ts";
import {
  isBetter,
  isOnBoundary,
  positionOf,
  positionsOf,
  projectOntoFaces,
  rotationAt,
  type SurfacePoint,
} from "../surface.ts";
import type { LineageReader } from "./lineage_reader.ts";

/** A point that misses its faces by more than this share of its triangle's size is over a gap. */
export const ROUNDING = 1e-6;

/** `onItsFace` is asked first where the point is if its stretch of the edge is gone. */
export function followEdgePoint(
  reader: LineageReader,
  stored: StoredPointTarget,
  a: number,
  b: number,
  t: number,
  onItsFace?: () => ResolvedPoint | undefined,
): ResolvedPoint | undefined {
  const { kernel } = reader.state;
  const pieces = reader.edge(a, b).filter(({ start, end }) => start <= t && t <= end);
  const piece = pieces.find(({ fate }) => fate === "live") ?? pieces[0];
  if (!piece) return undefined;
  const { fate, start, end } = piece, ends = [reader.heir(piece.from), reader.heir(piece.to)];
  const local = end > start ? (t - start) / (end - start) : 0;
  // An edge that is flipped or dissolved leaves the surface there.
  const onFace = fate === "flipped" || fate === "lost" ? onItsFace?.() : undefined;
  if (onFace) return onFace;
  if (fate === "lost") return void reader.noteLoss(pieceEndedAt(reader.state, piece));
  if (reader.removedAt !== NONE) return undefined;
  const gone = ends.find((vertex) => !kernel.vertices.isLive(vertex));
  if (gone !== undefined) return void reader.noteLoss(vertexEndedAt(reader.state, gone));
  if (fate !== "flipped") return pointOnEdge(kernel, ends, local, stored.rotation);

  const [from, to] = positionsOf(kernel, ends), position = lerp(from, to, local);
  const flip = flipOf(reader.state, piece);
  const around = [flip.a, flip.b, flip.c, flip.d].map((vertex) => reader.heir(vertex));
  const surfacePoint = walkToNearest(reader, around, position, distance(from, to));
  return surfacePoint && pointOnFace(reader, stored, surfacePoint, onItsFace && subtract(to, from));
}

/**
 * Goes from the faces at some vertices to ever nearer ones, and returns the nearest place to a position, unless that
 * lies beyond the boundary.
 */
export function walkToNearest(
  reader: LineageReader,
  around: readonly number[],
  position: Vec3,
  size: number,
): SurfacePoint | undefined {
  const { kernel } = reader.state;
  reader.readsFans = true;
  let best: ReturnType<typeof projectOntoFaces>;
  for (;; around = best.triangle) {
    const faces = around.filter((vertex) => kernel.vertices.isLive(vertex))
      .flatMap((vertex) => facesAt(kernel, vertex));
    faces.forEach((face) => reader.watchCorners(face));
    const projection = projectOntoFaces(kernel, faces, position);
    if (!projection || !isBetter(projection, best)) break;
    best = projection;
  }
  return best && best.gap > ROUNDING * size && isOnBoundary(kernel, best) ? undefined : best;
}

export function pointOnFace(
  reader: LineageReader,
  stored: StoredPointTarget,
  surfacePoint: SurfacePoint,
  tangent: Vec3 | undefined,
): ResolvedPoint {
  const { kernel } = reader.state, { face, triangle, weights } = surfacePoint;
  const rotation = rotationAt(faceNormal(kernel, face), tangent, stored.rotation);
  return { type: "point", face, triangle, weights, position: positionOf(kernel, surfacePoint), rotation };
}
