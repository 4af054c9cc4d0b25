/** Bounds on the work that a drawing can demand: a few nested clones, or one scribble, could take years to process. */
import { isSamePoint, type Outline } from "../../geometry/outline.ts";
import { edgesOf, gapBetween, indexBoxes, type Segment } from "../../geometry/segment.ts";
import type { ReadContext } from "../reading.ts";

/** In steps that each cost about as much as reading one character. */
const MAX_STEPS = 30_000_000;
const MAX_POINTS = 1_000_000;
const MAX_CROSSINGS = 250_000;
const MAX_EDGE_PAIRS = 30_000_000;
const MAX_SWEEP_STEPS = 500_000_000;

export class WorkBudget {
  readonly #file: ReadContext;
  readonly #repeats: string;
  #stepsLeft: number;
  #pointsLeft = MAX_POINTS;

  /** `repeats` is what the format multiplies work by, such as "blocks". */
  constructor(file: ReadContext, repeats: string) {
    this.#repeats = repeats;
    this.#file = file;
    this.#stepsLeft = MAX_STEPS + 4 * file.bytes.length;
  }

  spend(steps: number, { line }: { line: number }): void {
    if ((this.#stepsLeft -= steps) >= 0) return;
    const cause = `the drawing's ${this.#repeats} multiply beyond the limit. Simplify or split it.`;
    this.#file.fail(cause, { line, code: "too-large" });
  }

  addPoints(count: number, { line }: { line: number }): void {
    if ((this.#pointsLeft -= count) >= 0) return;
    const cause = "the drawing has over a million corners. Raise the curve tolerance, or split the drawing.";
    this.#file.fail(cause, { line, code: "too-large" });
  }

  /** Clipping sweeps the plane: it pays for every edge at every height it spans, and for every crossing. */
  checkClippingCost(loops: readonly Outline[]): void {
    const edges = loops.flatMap(edgesOf);
    const heights = new Float64Array(new Set(edges.map(([from]) => from[1]))).sort();
    const rank = new Map(Array.from(heights, (height, i) => [height, i]));
    const search = indexBoxes(edges);
    let sweep = 0, pairs = 0, crossings = 0;
    edges.forEach((edge, i) => {
      sweep += Math.abs(rank.get(edge[0][1])! - rank.get(edge[1][1])!);
      for (const j of search(edge, 0)) {
        if (j <= i) continue;
        pairs++;
        if (!sharesEnd(edge, edges[j]) && gapBetween(edge, edges[j]) === 0) crossings++;
      }
      if (crossings > MAX_CROSSINGS || pairs > MAX_EDGE_PAIRS || sweep > MAX_SWEEP_STEPS) {
        const advice = "Leave hatching and engravings out by their color, or split the drawing.";
        this.#file.fail(`the shapes cross or crowd each other beyond the limit. ${advice}`, {
          code: "too-large",
        });
      }
    });
  }
}

function sharesEnd([a, b]: Segment, [c, d]: Segment): boolean {
  return isSamePoint(a, c) || isSamePoint(a, d) || isSamePoint(b, c) || isSamePoint(b, d);
}
