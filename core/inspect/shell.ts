import { pointAt } from "../geometry/triangle_tree.ts";
import { cross, dot, length, subtract, type Vec3 } from "../geometry/vector.ts";

/** The signed area of a triangle as seen along an axis. `a`, `b` and `c` are where its corners start in `positions`. */
export function areaAlong(
  positions: ArrayLike<number>,
  a: number,
  b: number,
  c: number,
  axis: number,
): number {
  const u = (axis + 1) % 3;
  const v = (axis + 2) % 3;
  return ((positions[b + u] - positions[a + u]) * (positions[c + v] - positions[a + v]) -
    (positions[b + v] - positions[a + v]) * (positions[c + u] - positions[a + u])) / 2;
}

/** A closed, connected surface of triangles. */
export class Shell {
  readonly min: Vec3 = [Infinity, Infinity, Infinity];
  readonly max: Vec3 = [-Infinity, -Infinity, -Infinity];
  /** Negative if its faces look inward. */
  readonly volume: number;
  readonly #positions: ArrayLike<number>;
  readonly #corners: ArrayLike<number>;

  /** Takes three numbers a vertex and three vertices a triangle. */
  constructor(positions: ArrayLike<number>, corners: ArrayLike<number>) {
    this.#positions = positions;
    this.#corners = corners;
    const { min, max } = this;
    const origin = pointAt(positions, corners[0]);
    let volume = 0;
    for (let i = 0; i < corners.length; i += 3) {
      const a = corners[i] * 3;
      const b = corners[i + 1] * 3;
      const c = corners[i + 2] * 3;
      for (let axis = 0; axis < 3; axis++) {
        min[axis] = Math.min(min[axis], positions[a + axis], positions[b + axis], positions[c + axis]);
        max[axis] = Math.max(max[axis], positions[a + axis], positions[b + axis], positions[c + axis]);
        volume += areaAlong(positions, a, b, c, axis) * (positions[a + axis] - origin[axis]) / 3;
      }
    }
    this.volume = volume;
  }

  #arm(corner: number, from: Vec3): Vec3 {
    return subtract(pointAt(this.#positions, this.#corners[corner]), from);
  }

  /** Whether another shell lies inside: its box does, and this one winds around the middle of one of its triangles. */
  encloses(other: Shell): boolean {
    if (other.min.some((low, axis) => low < this.min[axis] || other.max[axis] > this.max[axis])) return false;
    const [p, q, r] = [0, 1, 2].map((corner) => other.#arm(corner, [0, 0, 0]));
    const point = p.map((part, axis) => (part + q[axis] + r[axis]) / 3) as Vec3;
    let solidAngle = 0;
    for (let i = 0; i < this.#corners.length; i += 3) {
      const a = this.#arm(i, point);
      const b = this.#arm(i + 1, point);
      const c = this.#arm(i + 2, point);
      const spread = length(a) * length(b) * length(c) + dot(a, b) * length(c) + dot(b, c) * length(a) +
        dot(c, a) * length(b);
      solidAngle += 2 * Math.atan2(dot(a, cross(b, c)), spread);
    }
    return Math.abs(solidAngle) > 2 * Math.PI;
  }
}

/** The smallest outward shell around an inward one, which is then a cavity in it. */
export function shellAround<S extends Shell>(cavity: Shell, shells: readonly S[]): S | undefined {
  return shells.filter((shell) => shell.volume > -cavity.volume && shell.encloses(cavity))
    .sort((left, right) => left.volume - right.volume)[0];
}
