/** Keeps the server's receipts for other people's unsaved edits, without which it would not take those back from me. */
import { RECEIPT_BYTES, RECEIPTS_MESSAGE } from "../core/protocol.ts";

const MAX_KEPT = 50_000;
/** So many fit the smallest message limit that a server can have. */
const RECEIPTS_PER_MESSAGE = 60;

export class KeptReceipts {
  /** Oldest first. */
  #receipts: Uint8Array[] = [];

  /** Takes what follows a sync message. */
  add(receipts: Uint8Array): void {
    for (let end = RECEIPT_BYTES; end <= receipts.length; end += RECEIPT_BYTES) {
      this.#receipts.push(receipts.slice(end - RECEIPT_BYTES, end));
    }
    if (this.#receipts.length > 2 * MAX_KEPT) this.#receipts = this.#receipts.slice(-MAX_KEPT);
  }

  get size(): number {
    return this.#receipts.length;
  }

  clear(): void {
    this.#receipts = [];
  }

  *messages(): Generator<Uint8Array> {
    for (let start = 0; start < this.#receipts.length; start += RECEIPTS_PER_MESSAGE) {
      const receipts = this.#receipts.slice(start, start + RECEIPTS_PER_MESSAGE);
      yield Uint8Array.of(RECEIPTS_MESSAGE, ...receipts.flatMap((receipt) => [...receipt]));
    }
  }
}
