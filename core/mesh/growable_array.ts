/** A copy of `array` with room for `length` items, the new ones set to `fill`. */
export function enlarged<T extends Int32Array | Float64Array>(array: T, length: number, fill: number = 0): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  if (fill !== 0) larger.fill(fill, array.length);
  return larger;
}

/** The capacity to grow to for `needed` items: an import gets little slack, and steady growth stays amortised. */
export function capacityFor(needed: number): number {
  return needed + (needed >> 2) + 64;
}

/** A typed array that grows at its end. */
export class GrowableArray<T extends Int32Array | Float64Array> {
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
