type Numbers = Float64Array | Uint32Array | Int32Array;

/** A typed array that grows, at a fraction of the memory of a plain array. */
export class NumberList<T extends Numbers> {
  length = 0;
  #values: T;
  readonly #Type: new (length: number) => T;

  constructor(Type: new (length: number) => T, capacity: number = 256) {
    this.#Type = Type;
    this.#values = new Type(capacity);
  }

  #grow(least: number): void {
    const larger = new this.#Type(Math.max(least, this.#values.length * 2));
    larger.set(this.#values);
    this.#values = larger;
  }

  push(value: number): void {
    if (this.length === this.#values.length) this.#grow(this.length + 1);
    this.#values[this.length++] = value;
  }

  /** Appends `value` until the list holds `length` numbers. */
  padTo(length: number, value: number): void {
    if (length <= this.length) return;
    if (length > this.#values.length) this.#grow(length);
    this.#values.fill(value, this.length, length);
    this.length = length;
  }

  /** The numbers, in a buffer of exactly their size. */
  finish(): T {
    return this.length === this.#values.length ? this.#values : this.#values.slice(0, this.length) as T;
  }
}
