/** A flat face in 2D, for an author who draws on it. */
import type { Outline, ReadonlyVec2, Region } from "../../geometry/outline.ts";
import { frameOf, isPlanar, type PlaneFrame, toPlane, toSpace } from "../../geometry/plane.ts";
import { add, dot, type ReadonlyVec3, scale, subtract } from "../../geometry/vector.ts";
import { pointLoops } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { AuthoredRegion } from "../../replay/regions/authored_region.ts";
import { frameOfFace } from "../../replay/regions/crossings.ts";
import type { InteriorHoles, RimPoint } from "../../replay/regions/interior_holes.ts";
import { type Sampler, samplerOf } from "../../replay/regions/linear_fit.ts";
import type { Authoring } from "../authoring.ts";
import { captureFrame, captureRegion } from "./capture.ts";

export class FlatFace {
  readonly face: number;
  readonly seen: AuthoredRegion;
  readonly frame: PlaneFrame;
  /** Its loops, corner for corner as `seen` lists them. */
  readonly region: Region;
  readonly #author: Authoring;
  readonly #sample: Sampler;

  /** The 2D origin is `origin` dropped onto the face's plane. Refuses a face that is not flat. */
  constructor(author: Authoring, face: number, origin: ReadonlyVec3, xAxis?: ReadonlyVec3) {
    const { kernel } = author;
    const loops = pointLoops(kernel, face);
    const plane = frameOfFace(kernel, face);
    if (!plane) throw new Refusal("degenerate", "the face has no area");
    if (!isPlanar(loops.flat())) throw new Refusal("not-flat", "the face is not flat");
    const { normal } = plane;
    const point = add(origin, scale(normal, dot(subtract(plane.point, origin), normal)));
    try {
      this.frame = frameOf({ point, normal }, xAxis);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new Refusal(
        "invalid-input",
        "it needs a place near the face, and an x axis that is not the face's normal",
      );
    }
    const [outline, ...holes] = loops.map((loop) => this.flatten(loop));
    this.face = face;
    this.seen = captureRegion(author, [face]);
    this.region = { outline, holes };
    this.#author = author;
    this.#sample = samplerOf(kernel, face);
  }

  flatten(loop: readonly ReadonlyVec3[]): Outline {
    return loop.map((point) => toPlane(this.frame, point));
  }

  /** A new vertex on the face, with the attributes that the face has there. */
  pointAt(place: ReadonlyVec2): RimPoint {
    const position = toSpace(this.frame, place);
    const { uv, color } = this.#sample(position);
    return { point: { position, color }, uv };
  }

  /** The holes must run clockwise, and the islands as clipping gives them. */
  interiorHoles(holes: readonly Outline[], islands: readonly Region[]): InteriorHoles {
    const rimsOf = (loops: readonly Outline[]): RimPoint[][] =>
      loops.map((loop) => loop.map((place) => this.pointAt(place)));
    return {
      seen: this.seen,
      reference: captureFrame(this.#author.kernel, this.seen),
      holes: rimsOf(holes),
      islands: islands.map((island) => rimsOf([island.outline, ...island.holes])),
    };
  }
}
