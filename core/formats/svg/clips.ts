/** Cuts fills and lines down to what clipping paths and nested viewports show of them. */
import { intersection } from "../../geometry/clipping.ts";
import { LoopIndex, openEdgesOf, type Side } from "../../geometry/loop_index.ts";
import {
  bounds,
  isSamePoint,
  loopsOf,
  type Outline,
  type ReadonlyVec2,
  type Region,
} from "../../geometry/outline.ts";
import { edgesOf } from "../../geometry/segment.ts";
import { type CutLine, ROUNDING } from "../drawing/lines.ts";
import type { WorkBudget } from "../drawing/workload.ts";

/** What clipping against one corner costs, in the steps of the budget. */
const CORNER_STEPS = 10;

/** The area, in millimetres, within which an element is shown. */
export class Clip {
  readonly #regions: readonly Region[];
  readonly #index: LoopIndex;
  readonly #corners: number;
  readonly #source: { line: number };
  readonly #work: WorkBudget;

  constructor(regions: readonly Region[], work: WorkBudget, source: { line: number }) {
    const loops = regions.flatMap(loopsOf);
    this.#corners = loops.reduce((sum, loop) => sum + loop.length, 0);
    this.#regions = regions;
    this.#index = new LoopIndex(loops, ROUNDING);
    this.#source = source;
    this.#work = work;
  }

  clipFill(regions: Region[]): Region[] {
    if (regions.length === 0) return regions;
    const side = this.#sideOf(regions.flatMap(loopsOf));
    if (side !== "on") return side === "inside" ? regions : [];
    return intersection(regions, this.#regions);
  }

  /** The pieces that are shown. A line along the edge is, and a closed line that loses a piece becomes open. */
  clipLine(line: CutLine): CutLine[] {
    const whole = this.#sideOf([line.points]);
    if (whole !== "on") return whole === "inside" ? [line] : [];
    const runs: ReadonlyVec2[][] = [];
    let isWhole = true;
    for (const { piece, side } of this.#index.split((line.isClosed ? edgesOf : openEdgesOf)(line.points))) {
      const run = runs.at(-1);
      if (side === "outside") isWhole = false;
      else if (run && isSamePoint(run.at(-1)!, piece[0])) run.push(piece[1]);
      else {
        if (run) this.#work.addPoints(2, this.#source);
        runs.push([...piece]);
      }
    }
    return isWhole ? [line] : runs.map((points) => ({ ...line, points, isClosed: false }));
  }

  /** Where the box round the loops lies. If that is on the edge they must be clipped, which the budget pays for. */
  #sideOf(loops: readonly Outline[]): Side {
    const { min, max } = bounds(loops.flat());
    if (this.#index.isClearOf([min, max])) return this.#index.sideOf(min);
    this.#work.spend(CORNER_STEPS * this.#corners, this.#source);
    this.#work.checkClippingCost([...loops, ...this.#regions.flatMap(loopsOf)]);
    return "on";
  }
}
