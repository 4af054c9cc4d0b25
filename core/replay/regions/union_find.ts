/** Sorts numbers into disjoint sets. Each starts in a set of its own. */
export class UnionFind {
  readonly #parents = new Map<number, number>();

  /** The member that stands for the item's set. */
  root(item: number): number {
    const parents = this.#parents;
    for (let parent = parents.get(item); parent !== undefined; parent = parents.get(item)) {
      const onward = parents.get(parent) ?? parent;
      parents.set(item, onward);
      item = onward;
    }
    return item;
  }

  unite(one: number, other: number): void {
    const kept = this.root(one);
    const joining = this.root(other);
    if (kept !== joining) this.#parents.set(joining, kept);
  }
}
