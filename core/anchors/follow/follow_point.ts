/**
 * Follows a point on a face through lineage. The point is held as weights of three vertices, so it moves with them.
 *
 * 1. While its face is absent, ask lineage what ended it:
 *    - A split: go to the half under the point, and express the weights in that half's corners.
 *    - A flip: project the point onto the new triangle that lies under it.
 *    - A collapse: go on as a point on the edge that is left.
 * 2. If that reaches a live face with as many corners as the stored one, the weights give the point.
 * 3. Otherwise project the point onto the faces that its face has become. If it lies over a gap, it is lost.
 *
 * ```text
 *       c                 c
 *      / \               /|\
 *     / p \     =>      /p| \      p was weights of a, b, c, and is now weights of a, m, c
 *    a-----b           a--m--b
 * ```
 */
import {
  type FaceFate,
  faceFate,
  type PieceProbe,
  type TriangleFate,
  triangleFate,
  vertexEndedAt,
} from "../../replay/fates.ts";
import { add, scale, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { faceArea, faceCentroid } from "../../mesh/measures.ts";
import { vertexLoops } from "../../mesh/traversal.ts";
import { matchCorners, outlineBefore } from "./corner_matching.ts";
import { MovingPoint } from "./moving_point.ts";
import { descendants } from "./follow.ts";
import { followEdgePoint, pointOnFace, ROUNDING, walkToNearest } from "./follow_edge_point.ts";
import type { StoredPointTarget } from "../stored_target.ts";
import { cornersOf, facesAtEnds, type ResolvedPoint } from "../resolved_target.ts";
import { isOnBoundary, positionsOf, projectOntoFaces } from "../surface.ts";
import { LineageReader, MAX_FOLLOW_STEPS } from "./lineage_reader.ts";
import { blend, pointWeights } from "../triangles.ts";

/** Where the surface goes on, a point may miss its faces by this share of its triangle's size. */
const MAX_MISS = 0.25;

export function followPoint(reader: LineageReader, stored: StoredPointTarget): ResolvedPoint | undefined {
  if (!stored.edge) return new PointFollower(reader, stored).run();
  const { vertices } = reader.state.kernel, [a, b] = stored.edge.ends.map((id) => reader.find(vertices, id));
  return followEdgePoint(reader, stored, a, b, stored.edge.t, () => new PointFollower(reader, stored).run());
}

class PointFollower {
  readonly #reader: LineageReader;
  readonly #stored: StoredPointTarget;
  #face: number;
  readonly #point: MovingPoint;

  /** Whether a split was followed on the assumption that its face had not been reversed. */
  #hasAssumed = false;
  /** Set on a second run, after that assumption has led to the wrong face: it checks each split against the mesh. */
  readonly #probe: PieceProbe | undefined;

  constructor(reader: LineageReader, stored: StoredPointTarget, checksSplits: boolean = false) {
    this.#probe = checksSplits
      ? {
        heir: (vertex) => reader.heir(vertex),
        cornersOfPieces: (face) =>
          cornersOf(reader.state.kernel, { type: "faces", faces: this.#piecesOf(face) ?? [] }),
      }
      : undefined;
    const { vertices, faces } = reader.state.kernel;
    this.#reader = reader;
    this.#stored = stored;
    this.#face = reader.find(faces, stored.face);
    this.#point = new MovingPoint(reader, stored);
    reader.vanished ||= this.#point.at.triangle.some((vertex) =>
      !vertices.isLive(vertex) && vertexEndedAt(reader.state, vertex) === NONE
    );
  }

  run(): ResolvedPoint | undefined {
    const reader = this.#reader, { kernel } = reader.state;
    while (!kernel.faces.isLive(this.#face) && this.#point.stages.length < MAX_FOLLOW_STEPS) {
      const fate = faceFate(reader.state, this.#face);
      reader.followed = true;
      if (fate.type === "unknown") break;
      if (fate.type === "collapsed") return this.#afterCollapse();
      if (!this.#remesh(fate) && !(this.#adoptLatestCorners(fate.step) && this.#remesh(fate))) break;
      reader.watch(kernel.faces, this.#face);
    }
    const corners = kernel.faces.isLive(this.#face) ? vertexLoops(kernel, this.#face).flat() : [];
    const isAsCarried = this.#point.at.triangle.every((vertex) => corners.includes(reader.heir(vertex)));
    if (!isAsCarried && this.#hasAssumed) return new PointFollower(reader, this.#stored, true).run();
    return this.#onSameCorners(corners, isAsCarried) ?? this.#onWhatIsLeft();
  }

  /** The live faces that a face has become, or `undefined` if any is mixed. Their losses are not noted as the point's. */
  #piecesOf(face: number): number[] | undefined {
    const aside = new LineageReader(this.#reader.state, this.#reader.watched),
      { whole, mixed } = descendants(aside, [face]);
    whole.forEach((piece) => aside.watchCorners(piece));
    return mixed.length === 0 ? whole : undefined;
  }

  /** If an edit such as an extrusion gave the face other corners before it was replaced at `step`, switches to those. */
  #adoptLatestCorners(step: number): boolean {
    const { state } = this.#reader, pieces = this.#piecesOf(this.#face);
    const outline = pieces && outlineBefore(state, pieces, step);
    if (!outline || this.#point.at.triangle.every((vertex) => outline.includes(this.#reader.heir(vertex)))) {
      return false;
    }
    const triangle = this.#matchedTo(outline);
    if (triangle) this.#point.advance({ ...this.#point.at, triangle });
    return triangle !== undefined;
  }

  /** The corners of an outline that have taken over from those of the triangle. */
  #matchedTo(corners: readonly number[]): number[] | undefined {
    const reader = this.#reader, { kernel } = reader.state, stored = this.#stored;
    if (corners.length !== stored.corners || (stored.outline?.length ?? 3) !== stored.corners) {
      return undefined;
    }
    const outline = stored.outline?.map(({ id }) => reader.find(kernel.vertices, id)) ??
      this.#point.at.triangle;
    const places = this.#point.positionsOfHeirs(outline) ??
      reader.presentPositions(stored.outline ?? stored.triangle);
    const matches = matchCorners(kernel, outline.map((vertex) => reader.heir(vertex)), places, corners);
    reader.readsFans = true;
    if (!stored.outline) return matches;
    const triangle = stored.triangle.map(({ id }) =>
      matches[stored.outline!.findIndex((corner) => corner.id === id)]
    );
    return triangle.every((vertex) => vertex !== undefined) ? triangle : undefined;
  }

  /** The split, flip or collapse that ended the current face, if one did. */
  #triangleFate(): TriangleFate | undefined {
    for (const vertex of this.#point.at.triangle) this.#reader.heir(vertex);
    return triangleFate(this.#reader.state, this.#face, this.#point.at.triangle, this.#probe);
  }

  /** If the current face is a triangle that was halved or flipped, moves on to the new one under the point. */
  #remesh(fate: FaceFate): boolean {
    if (
      fate.type !== "replaced" || fate.blurred || fate.successors.length !== 2 || this.#stored.corners !== 3
    ) return false;
    const cause = this.#triangleFate();
    if (!cause || cause.type === "collapsed") return false;
    if (cause.type === "halved") this.#hasAssumed ||= cause.isAssumed;
    const end = cause.type === "halved" ? this.#point.split(cause.corners, cause) : this.#point.flip(cause);
    if (end === undefined) return false;
    this.#face = end === "a" ? cause.atA : cause.atB;
    return true;
  }

  /** A collapsed triangle has become one of its edges, and the point goes on with that. */
  #afterCollapse(): ResolvedPoint | undefined {
    const reader = this.#reader, { kernel } = reader.state, cause = this.#triangleFate();
    const tip = cause?.type === "collapsed"
      ? cause.corners.findIndex((vertex) => vertex !== cause.absorbed && vertex !== cause.heir)
      : -1;
    if (cause?.type !== "collapsed" || tip < 0) {
      return this.#hasAssumed ? new PointFollower(reader, this.#stored, true).run() : this.#onNearest();
    }
    const t = Math.min(Math.max(this.#point.at.weights[tip], 0), 1);
    const resolved = followEdgePoint(reader, this.#stored, cause.heir, cause.corners[tip], t);
    if (resolved?.edge) facesAtEnds(kernel, resolved.edge.ends).forEach((face) => reader.watchCorners(face));
    return resolved && pointOnFace(reader, this.#stored, resolved, undefined);
  }

  /** The nearest place on the surface, for a point whose faces have all collapsed. */
  #onNearest(): ResolvedPoint | undefined {
    const reader = this.#reader, { position, size } = this.#point.presentPlace();
    const surfacePoint = walkToNearest(
      reader,
      this.#point.at.triangle.map((vertex) => reader.heir(vertex)),
      position,
      size,
    );
    return surfacePoint && pointOnFace(reader, this.#stored, surfacePoint, undefined);
  }

  /** The point on a live face with as many corners as it had, whatever those are called now. */
  #onSameCorners(corners: readonly number[], isAsCarried: boolean): ResolvedPoint | undefined {
    const reader = this.#reader, { kernel } = reader.state, stored = this.#stored, face = this.#face;
    if (corners.length !== stored.corners) return undefined;
    const { weights, along } = this.#point.at;
    const triangle = isAsCarried
      ? this.#point.at.triangle.map((vertex) => reader.heir(vertex))
      : this.#matchedTo(corners);
    if (!triangle) return undefined;
    const places = positionsOf(kernel, triangle);
    const surfacePoint = stored.corners === 3
      ? { face, triangle, weights }
      : projectOntoFaces(kernel, [face], blend(places, weights));
    return surfacePoint && pointOnFace(reader, stored, surfacePoint, blend(places, along));
  }

  /** The point dropped onto whatever other edits have made of its face, unless they left a gap there. */
  #onWhatIsLeft(): ResolvedPoint | undefined {
    const reader = this.#reader, { kernel } = reader.state;
    const { whole, mixed } = descendants(reader, [this.#face]), faces = [...whole, ...mixed];
    if (faces.length === 0) {
      return reader.vanished || reader.removedAt !== NONE ? undefined : this.#onNearest();
    }
    reader.readsFans = true;
    const corners = new Set(cornersOf(kernel, { type: "faces", faces }));
    corners.forEach((vertex) => reader.watch(kernel.vertices, vertex));
    const detached = mixed.length === 0 && this.#point.stages.length === 1 &&
      !this.#point.at.triangle.some((vertex) => corners.has(reader.heir(vertex)));
    const shift: Vec3 = detached && reader.removedAt === NONE ? this.#shiftTo(faces) : [0, 0, 0];
    if (!detached) this.#point.followSideSplits();

    const { position, tangent, normal, size } = this.#point.presentPlace();
    const surfacePoint = projectOntoFaces(kernel, faces, add(position, shift), normal);
    if (!surfacePoint) return undefined;
    const isCut = reader.removedAt !== NONE || kernel.holesOf(surfacePoint.face).length > 0;
    // A face that has only lost corners has shrunk, and takes the point along. Any other may have had a part cut away.
    const hasShrunk = kernel.faces.isLive(this.#face) ||
      this.#point.at.triangle.some((vertex) => reader.heir(vertex) !== vertex);
    const slack = isCut
      ? ROUNDING
      : hasShrunk
      ? Infinity
      : isOnBoundary(kernel, surfacePoint)
      ? ROUNDING
      : MAX_MISS;
    if (surfacePoint.miss > size * slack) return undefined;
    return pointOnFace(reader, this.#stored, surfacePoint, tangent);
  }

  /** How far faces that have left the stored corners behind, as a cap does, are from where those are. */
  #shiftTo(faces: readonly number[]): Vec3 {
    const { kernel } = this.#reader.state, { triangle, centroid } = this.#stored;
    const weights = centroid && pointWeights(triangle.map(({ at }) => at), centroid);
    let area = 0, moment: Vec3 = [0, 0, 0];
    for (const face of faces) {
      area += faceArea(kernel, face);
      moment = add(moment, scale(faceCentroid(kernel, face), faceArea(kernel, face)));
    }
    const from = blend(this.#reader.presentPositions(triangle), weights ?? [1 / 3, 1 / 3, 1 / 3]);
    return area > 0 ? subtract(scale(moment, 1 / area), from) : [0, 0, 0];
  }
}
