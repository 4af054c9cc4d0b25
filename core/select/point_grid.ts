import { distance, type ReadonlyVec3 } from "../geometry/vector.ts";

/** Finds the nearest of some points within a fixed reach, by sorting them into cubes twice that wide. */
export class PointGrid<Item> {
  readonly #reach: number;
  readonly #cells = new Map<string, { item: Item; position: ReadonlyVec3 }[]>();

  constructor(reach: number) {
    this.#reach = reach;
  }

  #cellOf(value: number): number {
    return this.#reach > 0 ? Math.floor(value / (2 * this.#reach)) : value;
  }

  add(item: Item, position: ReadonlyVec3): void {
    const key = position.map((value) => this.#cellOf(value)).join();
    const cell = this.#cells.get(key) ?? this.#cells.set(key, []).get(key)!;
    cell.push({ item, position });
  }

  nearest(position: ReadonlyVec3): Item | undefined {
    const [xs, ys, zs] = position.map((value) =>
      new Set([-this.#reach, 0, this.#reach].map((step) => this.#cellOf(value + step)))
    );
    let nearest: Item | undefined;
    let least = this.#reach;
    for (const x of xs) {
      for (const y of ys) {
        for (const z of zs) {
          for (const other of this.#cells.get(`${x},${y},${z}`) ?? []) {
            const gap = distance(position, other.position);
            if (gap <= least) [nearest, least] = [other.item, gap];
          }
        }
      }
    }
    return nearest;
  }
}
