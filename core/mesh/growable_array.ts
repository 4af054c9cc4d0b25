type NumberArray = Int32Array | Uint32Array | Float64Array;

/** A copy of `array` with room for `length` items, the new ones set to `fill`. */
export function enlarged<T extends NumberArray>(array: T, length: number, fill: number = 0): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  if (fill !== 0) larger.fill(fill, array.length);
  return larger;
}

/** The capacity to grow to for `needed` items: an import gets little slack, and steady growth stays amortised. */
export function capacityFor(needed: number): number {
  return needed + (needed >> 2) + 64;
}

/** A typed array that grows at its end. The first `length` of `items` are in use, and the rest is spare capacity. */
export class GrowableArray<T extends NumberArray> {
  items: T;
  length = 0;

  constructor(items: T) {
    this.items = items;
  }

  /** Makes room for `count` more items. */
  reserve(count: number): void {
    if (this.length + count > this.items.length) this.items = enlarged(this.items, this.length * 2 + count);
  }

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(64);
    this.items[this.length++] = value;
  }

  /** Appends `value` until the array holds `length` items. */
  padTo(length: number, value: number): void {
    if (length <= this.length) return;
    this.reserve(length - this.length);
    this.items.fill(value, this.length, length);
    this.length = length;
  }

  /** The items in use, in a buffer of exactly their size. That is `items` itself if it is full. */
  toArray(): T {
    return this.length === this.items.length ? this.items : this.items.slice(0, this.length) as T;
  }

  /** Drops the first `count` items, and gives back the memory of a large edit. */
  dropFirst(count: number): void {
    if (this.items.length > 65536 && (this.length - count) * 4 < this.items.length) {
      this.items = this.items.slice(count, this.length) as T;
    } else if (count < this.length) {
      this.items.copyWithin(0, count, this.length);
    }
    this.length -= count;
  }
}
