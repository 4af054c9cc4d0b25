import type { ReadonlyVec3, Vec3 } from "../geometry/vector.ts";
import { boundsOf } from "./bounds.ts";
import { gather } from "./face_list.ts";

const LEAF_SIZE = 16;

/** A tree of boxes over some vertices, to find those that may lie within `reach` of a segment. */
export class PointTree {
  readonly #min: Vec3;
  readonly #max: Vec3;
  readonly #vertices: number[] = [];
  readonly #children: PointTree[] = [];

  constructor(positions: Float64Array, vertices: number[], reach: number) {
    const { min, max, size } = boundsOf(gather(positions, 3, vertices));
    this.#min = [min[0] - reach, min[1] - reach, min[2] - reach];
    this.#max = [max[0] + reach, max[1] + reach, max[2] + reach];
    const widths = max.map((value, axis) => value - min[axis]);
    const axis = widths.indexOf(Math.max(...widths)), middle = min[axis] / 2 + max[axis] / 2;
    const below = vertices.filter((vertex) => positions[3 * vertex + axis] < middle);
    if (vertices.length <= LEAF_SIZE || size <= reach || below.length === 0) this.#vertices = vertices;
    else {
      const above = vertices.filter((vertex) => positions[3 * vertex + axis] >= middle);
      this.#children = [new PointTree(positions, below, reach), new PointTree(positions, above, reach)];
    }
  }

  /** Visits every vertex near the segment from `start` to `start + step`, and some that are not. */
  visitAlong(start: ReadonlyVec3, step: ReadonlyVec3, visit: (vertex: number) => void): void {
    let enter = 0, leave = 1;
    for (let axis = 0; axis < 3; axis++) {
      const low = this.#min[axis] - start[axis], high = this.#max[axis] - start[axis];
      if (step[axis] === 0) {
        if (low > 0 || high < 0) return;
        continue;
      }
      enter = Math.max(enter, Math.min(low / step[axis], high / step[axis]));
      leave = Math.min(leave, Math.max(low / step[axis], high / step[axis]));
    }
    if (enter > leave) return;
    for (const vertex of this.#vertices) visit(vertex);
    for (const child of this.#children) child.visitAlong(start, step, visit);
  }
}
