import type { Path64 } from "clipper2-ts";
import { bounds, type Outline, perimeter, type ReadonlyVec2, type Region, signedArea } from "./outline.ts";
import { distanceToSegment, edgesOf, indexBoxes, nearestParameter, type Segment } from "./segment.ts";
import { nestLoops, traceLoops } from "./tracing.ts";
import type { Vec2 } from "./vector.ts";

/** The greatest number of grid steps from the centre of the input to its bounding box. */
const MAX_STEPS = 1e8;
/** A point within this many steps of an edge lies on it: Clipper2 truncates each coordinate of a crossing. */
const TOUCHING = 2;

/**
 * Carries loops onto the integer grid that Clipper2 works on, and its results back as regions. The step is a
 * power of ten, so round measures stay round, and a coordinate that came from the input gets its exact value back.
 */
export class ClippingGrid {
  /** Grid steps to one unit. */
  readonly scale: number;
  readonly #middle: Vec2;
  readonly #exact = [new Map<number, number>(), new Map<number, number>()];
  readonly #corners: Vec2[] = [];
  readonly #exactCorners = new Map<string, ReadonlyVec2>();

  /** A grid that holds the loops and `margin` round them. */
  constructor(loops: readonly Outline[], margin: number = 0) {
    const points = loops.flat();
    const { min, max } = bounds(points.length > 0 ? points : [[0, 0]]);
    const reach = Math.max(max[0] - min[0], max[1] - min[1]) / 2 + margin;
    if (!(reach < 1e150)) throw new RangeError("An outline has a coordinate that is not a finite number.");
    this.scale = reach > 1e-150 ? Number(`1e${Math.floor(Math.log10(MAX_STEPS / reach))}`) : 1;
    this.#middle = [
      Math.round(min[0] / 2 * this.scale + max[0] / 2 * this.scale),
      Math.round(min[1] / 2 * this.scale + max[1] / 2 * this.scale),
    ];
  }

  /** Where two corners share a grid point, the one given first is the one that comes back. */
  toPaths(loops: readonly Outline[]): Path64[] {
    const toStep = (value: number, axis: number): number => {
      const step = Math.round(value * this.scale) - this.#middle[axis] + 0;
      if (!this.#exact[axis].has(step)) this.#exact[axis].set(step, value);
      return step;
    };
    return loops.map((loop) =>
      loop.map((point) => {
        const x = toStep(point[0], 0), y = toStep(point[1], 1);
        if (!this.#exactCorners.has(`${x} ${y}`)) {
          this.#exactCorners.set(`${x} ${y}`, point);
          this.#corners.push([x, y]);
        }
        return { x, y };
      })
    );
  }

  /**
   * Clipper2's loops may touch themselves or run along each other, and it drops corners in the middle of a straight
   * run. So they are cut at every point that they touch and traced afresh.
   */
  toRegions(paths: readonly Path64[], keepCollinear: boolean = false): Region[] {
    const loops = paths.map((path) => path.map(({ x, y }): Vec2 => [x, y]));
    const points = keepCollinear ? this.#corners.concat(loops.flat()) : loops.flat();
    const traced = traceLoops(cutAtPoints(loops.flatMap(edgesOf), points)).loops;
    const wide = traced.filter((loop) => Math.abs(signedArea(loop)) > perimeter(loop));
    const fromStep = (step: number, axis: number): number =>
      this.#exact[axis].get(step) ?? (step + this.#middle[axis]) / this.scale;
    const restore = (loop: Outline): Outline =>
      loop.map(([x, y]) => this.#exactCorners.get(`${x} ${y}`) ?? [fromStep(x, 0), fromStep(y, 1)]);
    return nestLoops(wide).map(({ outline, holes }) => ({
      outline: restore(outline),
      holes: holes.map(restore),
    }));
  }
}

function* cutAtPoints(edges: readonly Segment[], points: readonly ReadonlyVec2[]): Iterable<Segment> {
  const search = indexBoxes(points.map((point) => [point, point]));
  for (const edge of edges) {
    const cuts = search(edge, TOUCHING)
      .filter((i) => distanceToSegment(edge, points[i]) <= TOUCHING)
      .map((i) => ({ point: points[i], t: nearestParameter(edge, points[i]) }))
      .filter(({ t }) => t > 0 && t < 1)
      .sort((a, b) => a.t - b.t);
    let from = edge[0];
    for (const { point } of cuts) {
      yield [from, point];
      from = point;
    }
    yield [from, edge[1]];
  }
}
