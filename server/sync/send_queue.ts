/** The sending half of a socket. It queues a bounded amount: a reader that lags is served from the ledger later. */
import { setTimeout as delay } from "node:timers/promises";
import { RequestError } from "../http/request_error.ts";
import type { Ledger, PendingEdit } from "../rooms/ledger.ts";
import type { Settings } from "../process/settings.ts";
import { syncMessage } from "./messages.ts";
import type { Counts } from "./shape.ts";

/** Deno has no event for a buffer that drains. */
const POLL_MS = 20;

export class SendQueue {
  /** The client has caught up with the ledger, so the relay may send it each new change. */
  isLive = false;
  /** Present if the client takes receipts: adds those of these edits to a sync message. */
  withReceipts: ((message: Uint8Array, edits: readonly PendingEdit[]) => Uint8Array) | undefined;

  readonly #socket: WebSocket;
  readonly #settings: Settings;
  /** An upper bound on `socket.bufferedAmount`, which saves asking the socket at every send. */
  #estimate = 0;
  #isClosed = false;

  constructor(socket: WebSocket, settings: Settings) {
    this.#socket = socket;
    this.#settings = settings;
  }

  get isFull(): boolean {
    const limit = this.#settings.bufferBytes;
    return this.#estimate >= limit && (this.#estimate = this.#socket.bufferedAmount) >= limit;
  }

  send(message: Uint8Array): void {
    if (this.#isClosed || this.#socket.readyState !== WebSocket.OPEN) return;
    this.#estimate += message.length;
    this.#socket.send(message as Uint8Array<ArrayBuffer>);
  }

  /** Sends a message that may be dropped, such as presence. It is dropped if the buffer is full. */
  offer(message: Uint8Array): void {
    if (!this.isFull) this.send(message);
  }

  /** Sends all after `cursor` as fast as the peer reads, the last part as `lastKind`, and then goes live. */
  async catchUp(ledger: Ledger, cursor: Counts, lastKind: "step2" | "update"): Promise<void> {
    this.isLive = false;
    while (!this.#isClosed) {
      if (this.isFull) {
        await this.#drained();
        continue;
      }
      const { update, isLast } = ledger.nextUpdate(cursor, { maxBytes: this.#settings.bufferBytes });
      const message = syncMessage(isLast ? lastKind : "update", update);
      this.send(isLast && this.withReceipts?.(message, ledger.unsealed) || message);
      if (!isLast) continue;
      this.isLive = true;
      return;
    }
  }

  close(): void {
    this.#isClosed = true;
  }

  async #drained(): Promise<void> {
    const { slowReaderMs, bufferBytes } = this.#settings;
    // One entry may be many buffers long, and progress shows only when a whole message has gone.
    const deadline = performance.now() + slowReaderMs * this.#estimate / bufferBytes;
    while (this.isFull && !this.#isClosed) {
      if (performance.now() > deadline) {
        throw new RequestError("too-slow", "The client reads too slowly to keep up.");
      }
      await delay(POLL_MS);
    }
  }
}
