/** A point held as weights of three vertices, and the arithmetic that carries it over a split or a flip. */
import { type EdgeFlip, type EdgeSplit, sideSplits } from "../../replay/fates.ts";
import { extentOf } from "../../geometry/plane.ts";
import { apply } from "../../geometry/rotation.ts";
import { distance, dot, length, subtract, type Vec3 } from "../../geometry/vector.ts";
import type { StoredPointTarget } from "../stored_target.ts";
import { isBetter, normalOf, positionsOf, projectOntoTriangle } from "../surface.ts";
import { blend, directionWeights, flattened } from "../triangles.ts";
import { ROUNDING } from "./follow_edge_point.ts";
import type { LineageReader } from "./lineage_reader.ts";

/** The cosine of the greatest tilt at which a triangle is still seen along its stored normal. */
const MIN_TILT_COSINE = 0.3;

/** The weights of a point or direction in the triangle that has `m`, at `t` from corner `i` to `j`, instead of `j`. */
function narrowed(weights: Vec3, i: number, j: number, t: number): Vec3 {
  const result: Vec3 = [...weights];
  result[j] = weights[j] / t;
  result[i] = weights[i] + weights[j] - result[j];
  return result;
}

/** A point and the X axis of its frame, as weights of three vertices that need not form a face. */
export interface WeightedPoint {
  triangle: number[];
  weights: Vec3;
  along: Vec3;
}

export class MovingPoint {
  readonly #reader: LineageReader;
  readonly #stored: StoredPointTarget;
  /** The latest stage. */
  at: WeightedPoint;
  /** Every stage so far. If a vertex of the latest has been removed, an earlier one says where the point is. */
  readonly stages: WeightedPoint[] = [];
  /** The direction in which flips drop the point. It holds from flip to flip, so that flipping back restores it. */
  #normal: Vec3 | undefined;

  constructor(reader: LineageReader, stored: StoredPointTarget) {
    const { vertices } = reader.state.kernel;
    this.#reader = reader;
    this.#stored = stored;
    this.at = {
      triangle: stored.triangle.map(({ id }) => reader.find(vertices, id)),
      weights: stored.weights,
      along: directionWeights(stored.triangle.map(({ at }) => at), apply(stored.rotation, [1, 0, 0])) ??
        [0, 0, 0],
    };
    this.stages.push(this.at);
  }

  /** Goes on to a new stage, and watches its corners. */
  advance(at: WeightedPoint): void {
    this.stages.push(this.at = at);
    for (const vertex of at.triangle) this.#reader.heir(vertex);
  }

  /** Narrows the triangle to the half that holds the point, and tells at which end of the split edge that lies. */
  split(triangle: readonly number[], { a, b, m, t }: EdgeSplit): "a" | "b" {
    const i = triangle.indexOf(a);
    const j = triangle.indexOf(b);
    const { weights, along } = this.at;
    const nearFirst = t >= 1 || (t > 0 && weights[j] <= t * (weights[i] + weights[j]));
    const [kept, dropped, share] = nearFirst ? [i, j, t] : [j, i, 1 - t];
    this.#normal = undefined;
    this.advance({
      triangle: triangle.with(dropped, m),
      weights: narrowed(weights, kept, dropped, share),
      along: narrowed(along, kept, dropped, share),
    });
    return nearFirst ? "a" : "b";
  }

  /** Drops onto one of the two new triangles, and tells which end of the old edge it has as a corner. */
  flip({ a, b, c, d }: EdgeFlip): "a" | "b" | undefined {
    const triangles = [[d, c, a], [c, d, b]],
      options = triangles.map((triangle) => this.positionsOfHeirs(triangle));
    const old = this.positionsOfHeirs(this.at.triangle);
    if (!old || !options[0] || !options[1]) return undefined;
    const position = blend(old, this.at.weights), tangent = blend(old, this.at.along);
    const normal = this.#normal ??= this.#dropDirection(old);
    const projections = options.map((corners) => projectOntoTriangle(corners!, position, normal));
    const k = isBetter(projections[1], projections[0]) ? 1 : 0, corners = options[k]!;
    const along = directionWeights(flattened(corners, position, normal), tangent) ??
      directionWeights(corners, tangent) ?? [0, 0, 0];
    this.advance({ triangle: triangles[k], weights: projections[k].weights, along });
    return k === 0 ? "a" : "b";
  }

  /**
   * The normal of a triangle. While a side of the stored one has not turned, it is the stored normal, so that lifting
   * a corner lifts the point and does not push it sideways.
   */
  #dropDirection(corners: readonly Vec3[]): Vec3 {
    const saved = this.#stored.triangle.map(({ at }) => at),
      now = this.#reader.presentPositions(this.#stored.triangle);
    const moves = saved.map((at, i) => subtract(now[i], at)), slack = ROUNDING * extentOf(saved);
    const isSteady = moves.some((move, i) => distance(move, moves[(i + 1) % 3]) <= slack);
    const normal = normalOf(corners), before = normalOf(saved);
    return isSteady && dot(normal, before) > MIN_TILT_COSINE ? before : normal;
  }

  /** Where vertices or their heirs are now, unless one is gone. */
  positionsOfHeirs(triangle: readonly number[]): Vec3[] | undefined {
    const { kernel } = this.#reader.state, heirs = triangle.map((vertex) => this.#reader.heir(vertex));
    return heirs.every((vertex) => kernel.vertices.isLive(vertex)) ? positionsOf(kernel, heirs) : undefined;
  }

  /** Narrows the triangle by the splits of its sides, oldest first, as if it were a face. */
  followSideSplits(): void {
    for (const split of sideSplits(this.#reader.state, () => this.at.triangle)) {
      this.split(this.at.triangle, split);
    }
  }

  /** Where the point is in space, by the latest stage whose corners are all there. */
  presentPlace(): { position: Vec3; tangent: Vec3; normal: Vec3 | undefined; size: number } {
    const stage = this.stages.findLast(({ triangle }) => this.positionsOfHeirs(triangle)) ?? this.stages[0];
    const corners = this.positionsOfHeirs(stage.triangle) ??
      this.#reader.presentPositions(this.#stored.triangle);
    const normal = this.#dropDirection(corners);
    return {
      position: blend(corners, stage.weights),
      tangent: blend(corners, stage.along),
      normal: length(normal) > 0 ? normal : undefined,
      size: extentOf(corners),
    };
  }
}
