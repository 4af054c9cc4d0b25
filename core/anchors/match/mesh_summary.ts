/**
 * Tells from two summaries of a whole mesh how it was moved, scaled and mirrored along the axes:
 *
 * 1. The two bounding boxes give the scale and the move.
 * 2. Mirroring an axis changes the sign of some moments of the vertices. Try all eight mirrorings against those.
 * 3. Of those that fit, take the simplest. If two are as simple, give no answer.
 */
import type { ReadonlyVec3, Vec3 } from "../../geometry/vector.ts";
import { boundsOf } from "../../repair/bounds.ts";

/** A mesh in a few numbers. */
export interface MeshSummary {
  /** How many vertices it has. */
  count: number;
  min: Vec3;
  max: Vec3;
  /** The means of x, y, z, xy, yz, zx, xyz, xx, yy and zz, with the box running from -1 to 1. */
  moments: number[];
}

/** For each moment, the axes whose mirroring changes its sign, as bits. */
const ODD_IN = [1, 2, 4, 3, 6, 5, 7, 0, 0, 0];
export const MOMENTS: number = ODD_IN.length;
const AXES = [0, 1, 2];
/** Moments this close are equal but for a file's rounding; those within `ALIKE` are of one shape, meshed differently. */
const EQUAL = 2e-5;
const ALIKE = 0.1;
/** Changes of size below this share are taken for edits, not for scaling. */
const SLIGHT = 0.03;

/** Summarises positions, three numbers each. NaN marks a gap in the list. */
export function summarize(positions: Float64Array): MeshSummary | undefined {
  const { min, max } = boundsOf(positions);
  const { center: [cx, cy, cz], half } = boxOf({ min, max }), sums = new Float64Array(MOMENTS);
  const [sx, sy, sz] = half.map((size) => size > 0 ? 1 / size : 0);
  let count = 0;
  for (let i = 0; i < positions.length; i += 3) {
    if (Number.isNaN(positions[i])) continue;
    const x = (positions[i] - cx) * sx, y = (positions[i + 1] - cy) * sy, z = (positions[i + 2] - cz) * sz;
    sums[0] += x;
    sums[1] += y;
    sums[2] += z;
    sums[3] += x * y;
    sums[4] += y * z;
    sums[5] += z * x;
    sums[6] += x * y * z;
    sums[7] += x * x;
    sums[8] += y * y;
    sums[9] += z * z;
    count++;
  }
  // Rounding hides the order of summing, which differs between peers.
  const moments = Array.from(sums, (sum) => Math.round(sum / count * 1e7) / 1e7 + 0);
  return moments.every(Number.isFinite) ? { count, min, max, moments } : undefined;
}

/** The middle of a box and half of its sizes. A size that is mere rounding is 0. */
function boxOf({ min, max }: Pick<MeshSummary, "min" | "max">): { center: number[]; half: number[] } {
  const half = AXES.map((axis) => max[axis] / 2 - min[axis] / 2), least = 1e-6 * Math.max(...half);
  return {
    center: AXES.map((axis) => min[axis] + half[axis]),
    half: half.map((size) => size > least ? size : 0),
  };
}

/** Takes places in one model to those in another: scaled along each axis, by a negative factor if mirrored, then moved. */
export class Mapping {
  readonly #factors: readonly number[];
  readonly #shift: readonly number[];
  /** Whether the two models have the same vertices, as far as their summaries tell. */
  readonly certain: boolean;

  constructor(factors: readonly number[], shift: readonly number[], certain: boolean) {
    this.#factors = factors;
    this.#shift = shift;
    this.certain = certain;
  }

  get mirrors(): boolean {
    return this.#factors.some((factor) => factor < 0);
  }

  /** Whether it turns counter-clockwise loops into clockwise ones. */
  get reverses(): boolean {
    return this.#factors[0] * this.#factors[1] * this.#factors[2] < 0;
  }

  /** The least factor by which it scales a length. */
  get scale(): number {
    return Math.min(...this.#factors.map(Math.abs));
  }

  point(point: ReadonlyVec3): Vec3 {
    return AXES.map((axis) => point[axis] * this.#factors[axis] + this.#shift[axis]) as Vec3;
  }

  direction(direction: ReadonlyVec3): Vec3 {
    return AXES.map((axis) => direction[axis] * this.#factors[axis]) as Vec3;
  }

  normal(normal: ReadonlyVec3): Vec3 {
    return AXES.map((axis) => normal[axis] / this.#factors[axis]) as Vec3;
  }
}

export const IN_PLACE: Mapping = new Mapping([1, 1, 1], [0, 0, 0], false);

/** How one model became another, or `undefined` if the second is not a scaled, mirrored or moved copy of the first. */
export function mappingBetween(before: MeshSummary, after: MeshSummary): Mapping | undefined {
  const from = boxOf(before), to = boxOf(after), size = Math.max(...to.half);
  if (!(size > 0) || AXES.some((axis) => from.half[axis] > 0 !== to.half[axis] > 0)) return undefined;
  const overall = size / Math.max(...from.half);
  const scales = AXES.map((axis) => to.half[axis] > 0 ? to.half[axis] / from.half[axis] : overall);

  const options = [0, 1, 2, 3, 4, 5, 6, 7].map((mirrored) => {
    const factors = AXES.map((axis) => mirrored >> axis & 1 ? -scales[axis] : scales[axis]);
    const shift = AXES.map((axis) => to.center[axis] - factors[axis] * from.center[axis]);
    const error = Math.max(...ODD_IN.map((axes, i) => {
      const sign = AXES.reduce((sign, axis) => (axes & mirrored) >> axis & 1 ? -sign : sign, 1);
      return Math.abs(sign * before.moments[i] - after.moments[i]);
    }));
    // A symmetric model fits several ways. Mirroring about the origin is likelier than a move that looks just like it.
    const cost = AXES.reduce(
      (sum, axis) => sum + (Math.abs(shift[axis]) > 1e-6 * size ? 4 : 0) + (factors[axis] < 0 ? 1 : 0),
      0,
    );
    return { factors, shift, error, cost };
  });
  const least = Math.min(...options.map(({ error }) => error));
  const [best, second] = options.filter(({ error }) => error <= 4 * least + EQUAL).sort((a, b) =>
    a.cost - b.cost
  );
  if (!best || best.cost === second?.cost) return undefined;

  const { factors, shift } = best, certain = before.count === after.count && least <= EQUAL;
  const uniform = scales.every((scale) => Math.abs(scale / overall - 1) < SLIGHT);
  const slight = AXES.every((axis) =>
    Math.abs(factors[axis] - 1) < SLIGHT && Math.abs(to.center[axis] - from.center[axis]) < SLIGHT * size
  );
  return certain || (uniform && least < ALIKE && !slight) ? new Mapping(factors, shift, certain) : undefined;
}
