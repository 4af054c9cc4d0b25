import { dot, type ReadonlyVec3, type Vec3 } from "../../geometry/vector.ts";

/**
 * For each vertex, the weighted sum of the squared distances to some planes, after Garland and Heckbert. Ten numbers
 * hold the symmetric 4x4 matrix: xx, xy, xz, x, yy, yz, y, zz, z and the constant.
 */
export class Quadrics {
  readonly #values: Float64Array;
  /** The sum that `select` made. */
  readonly #sum = new Float64Array(10);
  readonly #plane = new Float64Array(4);
  /** Positions are measured from here, so that far-off models keep their digits. */
  readonly #origin: ReadonlyVec3;

  constructor(count: number, origin: ReadonlyVec3) {
    this.#values = new Float64Array(count * 10);
    this.#origin = origin;
  }

  addPlane(vertex: number, point: ReadonlyVec3, normal: ReadonlyVec3, weight: number): void {
    const plane = this.#plane;
    for (let axis = 0; axis < 3; axis++) plane[axis] = normal[axis];
    plane[3] = dot(normal, this.#origin) - dot(normal, point);
    for (let row = 0, at = vertex * 10; row < 4; row++) {
      for (let column = row; column < 4; column++) this.#values[at++] += weight * plane[row] * plane[column];
    }
  }

  merge(survivor: number, absorbed: number): void {
    for (let i = 0; i < 10; i++) this.#values[survivor * 10 + i] += this.#values[absorbed * 10 + i];
  }

  /** Makes `error` and `minimum` speak of the planes of both ends of an edge. */
  select(a: number, b: number): void {
    for (let i = 0; i < 10; i++) this.#sum[i] = this.#values[a * 10 + i] + this.#values[b * 10 + i];
  }

  error(position: ReadonlyVec3): number {
    const q = this.#sum;
    const x = position[0] - this.#origin[0];
    const y = position[1] - this.#origin[1];
    const z = position[2] - this.#origin[2];
    return x * (q[0] * x + 2 * (q[1] * y + q[2] * z + q[3])) + y * (q[4] * y + 2 * (q[5] * z + q[6])) +
      z * (q[7] * z + 2 * q[8]) + q[9];
  }

  /** The place of least error. A faint pull to `near` settles it where the planes leave a line or a plane free. */
  minimum(near: ReadonlyVec3): Vec3 {
    const q = this.#sum;
    const origin = this.#origin;
    const pull = 1e-7 * (q[0] + q[4] + q[7]);
    const xx = q[0] + pull;
    const yy = q[4] + pull;
    const zz = q[7] + pull;
    const x = near[0] - origin[0];
    const y = near[1] - origin[1];
    const z = near[2] - origin[2];
    const slopeX = q[0] * x + q[1] * y + q[2] * z + q[3];
    const slopeY = q[1] * x + q[4] * y + q[5] * z + q[6];
    const slopeZ = q[2] * x + q[5] * y + q[7] * z + q[8];
    const minorXX = yy * zz - q[5] * q[5];
    const minorXY = q[2] * q[5] - q[1] * zz;
    const minorXZ = q[1] * q[5] - q[2] * yy;
    const minorYZ = q[1] * q[2] - xx * q[5];
    const determinant = xx * minorXX + q[1] * minorXY + q[2] * minorXZ;
    if (!(determinant > 0)) return [...near];
    return [
      near[0] - (minorXX * slopeX + minorXY * slopeY + minorXZ * slopeZ) / determinant,
      near[1] - (minorXY * slopeX + (xx * zz - q[2] * q[2]) * slopeY + minorYZ * slopeZ) / determinant,
      near[2] - (minorXZ * slopeX + minorYZ * slopeY + (xx * yy - q[1] * q[1]) * slopeZ) / determinant,
    ];
  }
}
