const bits = new DataView(new ArrayBuffer(8));
/** The two hexadecimal digits of each byte. `toString(16)` takes a slow path for floats on half of all words. */
export const HEX: readonly string[] = Array.from(
  { length: 256 },
  (_, byte) => byte.toString(16).padStart(2, "0"),
);

function hexOfWord(word: number): string {
  return HEX[word >>> 24] + HEX[word >> 16 & 255] + HEX[word >> 8 & 255] + HEX[word & 255];
}

/**
 * A 64-bit running hash from two multiply-and-rotate lanes. It tells accidents apart, not forgeries. Stored
 * entries hold its results, so it is part of the format and must never change.
 */
export class Hasher {
  #low = 0x243f6a88;
  #high = 0x13198a2e;

  /** Takes in the low 32 bits of an integer. */
  word(value: number): this {
    const low = Math.imul(this.#low ^ value, 0x9e3779b1);
    const high = Math.imul(this.#high + value | 0, 0x85ebca77);
    this.#low = (low << 13 | low >>> 19) + high | 0;
    this.#high = (high << 17 | high >>> 15) ^ low;
    return this;
  }

  /** Takes in a float64. Both zeros count as one value, and so do all NaNs. */
  float(value: number): this {
    if (value !== value) return this.word(-1).word(-1);
    bits.setFloat64(0, value + 0);
    return this.word(bits.getInt32(0)).word(bits.getInt32(4));
  }

  text(value: string): this {
    for (let i = 0; i < value.length; i++) this.word(value.charCodeAt(i));
    return this.word(value.length);
  }

  bytes(value: Uint8Array): this {
    for (let i = 0; i < value.length; i++) this.word(value[i]);
    return this.word(value.length);
  }

  /** Ends the hash, as 16 hexadecimal digits. */
  digest(): string {
    this.word(0).word(0).word(0);
    return hexOfWord(this.#high) + hexOfWord(this.#low);
  }
}
