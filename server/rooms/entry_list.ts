import { GrowableArray } from "../../core/protocol.ts";

/** A larger entry is held as it is, since copying it would cost more than its object does. */
const MAX_PACKED_BYTES = 4096;

/**
 * One writer's entries, back to back in one buffer. An array of its own takes some 400 bytes for an edit of 30, which
 * would make most of a busy server's memory. Bytes are never overwritten, so the views that it gives out stay valid.
 */
export class EntryList {
  #bytes = new Uint8Array(0);
  /** Where each entry ends in the buffer. A large one takes no room there. */
  #ends = new GrowableArray(new Int32Array(0));
  #large = new Map<number, Uint8Array>();

  get length(): number {
    return this.#ends.length;
  }

  #start(index: number): number {
    return index > 0 ? this.#ends.items[index - 1] : 0;
  }

  /** The index must be below the length. */
  at(index: number): Uint8Array {
    return this.#large.get(index) ?? this.#bytes.subarray(this.#start(index), this.#ends.items[index]);
  }

  push(entry: Uint8Array): void {
    const start = this.#start(this.length);
    if (entry.length > MAX_PACKED_BYTES) {
      this.#large.set(this.length, entry);
      return this.#ends.push(start);
    }
    const end = start + entry.length;
    if (end > this.#bytes.length) {
      const larger = new Uint8Array(end + (start >> 1));
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    this.#bytes.set(entry, start);
    this.#ends.push(end);
  }

  /** A list of the entries from an index on. */
  from(index: number): EntryList {
    const rest = new EntryList();
    for (; index < this.length; index++) rest.push(this.at(index));
    return rest;
  }
}
