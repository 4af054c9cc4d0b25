/** Finds the vertices that are in the same place as a point, but for the rounding of a file. */
import type { ReadonlyVec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { boundsOf } from "../../repair/bounds.ts";

/** Covers rounding to six decimals, twice over. */
const DECIMAL_ROUNDING = 1.1e-6;
/** Covers rounding to float32, twice over, as a share of the value. */
const FLOAT32_ROUNDING = 2 ** -23;
/** A model that six decimals would destroy was not written with them. */
const MAX_SHARE_OF_SIZE = 1e-3;
/** How many tolerances wide a cell of the grid is. Most points are then far from its sides, and search no other cell. */
const CELL_WIDTH = 16;

/** Whether a number of a file may be a rounded copy of another. */
export function isRounded(value: number, copy: number, tolerance: number = DECIMAL_ROUNDING): boolean {
  return Math.abs(value - copy) <= tolerance + Math.abs(value) * FLOAT32_ROUNDING;
}

/** A spatial hash of vertices. */
export class Places {
  readonly #positions: Float64Array;
  readonly #tolerance: number;
  readonly #reach: number;
  readonly #firstInBucket: Int32Array;
  readonly #nextInBucket: Int32Array;

  /** `tolerance` is how far a coordinate may be off, beside the rounding to float32. */
  constructor(positions: Float64Array, tolerance?: number) {
    const count = positions.length / 3;
    const { min, max, size } = boundsOf(positions);
    const largest = count > 0 ? Math.max(...min.map(Math.abs), ...max.map(Math.abs)) : 0;
    this.#positions = positions;
    this.#tolerance = tolerance ?? Math.min(DECIMAL_ROUNDING, size > 0 ? size * MAX_SHARE_OF_SIZE : Infinity);
    this.#reach = this.#tolerance + largest * FLOAT32_ROUNDING || Number.EPSILON;
    this.#firstInBucket = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1))).fill(NONE);
    this.#nextInBucket = new Int32Array(count);
    for (let vertex = count - 1; vertex >= 0; vertex--) {
      const bucket = this.#bucket(
        this.#cell(positions[3 * vertex]),
        this.#cell(positions[3 * vertex + 1]),
        this.#cell(positions[3 * vertex + 2]),
      );
      this.#nextInBucket[vertex] = this.#firstInBucket[bucket];
      this.#firstInBucket[bucket] = vertex;
    }
  }

  /** Rounding puts the origin in the middle of a cell: many models have a plane of vertices through it. */
  #cell(coordinate: number): number {
    return Math.round(coordinate / (CELL_WIDTH * this.#reach));
  }

  #bucket(x: number, y: number, z: number): number {
    const mixed = Math.imul(x, 0x9e3779b1) ^ Math.imul(y, 0x85ebca77) ^ Math.imul(z, 0xc2b2ae3d);
    return (mixed ^ mixed >>> 15) & (this.#firstInBucket.length - 1);
  }

  isSame(exact: ReadonlyVec3, rounded: ReadonlyVec3): boolean {
    return exact.every((value, axis) => isRounded(value, rounded[axis], this.#tolerance));
  }

  isAt(vertex: number, point: ReadonlyVec3): boolean {
    const positions = this.#positions;
    return isRounded(positions[3 * vertex], point[0], this.#tolerance) &&
      isRounded(positions[3 * vertex + 1], point[1], this.#tolerance) &&
      isRounded(positions[3 * vertex + 2], point[2], this.#tolerance);
  }

  /** Some of the vertices at a point that `accepts` takes: all of them, or `limit`. */
  verticesAt(point: ReadonlyVec3, limit: number, accepts?: (vertex: number) => boolean): number[] {
    const found: number[] = [];
    const reach = this.#reach;
    // Far enough from the origin, adding one no longer reaches the next cell.
    if (!point.every((value) => Math.abs(this.#cell(value)) < Number.MAX_SAFE_INTEGER)) return found;
    for (let x = this.#cell(point[0] - reach); x <= this.#cell(point[0] + reach); x++) {
      for (let y = this.#cell(point[1] - reach); y <= this.#cell(point[1] + reach); y++) {
        for (let z = this.#cell(point[2] - reach); z <= this.#cell(point[2] + reach); z++) {
          let vertex = this.#firstInBucket[this.#bucket(x, y, z)];
          for (; vertex !== NONE; vertex = this.#nextInBucket[vertex]) {
            if (!this.isAt(vertex, point) || found.includes(vertex) || accepts?.(vertex) === false) continue;
            if (found.push(vertex) === limit) return found;
          }
        }
      }
    }
    return found;
  }
}
