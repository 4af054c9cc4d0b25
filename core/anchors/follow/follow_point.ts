/**
 * Finds a point again by lineage. It is carried as weights of three vertices: a split narrows those to the piece under
 * it, so that it moves with the new vertex from then on, and a flip drops it onto the triangle that now lies there.
 */
import {
  type EdgeFlip,
  type EdgeSplit,
  type FaceFate,
  faceFate,
  type PieceProbe,
  sideSplits,
  type TriangleFate,
  triangleFate,
  vertexEndedAt,
} from "../../replay/fates.ts";
import { extentOf } from "../../geometry/plane.ts";
import { apply } from "../../geometry/rotation.ts";
import { add, distance, dot, length, scale, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { faceArea, faceCentroid } from "../../mesh/measures.ts";
import { vertexLoops } from "../../mesh/traversal.ts";
import { matchCorners, outlineBefore } from "./corner_matching.ts";
import { descendants } from "./follow.ts";
import { descend, followEdgePoint, pointOnFace, ROUNDING } from "./follow_edge_point.ts";
import type { PointMark } from "../stored_target.ts";
import { cornersOf, facesAtEnds, type PointSpot } from "../resolved_target.ts";
import { isBetter, isOnRim, land, landOn, normalOf, positionsOf } from "../surface.ts";
import { LONGEST_WALK, Trail } from "./lineage_reader.ts";
import { blend, directionWeights, flattened, pointWeights } from "../triangles.ts";

/** Where the surface goes on, a point may miss its faces by this share of its triangle's size. */
const FARTHEST_MISS = 0.25;
/** The cosine of the greatest tilt at which a triangle is still seen along its marked normal. */
const STEEPEST = 0.3;

export function followPoint(trail: Trail, mark: PointMark): PointSpot | undefined {
  if (!mark.edge) return new Walk(trail, mark).run();
  const { vertices } = trail.state.kernel, [a, b] = mark.edge.ends.map((id) => trail.find(vertices, id));
  return followEdgePoint(trail, mark, a, b, mark.edge.t, () => new Walk(trail, mark).run());
}

/** The weights of a point or direction in the triangle that has `m`, at `t` from corner `i` to `j`, instead of `j`. */
function narrowed(weights: Vec3, i: number, j: number, t: number): Vec3 {
  const result: Vec3 = [...weights];
  result[j] = weights[j] / t;
  result[i] = weights[i] + weights[j] - result[j];
  return result;
}

/** A point and the X axis of its frame, as weights of three vertices that need not form a face. */
interface Carried {
  triangle: number[];
  weights: Vec3;
  along: Vec3;
}

class Walk {
  readonly #trail: Trail;
  readonly #mark: PointMark;
  #face: number;
  #at: Carried;
  /** Every stage so far. If a vertex of the latest has been removed, an earlier one says where the point is. */
  readonly #stages: Carried[] = [];
  /** The direction in which flips drop the point. It holds from flip to flip, so that flipping back restores it. */
  #normal: Vec3 | undefined;

  /** Whether a split was followed on the assumption that its face had not been reversed. */
  #hasAssumed = false;
  /** Set on a second run, after that assumption has led to the wrong face: it checks each split against the mesh. */
  readonly #probe: PieceProbe | undefined;

  constructor(trail: Trail, mark: PointMark, checksSplits: boolean = false) {
    this.#probe = checksSplits
      ? {
        heir: (vertex) => trail.heir(vertex),
        cornersOfPieces: (face) =>
          cornersOf(trail.state.kernel, { type: "faces", faces: this.#piecesOf(face) ?? [] }),
      }
      : undefined;
    const { vertices, faces } = trail.state.kernel;
    this.#trail = trail;
    this.#mark = mark;
    this.#face = trail.find(faces, mark.face);
    this.#at = {
      triangle: mark.triangle.map(({ id }) => trail.find(vertices, id)),
      weights: mark.weights,
      along: directionWeights(mark.triangle.map(({ at }) => at), apply(mark.rotation, [1, 0, 0])) ??
        [0, 0, 0],
    };
    this.#stages.push(this.#at);
    trail.vanished ||= this.#at.triangle.some((vertex) =>
      !vertices.isLive(vertex) && vertexEndedAt(trail.state, vertex) === NONE
    );
  }

  run(): PointSpot | undefined {
    const trail = this.#trail, { kernel } = trail.state;
    while (!kernel.faces.isLive(this.#face) && this.#stages.length < LONGEST_WALK) {
      const fate = faceFate(trail.state, this.#face);
      trail.followed = true;
      if (fate.type === "unknown") break;
      if (fate.type === "collapsed") return this.#afterCollapse();
      if (!this.#remesh(fate) && !(this.#catchUp(fate.step) && this.#remesh(fate))) break;
      trail.watch(kernel.faces, this.#face);
    }
    const corners = kernel.faces.isLive(this.#face) ? vertexLoops(kernel, this.#face).flat() : [];
    const isAsCarried = this.#at.triangle.every((vertex) => corners.includes(trail.heir(vertex)));
    if (!isAsCarried && this.#hasAssumed) return new Walk(trail, this.#mark, true).run();
    return this.#onSameCorners(corners, isAsCarried) ?? this.#onWhatIsLeft();
  }

  /** The live faces that a face has become, without counting their ends as the point's. */
  #piecesOf(face: number): number[] | undefined {
    const aside = new Trail(this.#trail.state, this.#trail.watched),
      { whole, mixed } = descendants(aside, [face]);
    whole.forEach((piece) => aside.watchCorners(piece));
    return mixed.length === 0 ? whole : undefined;
  }

  /** Takes on the corners that the face had at its end, if an edit such as an extrusion had given it others. */
  #catchUp(step: number): boolean {
    const { state } = this.#trail, pieces = this.#piecesOf(this.#face);
    const outline = pieces && outlineBefore(state, pieces, step);
    if (!outline || this.#at.triangle.every((vertex) => outline.includes(this.#trail.heir(vertex)))) {
      return false;
    }
    const triangle = this.#matchedTo(outline);
    if (triangle) this.#advance({ ...this.#at, triangle });
    return triangle !== undefined;
  }

  /** The corners of an outline that have taken over from those of the triangle. */
  #matchedTo(corners: readonly number[]): number[] | undefined {
    const trail = this.#trail, { kernel } = trail.state, mark = this.#mark;
    if (corners.length !== mark.corners || (mark.outline?.length ?? 3) !== mark.corners) return undefined;
    const outline = mark.outline?.map(({ id }) => trail.find(kernel.vertices, id)) ?? this.#at.triangle;
    const places = this.#place(outline) ?? trail.whereabouts(mark.outline ?? mark.triangle);
    const matches = matchCorners(kernel, outline.map((vertex) => trail.heir(vertex)), places, corners);
    trail.readsFans = true;
    if (!mark.outline) return matches;
    const triangle = mark.triangle.map(({ id }) =>
      matches[mark.outline!.findIndex((corner) => corner.id === id)]
    );
    return triangle.every((vertex) => vertex !== undefined) ? triangle : undefined;
  }

  #advance(at: Carried): void {
    this.#stages.push(this.#at = at);
    for (const vertex of at.triangle) this.#trail.heir(vertex);
  }

  /** The split, flip or collapse that ended the current face, if one did. */
  #triangleFate(): TriangleFate | undefined {
    for (const vertex of this.#at.triangle) this.#trail.heir(vertex);
    return triangleFate(this.#trail.state, this.#face, this.#at.triangle, this.#probe);
  }

  /** If the current face is a triangle that was halved or flipped, moves on to the new one under the point. */
  #remesh(fate: FaceFate): boolean {
    if (
      fate.type !== "replaced" || fate.blurred || fate.successors.length !== 2 || this.#mark.corners !== 3
    ) return false;
    const cause = this.#triangleFate();
    if (!cause || cause.type === "collapsed") return false;
    if (cause.type === "halved") this.#hasAssumed ||= cause.isAssumed;
    const end = cause.type === "halved" ? this.#split(cause.corners, cause) : this.#flip(cause);
    if (end === undefined) return false;
    this.#face = end === "a" ? cause.atA : cause.atB;
    return true;
  }

  /** Narrows the triangle to the half that holds the point, and tells at which end of the split edge that lies. */
  #split(triangle: readonly number[], { a, b, m, t }: EdgeSplit): "a" | "b" {
    const i = triangle.indexOf(a);
    const j = triangle.indexOf(b);
    const { weights, along } = this.#at;
    const nearFirst = t >= 1 || (t > 0 && weights[j] <= t * (weights[i] + weights[j]));
    const [kept, dropped, share] = nearFirst ? [i, j, t] : [j, i, 1 - t];
    this.#normal = undefined;
    this.#advance({
      triangle: triangle.with(dropped, m),
      weights: narrowed(weights, kept, dropped, share),
      along: narrowed(along, kept, dropped, share),
    });
    return nearFirst ? "a" : "b";
  }

  /** Drops onto one of the two new triangles, and tells which end of the old edge it has as a corner. */
  #flip({ a, b, c, d }: EdgeFlip): "a" | "b" | undefined {
    const triangles = [[d, c, a], [c, d, b]], options = triangles.map((triangle) => this.#place(triangle));
    const old = this.#place(this.#at.triangle);
    if (!old || !options[0] || !options[1]) return undefined;
    const position = blend(old, this.#at.weights), tangent = blend(old, this.#at.along);
    const normal = this.#normal ??= this.#dropDirection(old);
    const landings = options.map((corners) => land(corners!, position, normal));
    const k = isBetter(landings[1], landings[0]) ? 1 : 0, corners = options[k]!;
    const along = directionWeights(flattened(corners, position, normal), tangent) ??
      directionWeights(corners, tangent) ?? [0, 0, 0];
    this.#advance({ triangle: triangles[k], weights: landings[k].weights, along });
    return k === 0 ? "a" : "b";
  }

  /**
   * The normal of a triangle. While a side of the marked one has not turned, it is the marked normal, so that lifting
   * a corner lifts the point and does not push it sideways.
   */
  #dropDirection(corners: readonly Vec3[]): Vec3 {
    const marked = this.#mark.triangle.map(({ at }) => at),
      now = this.#trail.whereabouts(this.#mark.triangle);
    const moves = marked.map((at, i) => subtract(now[i], at)), slack = ROUNDING * extentOf(marked);
    const isSteady = moves.some((move, i) => distance(move, moves[(i + 1) % 3]) <= slack);
    const normal = normalOf(corners), before = normalOf(marked);
    return isSteady && dot(normal, before) > STEEPEST ? before : normal;
  }

  /** Where vertices or their heirs are now, unless one is gone. */
  #place(triangle: readonly number[]): Vec3[] | undefined {
    const { kernel } = this.#trail.state, heirs = triangle.map((vertex) => this.#trail.heir(vertex));
    return heirs.every((vertex) => kernel.vertices.isLive(vertex)) ? positionsOf(kernel, heirs) : undefined;
  }

  /** A collapsed triangle has become one of its edges, and the point goes on with that. */
  #afterCollapse(): PointSpot | undefined {
    const trail = this.#trail, { kernel } = trail.state, cause = this.#triangleFate();
    const tip = cause?.type === "collapsed"
      ? cause.corners.findIndex((vertex) => vertex !== cause.absorbed && vertex !== cause.heir)
      : -1;
    if (cause?.type !== "collapsed" || tip < 0) {
      return this.#hasAssumed ? new Walk(trail, this.#mark, true).run() : this.#onNearest();
    }
    const t = Math.min(Math.max(this.#at.weights[tip], 0), 1);
    const spot = followEdgePoint(trail, this.#mark, cause.heir, cause.corners[tip], t);
    if (spot?.edge) facesAtEnds(kernel, spot.edge.ends).forEach((face) => trail.watchCorners(face));
    return spot && pointOnFace(trail, this.#mark, spot, undefined);
  }

  /** The nearest place on the surface, for a point whose faces have all collapsed. */
  #onNearest(): PointSpot | undefined {
    const trail = this.#trail, { position, size } = this.#whereabouts();
    const footing = descend(trail, this.#at.triangle.map((vertex) => trail.heir(vertex)), position, size);
    return footing && pointOnFace(trail, this.#mark, footing, undefined);
  }

  /** The point on a live face with as many corners as it had, whatever those are called now. */
  #onSameCorners(corners: readonly number[], isAsCarried: boolean): PointSpot | undefined {
    const trail = this.#trail, { kernel } = trail.state, mark = this.#mark, face = this.#face;
    if (corners.length !== mark.corners) return undefined;
    const { weights, along } = this.#at;
    const triangle = isAsCarried
      ? this.#at.triangle.map((vertex) => trail.heir(vertex))
      : this.#matchedTo(corners);
    if (!triangle) return undefined;
    const places = positionsOf(kernel, triangle);
    const footing = mark.corners === 3
      ? { face, triangle, weights }
      : landOn(kernel, [face], blend(places, weights));
    return footing && pointOnFace(trail, mark, footing, blend(places, along));
  }

  /** The point dropped onto whatever other edits have made of its face, unless they left a gap there. */
  #onWhatIsLeft(): PointSpot | undefined {
    const trail = this.#trail, { kernel } = trail.state;
    const { whole, mixed } = descendants(trail, [this.#face]), faces = [...whole, ...mixed];
    if (faces.length === 0) return trail.vanished || trail.removedAt !== NONE ? undefined : this.#onNearest();
    trail.readsFans = true;
    const corners = new Set(cornersOf(kernel, { type: "faces", faces }));
    corners.forEach((vertex) => trail.watch(kernel.vertices, vertex));
    const detached = mixed.length === 0 && this.#stages.length === 1 &&
      !this.#at.triangle.some((vertex) => corners.has(trail.heir(vertex)));
    const shift: Vec3 = detached && trail.removedAt === NONE ? this.#shiftTo(faces) : [0, 0, 0];
    if (!detached) this.#takeSplits();

    const { position, tangent, normal, size } = this.#whereabouts();
    const footing = landOn(kernel, faces, add(position, shift), normal);
    if (!footing) return undefined;
    const isCut = trail.removedAt !== NONE || kernel.holesOf(footing.face).length > 0;
    // A face that has only lost corners has shrunk, and takes the point along. Any other may have had a part cut away.
    const hasShrunk = kernel.faces.isLive(this.#face) ||
      this.#at.triangle.some((vertex) => trail.heir(vertex) !== vertex);
    const slack = isCut
      ? ROUNDING
      : hasShrunk
      ? Infinity
      : isOnRim(kernel, footing)
      ? ROUNDING
      : FARTHEST_MISS;
    if (footing.miss > size * slack) return undefined;
    return pointOnFace(trail, this.#mark, footing, tangent);
  }

  /** How far faces that have left the marked corners behind, as a cap does, are from where those are. */
  #shiftTo(faces: readonly number[]): Vec3 {
    const { kernel } = this.#trail.state, { triangle, centroid } = this.#mark;
    const weights = centroid && pointWeights(triangle.map(({ at }) => at), centroid);
    let area = 0, moment: Vec3 = [0, 0, 0];
    for (const face of faces) {
      area += faceArea(kernel, face);
      moment = add(moment, scale(faceCentroid(kernel, face), faceArea(kernel, face)));
    }
    const from = blend(this.#trail.whereabouts(triangle), weights ?? [1 / 3, 1 / 3, 1 / 3]);
    return area > 0 ? subtract(scale(moment, 1 / area), from) : [0, 0, 0];
  }

  /** Narrows the triangle by the splits of its sides, oldest first, as if it were a face. */
  #takeSplits(): void {
    for (const split of sideSplits(this.#trail.state, () => this.#at.triangle)) {
      this.#split(this.#at.triangle, split);
    }
  }

  #whereabouts(): { position: Vec3; tangent: Vec3; normal: Vec3 | undefined; size: number } {
    const stage = this.#stages.findLast(({ triangle }) => this.#place(triangle)) ?? this.#stages[0];
    const corners = this.#place(stage.triangle) ?? this.#trail.whereabouts(this.#mark.triangle);
    const normal = this.#dropDirection(corners);
    return {
      position: blend(corners, stage.weights),
      tangent: blend(corners, stage.along),
      normal: length(normal) > 0 ? normal : undefined,
      size: extentOf(corners),
    };
  }
}
