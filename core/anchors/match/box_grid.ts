import type { ReadonlyVec3, Vec3 } from "../../geometry/vector.ts";
import type { Bounds } from "../../mesh/measures.ts";

/** The box around some points, grown by a margin. */
export function boundsOfPoints(points: readonly ReadonlyVec3[], margin: number = 0): Bounds {
  const min: Vec3 = [Infinity, Infinity, Infinity], max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], point[axis] - margin);
      max[axis] = Math.max(max[axis], point[axis] + margin);
    }
  }
  return { min, max };
}

function meet(a: Bounds, b: Bounds): boolean {
  return a.min[0] <= b.max[0] && b.min[0] <= a.max[0] && a.min[1] <= b.max[1] && b.min[1] <= a.max[1] &&
    a.min[2] <= b.max[2] && b.min[2] <= a.max[2];
}

/** Cells may share a key: a search checks the boxes anyway. */
function cellKey(x: number, y: number, z: number): number {
  return (Math.imul(x, 0x2c1b3c6d) + Math.imul(y, 0x297a2d39) + Math.imul(z, 0x1b873593)) >> 2;
}

interface Entry<Item> extends Bounds {
  item: Item;
  width: number;
  key: number;
}

/**
 * Boxes that come and go, found by place. Each lies in the cell of its least corner, in a grid whose cells are wider
 * than it, so boxes of any mix of sizes need no tuning.
 */
export class BoxGrid<Item> {
  readonly #entries = new Map<Item, Entry<Item>>();
  /** By the width of a cell, then by cell. */
  readonly #grids = new Map<number, Map<number, Entry<Item>[]>>();

  get size(): number {
    return this.#entries.size;
  }

  has(item: Item): boolean {
    return this.#entries.has(item);
  }

  items(): Iterable<Item> {
    return this.#entries.keys();
  }

  /** Adds or moves an item, or, given no box, removes it. A search is slow in cells much narrower than itself. */
  set(item: Item, box: Bounds | undefined, leastWidth: number = 0): void {
    this.#remove(item);
    if (!box) return;
    const { min, max } = box, extent = Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
    // The floor keeps the numbers of cells within 32 bits.
    const floor = 1e-9 * Math.max(Math.abs(min[0]), Math.abs(min[1]), Math.abs(min[2]), 1e-9);
    const width = 4 ** Math.ceil(Math.log2(Math.max(extent, floor, leastWidth)) / 2);
    const key = cellKey(Math.floor(min[0] / width), Math.floor(min[1] / width), Math.floor(min[2] / width));
    const entry = { min, max, item, width, key };
    if (!this.#grids.has(width)) this.#grids.set(width, new Map());
    const grid = this.#grids.get(width)!, cell = grid.get(key);
    if (cell) cell.push(entry);
    else grid.set(key, [entry]);
    this.#entries.set(item, entry);
  }

  #remove(item: Item): void {
    const entry = this.#entries.get(item);
    if (!entry) return;
    const grid = this.#grids.get(entry.width)!, cell = grid.get(entry.key)!;
    cell.splice(cell.indexOf(entry), 1);
    if (cell.length === 0) grid.delete(entry.key);
    if (grid.size === 0) this.#grids.delete(entry.width);
    this.#entries.delete(item);
  }

  /** The items whose boxes meet this one, in no particular order and perhaps more than once. */
  search(box: Bounds): Item[] {
    const found: Item[] = [], { min, max } = box;
    const take = (cell: Entry<Item>[] | undefined): void =>
      cell?.forEach((entry) => meet(entry, box) && found.push(entry.item));
    for (const [width, grid] of this.#grids) {
      const x0 = Math.floor(min[0] / width) - 1, nx = Math.floor(max[0] / width) - x0 + 1;
      const y0 = Math.floor(min[1] / width) - 1, ny = Math.floor(max[1] / width) - y0 + 1;
      const z0 = Math.floor(min[2] / width) - 1, nz = Math.floor(max[2] / width) - z0 + 1;
      if (!(nx * ny * nz < grid.size)) {
        grid.forEach(take);
        continue;
      }
      for (let x = 0; x < nx; x++) {
        for (let y = 0; y < ny; y++) {
          for (let z = 0; z < nz; z++) take(grid.get(cellKey(x0 + x, y0 + y, z0 + z)));
        }
      }
    }
    return found;
  }
}
