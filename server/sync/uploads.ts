/**
 * Large messages that arrive in pieces. An unfinished one outlives its socket for a while, so that its client can go on
 * where the line was lost. Memory is taken as pieces arrive, never for a size that a client only announces, and all
 * uploads of a server share one budget.
 */
import { Buffer } from "node:buffer";
import { encodeUploadMessage, uploadDigest, type UploadMessage } from "../../core/protocol.ts";
import { RequestError } from "../http/request_error.ts";
import { malformed } from "./guard.ts";
import { tooLarge } from "./messages.ts";
import type { SendQueue } from "./send_queue.ts";

/** The budget, in messages of the largest size. */
const BUDGET_MESSAGES = 4;
/** What holding one piece takes beyond its bytes, roughly. */
const PIECE_OVERHEAD = 256;
/** How long an upload that gets no further is kept. */
const KEEP_MS = 600_000;
/** After this long without a piece, an upload may have to make room although its socket is open. */
const STALLED_MS = 30_000;
const MAX_UNREAD_ANSWERS = 10_000;

interface PartialUpload {
  readonly pieces: Uint8Array[];
  received: number;
  /** What it counts against the budget. */
  cost: number;
  /** When it last got further, by `performance.now()`. */
  advanced: number;
  /** The socket that is sending it, if any. */
  sender: object | undefined;
}

/** The unfinished uploads of one server. */
export class PartialUploads {
  readonly #budget: number;
  /** The one that got further longest ago comes first. */
  readonly #uploads = new Map<string, PartialUpload>();
  #cost = 0;
  #sweeper: ReturnType<typeof setInterval> | undefined;

  constructor(messageBytes: number) {
    this.#budget = BUDGET_MESSAGES * messageBytes;
  }

  /** What all uploads count against the budget, in bytes. */
  get cost(): number {
    return this.#cost;
  }

  /** How many bytes of an upload are held. */
  received(key: string): number {
    return this.#uploads.get(key)?.received ?? 0;
  }

  /** Adds the next piece. To make room it drops uploads that nobody is sending, and throws if that is not enough. */
  append(key: string, piece: Uint8Array, sender: object): void {
    const now = performance.now();
    const cost = piece.length + PIECE_OVERHEAD;
    for (const [other, { sender, advanced }] of this.#uploads) {
      if (this.#cost + cost <= this.#budget) break;
      if (other !== key && (!sender || now - advanced > STALLED_MS)) this.take(other);
    }
    if (this.#cost + cost > this.#budget) {
      throw new RequestError("busy", "The server is taking too many large edits at once.");
    }
    const upload = this.#uploads.get(key) ?? { pieces: [], received: 0, cost: 0, advanced: now, sender };
    upload.pieces.push(piece);
    upload.received += piece.length;
    upload.cost += cost;
    upload.advanced = now;
    upload.sender = sender;
    this.#cost += cost;
    this.#uploads.delete(key);
    this.#uploads.set(key, upload);
    this.#sweeper ??= setInterval(() => this.#sweep(), KEEP_MS / 10);
  }

  /** Notes that a socket has stopped sending an upload. */
  abandon(key: string, sender: object): void {
    const upload = this.#uploads.get(key);
    if (upload?.sender === sender) upload.sender = undefined;
  }

  /** Removes an upload, and returns its pieces. */
  take(key: string): Uint8Array[] {
    const upload = this.#uploads.get(key);
    this.#uploads.delete(key);
    this.#cost -= upload?.cost ?? 0;
    if (this.#uploads.size === 0) {
      clearInterval(this.#sweeper);
      this.#sweeper = undefined;
    }
    return upload?.pieces ?? [];
  }

  clear(): void {
    for (const key of this.#uploads.keys()) this.take(key);
  }

  #sweep(): void {
    for (const [key, { advanced }] of this.#uploads) {
      if (performance.now() - advanced > KEEP_MS) this.take(key);
    }
  }
}

/** One socket's side of the protocol. It receives one upload at a time. */
export class UploadReceiver {
  readonly #uploads: PartialUploads;
  readonly #scope: string;
  readonly #sendQueue: SendQueue;
  readonly #maxBytes: number;
  #current: { key: string; digest: string; total: number } | undefined;
  #unreadAnswers = 0;

  /** Makes the offer. Only a socket with the same `scope`, its room and token, can go on with an upload. */
  constructor(uploads: PartialUploads, scope: string, sendQueue: SendQueue, maxBytes: number) {
    this.#uploads = uploads;
    this.#scope = scope;
    this.#sendQueue = sendQueue;
    this.#maxBytes = maxBytes;
    sendQueue.send(encodeUploadMessage({ kind: "offer", maxBytes }));
  }

  /** Returns the whole message once its last piece has come. */
  receive(message: UploadMessage): Uint8Array | undefined {
    if (message.kind === "piece") return this.#takePiece(message.offset, message.bytes);
    if (message.kind !== "begin") throw malformed(`clients send no upload message "${message.kind}"`);
    const { digest, total } = message;
    if (total > this.#maxBytes) throw tooLarge(total, this.#maxBytes);
    this.close();
    this.#current = { key: `${this.#scope} ${digest} ${total}`, digest, total };
    this.#acknowledge(this.#uploads.received(this.#current.key));
  }

  close(): void {
    if (this.#current) this.#uploads.abandon(this.#current.key, this);
    this.#current = undefined;
  }

  #takePiece(offset: number, bytes: Uint8Array): Uint8Array | undefined {
    if (!this.#current) throw malformed("a piece belongs to no upload");
    const { key, digest, total } = this.#current;
    const end = offset + bytes.length;
    if (end > total) throw malformed("a piece goes past the end of its upload");
    const received = this.#uploads.received(key);
    if (offset > received) throw new RequestError("busy", "The start of the upload is gone. Send it again.");
    // The client's previous socket may still have delivered some of it.
    if (end > received) this.#uploads.append(key, bytes.subarray(received - offset), this);
    this.#acknowledge(end);
    if (end < total) return undefined;
    this.#current = undefined;
    const { buffer, byteOffset } = Buffer.concat(this.#uploads.take(key));
    const whole = new Uint8Array(buffer, byteOffset, total);
    if (uploadDigest(whole) === digest) return whole;
    throw new RequestError("busy", "The upload's pieces do not match its digest. Send it again.");
  }

  #acknowledge(bytes: number): void {
    // The client waits for these, so none is dropped. One that never reads must not pile them up without end.
    this.#unreadAnswers = this.#sendQueue.isFull ? this.#unreadAnswers + 1 : 0;
    if (this.#unreadAnswers > MAX_UNREAD_ANSWERS) {
      throw new RequestError("too-slow", "The client has stopped reading.");
    }
    this.#sendQueue.send(encodeUploadMessage({ kind: "received", bytes }));
  }
}
