/**
 * Edits are relayed before they are saved, so after a crash a peer may hold an edit that the server has lost, and may
 * have built on it. A receipt lets that peer bring the edit back: it is a keyed hash of the room and the edit's bytes,
 * which shows that a server with this secret once admitted exactly that edit.
 * `core/document/receipt_messages.ts` says how receipts travel.
 */
import { createHmac } from "node:crypto";
import { RECEIPT_BYTES } from "../../core/protocol.ts";

/** The most that one connection may show. The client library keeps fewer. */
const MAX_SHOWN = 200_000;

export class Receipts {
  readonly #key: Uint8Array;
  /** An unsealed edit is relayed once, and again to each peer that joins. */
  readonly #issued = new WeakMap<Uint8Array, Uint8Array>();

  constructor(secret: string) {
    // A key of their own, so that no receipt can be a token's signature.
    this.#key = createHmac("sha256", secret).update("receipts").digest();
  }

  /** The receipt for an edit, whose bytes name its author and its sequence number. */
  of(room: string, edit: Uint8Array): Uint8Array {
    let receipt = this.#issued.get(edit);
    if (!receipt) {
      const digest = createHmac("sha256", this.#key).update(`${room}\n`).update(edit).digest();
      this.#issued.set(edit, receipt = new Uint8Array(digest.subarray(0, RECEIPT_BYTES)));
    }
    return receipt;
  }

  /** A sync message, followed by the receipts for these edits. */
  append(message: Uint8Array, room: string, edits: readonly { bytes: Uint8Array }[]): Uint8Array {
    if (edits.length === 0) return message;
    const whole = new Uint8Array(message.length + edits.length * RECEIPT_BYTES);
    whole.set(message);
    edits.forEach(({ bytes }, i) => whole.set(this.of(room, bytes), message.length + i * RECEIPT_BYTES));
    return whole;
  }
}

/** The receipts that one client has shown. */
export class ShownReceipts {
  readonly #shown = new Set<string>();

  get isEmpty(): boolean {
    return this.#shown.size === 0;
  }

  add(receipts: Uint8Array): void {
    for (let start = 0; start < receipts.length && this.#shown.size < MAX_SHOWN; start += RECEIPT_BYTES) {
      this.#shown.add(receipts.subarray(start, start + RECEIPT_BYTES).toBase64());
    }
  }

  has(receipt: Uint8Array): boolean {
    return this.#shown.has(receipt.toBase64());
  }
}
