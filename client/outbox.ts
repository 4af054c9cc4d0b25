/**
 * Sends one socket's sync messages in order. A large one goes in pieces if the server has offered that: each piece
 * shows both ends that the line is alive, presence can pass between them, and the server says where to resume.
 */
import { encodeUploadMessage, uploadDigest, type UploadMessage } from "../core/protocol.ts";
import type { UploadProgress } from "./room.ts";
import { PART_BYTES } from "./updates.ts";

/** Passes within the server's default idle timeout on a line of 1 KB a second. */
const PIECE_BYTES = 32 * 1024;
/** How much may be on its way unanswered. It fills 20 MB a second at a round trip of 50 ms. */
const WINDOW_BYTES = 1024 * 1024;

export interface OutboxTransport {
  send(message: Uint8Array): void;
  progressed(): void;
}

export class Outbox {
  /** The largest message that the server takes. A server that takes no pieces does not say. */
  maxBytes: number = Infinity;

  readonly #transport: OutboxTransport;
  /** The first is being uploaded, and the others wait behind it. */
  #queue: Uint8Array[] = [];
  /** How far the first has been written to the socket. It is unknown until the server has answered `begin`. */
  #written: number | undefined;
  #received = 0;
  /** The bytes that have entered the queue, and that have left it, since it was last empty. */
  #total = 0;
  #done = 0;

  constructor(transport: OutboxTransport) {
    this.#transport = transport;
  }

  get progress(): UploadProgress | undefined {
    return this.#queue.length > 0 ? { sent: this.#done + this.#received, total: this.#total } : undefined;
  }

  /** How many bytes of small edits may share a message. */
  get partBytes(): number {
    return Math.min(PART_BYTES, this.maxBytes / 2);
  }

  send(message: Uint8Array): void {
    if (this.#queue.length === 0 && !this.#needsPieces(message)) return this.#transport.send(message);
    this.#total += message.length;
    if (this.#queue.push(message) === 1) this.#begin();
  }

  receive(message: UploadMessage): void {
    if (message.kind === "offer") this.maxBytes = message.maxBytes;
    if (message.kind !== "received" || this.#queue.length === 0) return;
    const [current] = this.#queue;
    this.#received = message.bytes;
    this.#written ??= message.bytes;
    while (this.#written < Math.min(current.length, this.#received + WINDOW_BYTES)) {
      const bytes = current.subarray(this.#written, this.#written + PIECE_BYTES);
      this.#transport.send(encodeUploadMessage({ kind: "piece", offset: this.#written, bytes }));
      this.#written += bytes.length;
    }
    if (this.#received === current.length) this.#next();
    this.#transport.progressed();
  }

  /** Writes all that waits as whole messages, for a socket that is about to close and will hear no answer. */
  flush(): void {
    for (const message of this.#queue.splice(0)) this.#transport.send(message);
  }

  #needsPieces(message: Uint8Array): boolean {
    return this.maxBytes < Infinity && message.length > Math.min(2 * PIECE_BYTES, this.maxBytes);
  }

  #begin(): void {
    const [message] = this.#queue;
    const begin = { kind: "begin", digest: uploadDigest(message), total: message.length } as const;
    this.#transport.send(encodeUploadMessage(begin));
  }

  #next(): void {
    this.#done += this.#queue.shift()!.length;
    this.#received = 0;
    this.#written = undefined;
    while (this.#queue.length > 0 && !this.#needsPieces(this.#queue[0])) {
      this.#done += this.#queue[0].length;
      this.#transport.send(this.#queue.shift()!);
    }
    if (this.#queue.length > 0) this.#begin();
    else this.#done = this.#total = 0;
  }
}
