/** One WebSocket, from its opening to its close. Its messages are handled strictly in order. */
import { setTimeout as delay } from "node:timers/promises";
import type { Gate } from "../access/gate.ts";
import { type Grant, hasRole } from "../access/tokens.ts";
import { internalFault, RequestError } from "../http/request_error.ts";
import { RateLimiter } from "../rooms/rate_limiter.ts";
import type { RoomSocket } from "../rooms/room_socket.ts";
import type { Room } from "../rooms/room.ts";
import type { Services } from "../rooms/services.ts";
import { Authorship } from "./authorship.ts";
import { malformed, readStateVector, readUpdate } from "./guard.ts";
import { IncomingEdits } from "./incoming_edits.ts";
import { QUERY_MESSAGE, readMessage, readPresence, tooLarge } from "./messages.ts";
import { SendQueue } from "./send_queue.ts";
import { type PartialUploads, UploadReceiver } from "./uploads.ts";

/** How long a client has to answer a probe. See `RoomSocket.probe`. */
const PROBE_MS = 3000;
/**
 * A close frame is sent after this many quiet intervals of `PAUSE_MS` in a row. Their sum is longer than a delayed
 * TCP acknowledgement, for which a client's next small message may be waiting.
 */
const PAUSES = 6;
const PAUSE_MS = 10;
/** The longest that a close frame waits for the client to go quiet. */
const LINGER_MS = 1000;
/** The protocol's limit on a close frame's reason. */
const REASON_BYTES = 123;
/** What queueing one message takes beyond its bytes, roughly. */
const QUEUED_OVERHEAD = 128;
/** What may queue up behind a message that waits, beyond one message of the largest size. */
const QUEUE_BYTES = 64 * 1024 * 1024;

let serials = 0;

function reasonOf({ message }: RequestError): string {
  const { read } = new TextEncoder().encodeInto(message, new Uint8Array(REASON_BYTES));
  return message.slice(0, read);
}

export class Connection implements RoomSocket {
  readonly serial: number = serials++;
  readonly sendQueue: SendQueue;
  canEdit = false;
  vouchedName: string | undefined;

  readonly #socket: WebSocket;
  readonly #services: Services;
  readonly #gone = Promise.withResolvers<void>();
  readonly #takesReceipts: boolean;
  #room: Room | undefined;
  #authorship: Authorship | undefined;
  #incoming: IncomingEdits | undefined;
  #upload: UploadReceiver | undefined;
  #stopWatching: (() => void) | undefined;
  /** Messages that came before the room was ready, or while an earlier one waited. */
  #queue: Uint8Array[] | undefined = [];
  #queuedBytes = 0;
  #messages = 0;
  #probe: ReturnType<typeof setTimeout> | undefined;
  #stallTimer: ReturnType<typeof setInterval> | undefined;
  #hasHungUp = false;
  #isClosed = false;

