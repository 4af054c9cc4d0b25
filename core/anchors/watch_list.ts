import type { ElementTable } from "../mesh/element_table.ts";

/** An element to watch: its slot and its table in one number, or its id as long as it has no slot. */
export type WatchKey = number | string;

export function watchKey(table: ElementTable, slot: number): number {
  return table.prefix === "f" ? 2 * slot + 1 : 2 * slot;
}

/** Who watches which element. Most elements have no watcher or one, so a set is made only for more. */
export class WatchList<Watcher extends object> {
  /** How many elements are watched. */
  size = 0;
  readonly #bySlot: (Watcher | Set<Watcher> | undefined)[] = [];
  readonly #byId = new Map<string, Watcher | Set<Watcher>>();

  #get(key: WatchKey): Watcher | Set<Watcher> | undefined {
    return typeof key === "number" ? this.#bySlot[key] : this.#byId.get(key);
  }

  #put(key: WatchKey, listed: Watcher | Set<Watcher> | undefined): void {
    if (typeof key === "string") {
      if (listed) this.#byId.set(key, listed);
      else this.#byId.delete(key);
      return;
    }
    // Writing far beyond the end would turn the array into a hash table.
    while (this.#bySlot.length < key) this.#bySlot.push(undefined);
    this.#bySlot[key] = listed;
  }

  add(key: WatchKey, watcher: Watcher): void {
    const listed = this.#get(key);
    if (!listed) this.size++;
    if (listed instanceof Set) listed.add(watcher);
    else if (listed !== watcher) this.#put(key, listed ? new Set([listed, watcher]) : watcher);
  }

  remove(key: WatchKey, watcher: Watcher): void {
    const listed = this.#get(key);
    if (listed === watcher || (listed instanceof Set && listed.delete(watcher) && listed.size === 0)) {
      this.#put(key, undefined);
      this.size--;
    }
  }

  /** Calls `visit` for the watchers of an element, by its slot or by its id. */
  forEach(table: ElementTable, slot: number, visit: (watcher: Watcher) => void): void {
    visitAll(this.#bySlot[watchKey(table, slot)], visit);
    if (this.#byId.size > 0) visitAll(this.#byId.get(table.name(slot)), visit);
  }
}

function visitAll<Watcher>(
  listed: Watcher | Set<Watcher> | undefined,
  visit: (watcher: Watcher) => void,
): void {
  if (listed instanceof Set) listed.forEach(visit);
  else if (listed) visit(listed);
}
