/** Finds a point on an edge again by lineage, and the place on the surface for one whose edge is gone. */
import { flipOf, pieceEndedAt, vertexEndedAt } from "../../replay/fates.ts";
import { distance, lerp, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { faceNormal } from "../../mesh/measures.ts";
import { facesAt } from "../../mesh/traversal.ts";
import type { PointMark } from "../stored_target.ts";
import { pointOnEdge, type PointSpot } from "../resolved_target.ts";
import { type Footing, isBetter, isOnRim, landOn, positionOf, positionsOf, rotationAt } from "../surface.ts";
import type { Trail } from "./lineage_reader.ts";

/** A point that misses its faces by more than this share of its triangle's size is over a gap. */
export const ROUNDING = 1e-6;

/** `onItsFace` is asked first where the point is if its stretch of the edge is gone. */
export function followEdgePoint(
  trail: Trail,
  mark: PointMark,
  a: number,
  b: number,
  t: number,
  onItsFace?: () => PointSpot | undefined,
): PointSpot | undefined {
  const { kernel } = trail.state;
  const pieces = trail.edge(a, b).filter(({ start, end }) => start <= t && t <= end);
  const piece = pieces.find(({ fate }) => fate === "live") ?? pieces[0];
  if (!piece) return undefined;
  const { fate, start, end } = piece, ends = [trail.heir(piece.from), trail.heir(piece.to)];
  const local = end > start ? (t - start) / (end - start) : 0;
  // An edge that is flipped or dissolved leaves the surface there.
  const onFace = fate === "flipped" || fate === "lost" ? onItsFace?.() : undefined;
  if (onFace) return onFace;
  if (fate === "lost") return void trail.noteLoss(pieceEndedAt(trail.state, piece));
  if (trail.removedAt !== NONE) return undefined;
  const gone = ends.find((vertex) => !kernel.vertices.isLive(vertex));
  if (gone !== undefined) return void trail.noteLoss(vertexEndedAt(trail.state, gone));
  if (fate !== "flipped") return pointOnEdge(kernel, ends, local, mark.rotation);

  const [from, to] = positionsOf(kernel, ends), position = lerp(from, to, local);
  const flip = flipOf(trail.state, piece);
  const around = [flip.a, flip.b, flip.c, flip.d].map((vertex) => trail.heir(vertex));
  const footing = descend(trail, around, position, distance(from, to));
  return footing && pointOnFace(trail, mark, footing, onItsFace && subtract(to, from));
}

/**
 * Goes from the faces at some vertices to ever nearer ones, and returns the nearest place to a position, unless that
 * lies beyond the boundary.
 */
export function descend(
  trail: Trail,
  around: readonly number[],
  position: Vec3,
  size: number,
): Footing | undefined {
  const { kernel } = trail.state;
  trail.readsFans = true;
  let best: ReturnType<typeof landOn>;
  for (;; around = best.triangle) {
    const faces = around.filter((vertex) => kernel.vertices.isLive(vertex))
      .flatMap((vertex) => facesAt(kernel, vertex));
    faces.forEach((face) => trail.watchCorners(face));
    const landing = landOn(kernel, faces, position);
    if (!landing || !isBetter(landing, best)) break;
    best = landing;
  }
  return best && best.gap > ROUNDING * size && isOnRim(kernel, best) ? undefined : best;
}

export function pointOnFace(
  trail: Trail,
  mark: PointMark,
  footing: Footing,
  tangent: Vec3 | undefined,
): PointSpot {
  const { kernel } = trail.state, { face, triangle, weights } = footing;
  const rotation = rotationAt(faceNormal(kernel, face), tangent, mark.rotation);
  return { type: "point", face, triangle, weights, position: positionOf(kernel, footing), rotation };
}
