import { type ElementId, formatId, type IdPrefix, parseId } from "./ids.ts";
import { capacityFor, enlarged } from "./growable_array.ts";

/** No slot, no half-edge, no record. */
export const NONE = -1;

// The words of a slot.
const AUTHOR = 0;
const SEQUENCE = 1;
const LOCAL_INDEX = 2;
const CHAIN = 3;
const FIRST = 4;
const FATE = 5;
const EXTRA = 6;
const STAMP = 7;
// What FIRST holds when the element is not in the mesh.
const ABSENT = -2;
const FREE = -3;

// Keeps crafted ids from piling into one bucket. No result depends on it.
const SEED = crypto.getRandomValues(new Int32Array(1))[0];

/**
 * Gives each vertex id, or each face id, a slot: the cheap integer that stands for it inside. An id keeps its slot
 * while the element is absent, so lineage and the journal can hold slots. Slot numbers differ between peers, and
 * no result may depend on them: order elements with {@linkcode compare}.
 */
export class ElementTable {
  readonly prefix: IdPrefix;
  /** How many elements are in the mesh. */
  liveCount = 0;
  /** One more than the highest slot in use. */
  size = 0;
  #words = new Int32Array(0);
  #buckets = new Int32Array(64).fill(NONE);
  #free: number[] = [];
  #stamp = 0;
  #names: (string | undefined)[] = [];
  #sorted: number[] | undefined;
  #unsorted: number[] = [];

  constructor(prefix: IdPrefix) {
    this.prefix = prefix;
  }

  get capacity(): number {
    return this.#words.length >> 3;
  }

  /** Makes room for `count` more ids. */
  reserve(count: number): void {
    const needed = this.size + count - this.#free.length;
    if (needed > this.capacity) this.#words = enlarged(this.#words, capacityFor(needed) * 8);
    if (needed > this.#buckets.length) this.#rehash(2 << 31 - Math.clz32(needed));
  }

  /** Neighbouring edits and local indices share a cache line of buckets. */
  #bucket(author: number, sequence: number, localIndex: number): number {
    let mixed = Math.imul(author ^ SEED, 0x9e3779b1);
    mixed = Math.imul((mixed ^ mixed >>> 15) + (sequence >> 6) | 0, 0x85ebca77);
    mixed = Math.imul((mixed ^ mixed >>> 13) + (localIndex >> 3) | 0, 0xc2b2ae3d);
    return (mixed ^ mixed >>> 16) + ((sequence & 63) << 3) + (localIndex & 7) & this.#buckets.length - 1;
  }