  constructor(socket: WebSocket, services: Services, takesReceipts: boolean = false) {
    this.#takesReceipts = takesReceipts;
    this.#socket = socket;
    this.#services = services;
    this.sendQueue = new SendQueue(socket, services.settings);
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = socket.onerror = () => {
      this.#hasHungUp = true;
      this.sendQueue.close();
      // What has arrived may still be with a worker or wait for storage, and `#drain` leaves after it.
      if (!this.#room || !this.#queue) this.#leave();
    };
  }

  /**
   * Resolves once the socket has closed and its messages are handled. Deno cannot cut off a client that neither reads
   * nor hangs up.
   */
  get gone(): Promise<void> {
    return this.#gone.promise;
  }

  get awaitedAuthor(): string | undefined {
    return this.#incoming?.awaitedAuthor;
  }

  /** Call once the socket is open. `uploads` is given if the client has asked to send large messages in pieces. */
  enter(room: Room, grant: Grant, gate: Gate, uploads?: PartialUploads): void {
    if (this.#isClosed) return;
    this.canEdit = hasRole(grant, "commenter");
    if (gate.requiresTokens) this.vouchedName = grant.name;
    room.join(this);
    this.#room = room;
    // The rate limit is per token. Without tokens all clients share one grant, so each connection gets its own.
    const rateLimiter = gate.requiresTokens
      ? room.rateLimiterOf(grant.id)
      : new RateLimiter(this.#services.settings);
    const { receipts } = this.#services;
    if (receipts && this.#takesReceipts && this.canEdit) {
      this.sendQueue.withReceipts = (message, edits) => receipts.append(message, room.name, edits);
    }
    const authorship = this.#authorship = new Authorship(room, this, grant, rateLimiter, receipts);
    this.#incoming = new IncomingEdits(room, { socket: this, authorship, rateLimiter }, this.#services);
    if (gate.requiresTokens) {
      this.#stopWatching = gate.watch(grant, (requestError) => this.close(requestError));
    }
    this.#services.log("debug", "socket-opened", { room: room.name, name: grant.name, role: grant.role });
    this.#watchForStall();
    if (uploads && this.canEdit) {
      const { messageBytes } = this.#services.settings;
      this.#upload = new UploadReceiver(uploads, `${room.name} ${grant.id}`, this.sendQueue, messageBytes);
    }
    this.#incoming.requestSync();
    room.presence.show(this);
    void this.#drain();
  }

  probe(): void {
    if (this.#probe !== undefined) return;
    this.sendQueue.offer(QUERY_MESSAGE);
    const silent = new RequestError(
      "too-slow",
      "The client did not answer, and another connection has its id.",
    );
    this.#probe = setTimeout(() => this.close(silent), PROBE_MS);
  }

  close(error: unknown): void {
    if (this.#isClosed) return;
    const { log, metrics } = this.#services;
    const room = this.#room?.name;
    const requestError = error instanceof RequestError ? error : internalFault();
    if (requestError === error) {
      log("info", "socket-closed", { room, code: requestError.code, reason: requestError.message });
    } else log("error", "socket-failed", { room, error });
    metrics.refusals.inc({ code: requestError.code });
    this.#leave();
    void this.#sendClose(requestError);
  }

  /**
   * Deno drops a closing socket at its next message, with the close frame still unsent if that comes soon enough.
   * So the frame waits for a pause in what the client sends.
   */
  async #sendClose(requestError: RequestError): Promise<void> {
    const deadline = performance.now() + LINGER_MS;
    // Several in a row, since a timer that is late fires before the socket has been read.
    for (let pauses = 0; pauses < PAUSES && performance.now() < deadline;) {
      const heard = this.#messages;
      await delay(PAUSE_MS);
      pauses = heard === this.#messages ? pauses + 1 : 0;
    }
    this.#socket.close(requestError.closeCode, reasonOf(requestError));
  }

  /** Deno's ping finds dead sockets, unless it is stuck behind a write that never ends. */
  #watchForStall(): void {
    let before = "";
    this.#stallTimer = setInterval(() => {
      const { bufferedAmount } = this.#socket;
      const now = `${this.#messages} ${bufferedAmount}`;
      if (bufferedAmount > 0 && now === before) {
        this.close(new RequestError("too-slow", "The client has stopped reading."));
      }
      before = now;
    }, this.#services.settings.deadSocketMs);
  }

  #leave(): void {
    if (this.#hasHungUp) this.#gone.resolve();
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#queue = undefined;
    clearTimeout(this.#probe);
    clearInterval(this.#stallTimer);
    this.sendQueue.close();
    this.#incoming?.close();
    this.#upload?.close();
    this.#stopWatching?.();
    this.#room?.leave(this);
  }

  #receive(data: ArrayBuffer | string): void {
    this.#messages++;
    if (this.#isClosed) return;
    if (this.#probe !== undefined) clearTimeout(this.#probe);
    this.#probe = undefined;
    try {
      if (typeof data === "string") throw malformed("it is text, and the protocol is binary");
      const { messageBytes } = this.#services.settings;
      if (data.byteLength > messageBytes) throw tooLarge(data.byteLength, messageBytes);
      if (this.#queue) {
        this.#queuedBytes += data.byteLength + QUEUED_OVERHEAD;
        if (this.#queuedBytes > messageBytes + QUEUE_BYTES) {
          throw new RequestError("busy", "The client sends faster than the server can check.");
        }
        this.#queue.push(new Uint8Array(data));
        return;
      }
      const waiting = this.#handle(new Uint8Array(data));
      if (waiting) void this.#drain(waiting);
    } catch (error) {
      this.close(error);
    }
  }

  async #drain(waiting?: Promise<void>): Promise<void> {
    this.#queue ??= [];
    try {
      await waiting;
      while (this.#queue?.length) {
        for (const message of this.#queue.splice(0)) {
          if (this.#isClosed) return;
          this.#queuedBytes -= message.length + QUEUED_OVERHEAD;
          await this.#handle(message);
        }
      }
      this.#queue = undefined;
      if (this.#hasHungUp) this.#leave();
    } catch (error) {
      this.close(error);
    }
  }

  #handle(bytes: Uint8Array): Promise<void> | void {
    const room = this.#room!;
    const message = readMessage(bytes);
    switch (message.kind) {
      case "update":
      case "step2":
        return this.#incoming!.take(readUpdate(message.payload));
      case "step1": {
        const counts = readStateVector(message.payload);
        return this.#incoming!.checkHistory(counts).then(() =>
          this.sendQueue.catchUp(room.ledger, counts, "step2")
        );
      }
      case "presence":
        return this.#authorship!.receivePresence(readPresence(message.payload));
      case "receipts":
        return this.#authorship!.shownReceipts.add(message.payload);
      case "query":
        return room.presence.show(this);
      case "upload": {
        if (!this.#upload) throw malformed("this connection was not offered uploads in pieces");
        const whole = this.#upload.receive(message.upload);
        if (message.upload.kind === "piece") this.#incoming!.noteProgress();
        if (!whole) return;
        const inner = readMessage(whole);
        if (inner.kind !== "update") throw malformed("only an update may come in pieces");
        return this.#incoming!.take(readUpdate(inner.payload));
      }
    }
  }
}
