/**
 * The primitives of the stored format. They are our own, not lib0's, because every peer must agree for ever on
 * which bytes are malformed, and lib0 reads past the end of its input without complaint.
 */
import { HEX } from "../mesh/hash.ts";

/** Stored bytes that the format does not allow. Every peer skips such an entry alike. */
export class MalformedError extends Error {
  override name = "MalformedError";
}

const floatBytes = new Uint8Array(8);
const floatView = new DataView(floatBytes.buffer);
const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];
// The low four bits of a number say how it is stored: 0 to 12 decimal places, or one of these.
const FLOAT32 = 13;
const FLOAT64 = 14;
const ABSENT = 15;
const MAX_DIGITS = 2 ** 43;

export class ByteWriter {
  #bytes = new Uint8Array(64);
  #length = 0;

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    if (this.#length + count <= this.#bytes.length) return;
    const larger = new Uint8Array(Math.max(this.#length + count, this.#bytes.length * 2));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }

  /** A whole number from 0 to 2^53 - 1, seven bits a byte, low bits first. */
  uint(value: number): void {
    this.reserve(8);
    const bytes = this.#bytes;
    let at = this.#length;
    for (; value > 0x7fff_ffff; value = Math.floor(value / 128)) bytes[at++] = value & 127 | 128;
    let rest = value | 0;
    for (; rest > 127; rest >>= 7) bytes[at++] = rest & 127 | 128;
    bytes[at] = rest;
    this.#length = at + 1;
  }

  int(value: number): void {
    this.uint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  flag(value: boolean): void {
    this.uint(value ? 1 : 0);
  }

  /**
   * Any finite float64, exactly, or NaN for "none"; -0 becomes 0. A value that people or files wrote in decimal
   * is stored as its digits, since dividing them by a power of ten rounds to the same float64 everywhere.
   */
  number(value: number): void {
    if (value !== value) return this.uint(ABSENT);
    for (let places = 0; places < POWERS_OF_TEN.length; places++) {
      const digits = Math.round(value * POWERS_OF_TEN[places]);
      if (Math.abs(digits) > MAX_DIGITS) break;
      if (digits / POWERS_OF_TEN[places] === value) {
        return this.uint((digits < 0 ? -2 * digits - 1 : 2 * digits) * 16 + places);
      }
    }
    const single = Math.fround(value) === value;
    this.uint(single ? FLOAT32 : FLOAT64);
    this.reserve(8);
    if (single) floatView.setFloat32(0, value, true);
    else floatView.setFloat64(0, value, true);
    for (let i = 0; i < (single ? 4 : 8); i++) this.#bytes[this.#length++] = floatBytes[i];
  }

  numbers(values: ArrayLike<number>): void {
    for (let i = 0; i < values.length; i++) this.number(values[i]);
  }

  /** Text as UTF-16 code units, so that no decoder's idea of bad UTF-8 takes part. */
  text(value: string): void {
    this.uint(value.length);
    for (let i = 0; i < value.length; i++) this.uint(value.charCodeAt(i));
  }

  /** A digest of `Hasher`. */
  digest(value: string): void {
    this.reserve(8);
    for (let i = 0; i < 16; i += 2) this.#bytes[this.#length++] = parseInt(value.slice(i, i + 2), 16);
  }

  /** Bytes with no length before them. */
  raw(value: Uint8Array): void {
    this.reserve(value.length);
    this.#bytes.set(value, this.#length);
    this.#length += value.length;
  }

  list<T>(items: readonly T[], write: (item: T) => void): void {
    this.uint(items.length);
    for (const item of items) write(item);
  }

  finish(): Uint8Array {
    return this.#length === this.#bytes.length ? this.#bytes : this.#bytes.slice(0, this.#length);
  }
}

/** Reads what {@linkcode ByteWriter} wrote, and throws {@linkcode MalformedError} for anything else. */
export class ByteReader {
  readonly bytes: Uint8Array;
  offset: number;

  constructor(bytes: Uint8Array, offset: number = 0) {
    this.bytes = bytes;
    this.offset = offset;
  }

  #byte(): number {
    if (this.offset >= this.bytes.length) throw new MalformedError("it ends too early");
    return this.bytes[this.offset++];
  }

  uint(most: number = Number.MAX_SAFE_INTEGER): number {
    let byte = this.#byte();
    let value = byte & 127;
    // The first four bytes fit an integer, which engines handle much faster than a float.
    for (let shift = 7; byte > 127 && shift < 28; shift += 7) value |= ((byte = this.#byte()) & 127) << shift;
    for (let weight = 2 ** 28; byte > 127; weight *= 128) {
      if (weight > 2 ** 49) throw new MalformedError("a number is too long");
      byte = this.#byte();
      value += (byte & 127) * weight;
    }
    if (value > most) throw new MalformedError(`it holds ${value} where ${most} is the most`);
    return value;
  }

  int(): number {
    const value = this.uint();
    return value & 1 ? -(value + 1) / 2 : value / 2;
  }

  flag(): boolean {
    return this.uint(1) === 1;
  }

  /** The length of a list. Each item takes a byte at least, so a false length allocates nothing. */
  count(): number {
    return this.uint(Math.max(0, this.bytes.length - this.offset - 1));
  }

  /** A finite number, or NaN for "none". */
  optionalNumber(): number {
    const head = this.uint();
    const form = head & 15;
    if (form < FLOAT32) {
      const folded = (head - form) / 16;
      return (folded & 1 ? -(folded + 1) / 2 : folded / 2) / POWERS_OF_TEN[form];
    }
    if (form === ABSENT) return NaN;
    for (let i = 0; i < (form === FLOAT32 ? 4 : 8); i++) floatBytes[i] = this.#byte();
    const value = form === FLOAT32 ? floatView.getFloat32(0, true) : floatView.getFloat64(0, true);
    if (!Number.isFinite(value)) throw new MalformedError("a number is not finite");
    return value + 0;
  }

  /** A finite number. */
  number(): number {
    const value = this.optionalNumber();
    if (value !== value) throw new MalformedError("a number is missing");
    return value;
  }

  text(): string {
    let value = "";
    for (let left = this.count(); left > 0; left--) value += String.fromCharCode(this.uint(0xffff));
    return value;
  }

  digest(): string {
    let value = "";
    for (let i = 0; i < 8; i++) value += HEX[this.#byte()];
    return value;
  }

  /** A copy of the next bytes. */
  raw(count: number): Uint8Array {
    return Uint8Array.from({ length: count }, () => this.#byte());
  }

  list<T>(read: () => T): T[] {
    const items: T[] = [];
    for (let left = this.count(); left > 0; left--) items.push(read());
    return items;
  }

  /** Insists that nothing is left. */
  end(): void {
    if (this.offset !== this.bytes.length) throw new MalformedError("it has bytes left over");
  }
}