  #chain(slot: number): void {
    const words = this.#words;
    const at = slot << 3;
    const bucket = this.#bucket(words[at + AUTHOR], words[at + SEQUENCE], words[at + LOCAL_INDEX]);
    words[at + CHAIN] = this.#buckets[bucket];
    this.#buckets[bucket] = slot;
  }

  #rehash(buckets: number): void {
    this.#buckets = new Int32Array(buckets).fill(NONE);
    for (let slot = 0; slot < this.size; slot++) if (this.first(slot) !== FREE) this.#chain(slot);
  }

  #find(author: number, sequence: number, localIndex: number): number {
    const words = this.#words;
    let slot = this.#buckets[this.#bucket(author, sequence, localIndex)];
    while (slot !== NONE) {
      const at = slot << 3;
      if (
        words[at + LOCAL_INDEX] === localIndex && words[at + SEQUENCE] === sequence &&
        words[at + AUTHOR] === author
      ) {
        break;
      }
      slot = words[at + CHAIN];
    }
    return slot;
  }

  /** The slot of an id, or NONE. Whether an absent element has a slot differs between peers, too. */
  find(id: ElementId): number {
    return this.#find(id.author | 0, id.sequence, id.localIndex);
  }

  /** The slot of an id as users hold it, or NONE. */
  findName(name: unknown): number {
    const id = parseId(this.prefix, name);
    return id ? this.find(id) : NONE;
  }

  /** The slot of an id, which is given one if it has none. */
  intern(author: number, sequence: number, localIndex: number): number {
    const known = this.#find(author | 0, sequence, localIndex);
    if (known !== NONE) return known;
    this.reserve(1);
    const slot = this.#free.length > 0 ? this.#free.pop()! : this.size++;
    const words = this.#words;
    const at = slot << 3;
    words[at + AUTHOR] = author;
    words[at + SEQUENCE] = sequence;
    words[at + LOCAL_INDEX] = localIndex;
    words[at + FIRST] = ABSENT;
    words[at + FATE] = words[at + EXTRA] = NONE;
    this.#chain(slot);
    if (this.#sorted) this.#unsorted.push(slot);
    return slot;
  }

  slotOf(id: ElementId): number {
    return this.intern(id.author, id.sequence, id.localIndex);
  }

  id(slot: number): ElementId {
    const words = this.#words;
    const at = slot << 3;
    return {
      author: words[at + AUTHOR] >>> 0,
      sequence: words[at + SEQUENCE],
      localIndex: words[at + LOCAL_INDEX],
    };
  }

  name(slot: number): string {
    if (slot >= this.#names.length) this.#names.length = this.capacity;
    return this.#names[slot] ??= formatId(this.prefix, this.id(slot));
  }

  names(slots: readonly number[]): string[] {
    return slots.map((slot) => this.name(slot));
  }

  /** Orders slots by their ids, alike on every peer. */
  compare(left: number, right: number): number {
    const words = this.#words;
    const l = left << 3;
    const r = right << 3;
    if (words[l + AUTHOR] !== words[r + AUTHOR]) {
      return words[l + AUTHOR] >>> 0 < words[r + AUTHOR] >>> 0 ? -1 : 1;
    }
    return words[l + SEQUENCE] - words[r + SEQUENCE] || words[l + LOCAL_INDEX] - words[r + LOCAL_INDEX];
  }

  /** The distinct slots, in id order. */
  ordered(slots: Iterable<number>): number[] {
    return [...new Set(slots)].sort((left, right) => this.compare(left, right));
  }

  /** Every live slot, in id order. */
  live(): number[] {
    if (!this.#sorted) {
      this.#sorted = [];
      for (let slot = 0; slot < this.size; slot++) if (this.first(slot) !== FREE) this.#unsorted.push(slot);
    }
    if (this.#unsorted.length > 0) {
      // The engine's merge sort takes the part that is in order already as one run.
      this.#sorted = this.#sorted.concat(this.#unsorted).sort((left, right) => this.compare(left, right));
      this.#unsorted = [];
    }
    return this.#sorted.filter((slot) => this.isLive(slot));
  }

  isLive(slot: number): boolean {
    return slot >= 0 && this.#words[(slot << 3) + FIRST] >= NONE;
  }

  setLive(slot: number, live: boolean): void {
    if (live === this.isLive(slot)) return;
    this.liveCount += live ? 1 : -1;
    this.#words[(slot << 3) + FIRST] = live ? NONE : ABSENT;
  }

  /** A half-edge of a live element: one that leaves the vertex (NONE if isolated), or one on the face's outline. */
  first(slot: number): number {
    return this.#words[(slot << 3) + FIRST];
  }

  setFirst(slot: number, halfEdge: number): void {
    this.#words[(slot << 3) + FIRST] = halfEdge;
  }

  /** Kept for lineage: the latest record of what the element became. */
  fate(slot: number): number {
    return this.#words[(slot << 3) + FATE];
  }

  setFate(slot: number, record: number): void {
    this.#words[(slot << 3) + FATE] = record;
  }

  /** A face's style. For a vertex, kept for lineage: the latest record about one of its edges. */
  extra(slot: number): number {
    return this.#words[(slot << 3) + EXTRA];
  }

  setExtra(slot: number, value: number): void {
    this.#words[(slot << 3) + EXTRA] = value;
  }

  /** Empties the scratch set that {@linkcode visit} fills. There is one such set, so uses must not nest. */
  startVisit(): void {
    if (++this.#stamp < 0x3fff_ffff) return;
    for (let slot = 0; slot < this.size; slot++) this.#words[(slot << 3) + STAMP] = 0;
    this.#stamp = 1;
  }

  visited(slot: number): boolean {
    return this.#words[(slot << 3) + STAMP] === this.#stamp;
  }

  /** Adds a slot to the scratch set, and tells whether it was new there. */
  visit(slot: number): boolean {
    if (this.visited(slot)) return false;
    this.#words[(slot << 3) + STAMP] = this.#stamp;
    return true;
  }

  /** Frees the slots of absent elements that are not in the scratch set. */
  sweep(): void {
    for (let slot = 0; slot < this.size; slot++) {
      if (this.first(slot) !== ABSENT || this.visited(slot)) continue;
      this.setFirst(slot, FREE);
      this.#free.push(slot);
    }
    this.#names = [];
    this.#sorted = undefined;
    this.#unsorted = [];
    this.#rehash(this.#buckets.length);
  }
}
