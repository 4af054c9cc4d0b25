/**
 * The sync half of the y-websocket protocol, for one socket. The messages are the stock client's. What differs:
 *
 * - Nothing received is applied before step 2. A server that was restored from a backup refuses a client that is
 *   ahead of it instead of sending one, so the two are never merged. And a room that comes in parts shows as one
 *   change.
 * - Edits made in one task leave in one message, and a long backlog in several.
 */
import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { messageYjsSyncStep1, messageYjsSyncStep2, messageYjsUpdate } from "y-protocols/sync";
import { messageSync } from "y-websocket";
import * as Y from "yjs";
import { updatesSince } from "./updates.ts";

const EMPTY_UPDATE = Uint8Array.of(0, 0);

export interface SyncTransport {
  /** The origin of the transactions that apply what the server sent. */
  origin: unknown;
  send(message: Uint8Array<ArrayBuffer>): void;
  synced(): void;
}

export class SyncExchange {
  readonly #ydoc: Y.Doc;
  readonly #transport: SyncTransport;
  /** What arrived during the handshake; `undefined` after it. */
  #held: Uint8Array[] | undefined = [];
  #hasAnswered = false;
  /** For each Yjs client with something unsent, the clock at which that starts. */
  readonly #unsent = new Map<number, number>();

  constructor(ydoc: Y.Doc, transport: SyncTransport) {
    this.#ydoc = ydoc;
    this.#transport = transport;
  }

  /** Whether the server has spoken, and has yet to send all of the room. */
  get isCatchingUp(): boolean {
    return this.#hasAnswered && this.#held !== undefined;
  }

  /** Handles a sync message, whose first byte has been read. */
  receive(decoder: decoding.Decoder): void {
    const kind = decoding.readVarUint(decoder);
    const payload = decoding.readVarUint8Array(decoder);
    if (kind === messageYjsSyncStep1) this.#answer(payload);
    else if (this.#held) this.#held.push(payload);
    else Y.applyUpdate(this.#ydoc, payload, this.#transport.origin);

    const held = this.#held;
    if (!held || kind !== messageYjsSyncStep2) return;
    this.#held = undefined;
    try {
      const applyAll = (): void => held.forEach((update) => Y.applyUpdate(this.#ydoc, update));
      Y.transact(this.#ydoc, applyAll, this.#transport.origin, false);
    } finally {
      this.#transport.synced();
    }
  }

  /** Notes that `client` has written from `clock` on. All that is noted in one task leaves together. */
  queue(client: number, clock: number): void {
    if (!this.#hasAnswered || this.#unsent.has(client)) return;
    if (this.#unsent.size === 0) queueMicrotask(() => this.flush());
    this.#unsent.set(client, clock);
  }

  flush(): void {
    for (const [client, clock] of this.#unsent) this.#sendSince(client, clock);
    this.#unsent.clear();
  }

  #answer(stateVector: Uint8Array): void {
    const theirs = Y.decodeStateVector(stateVector);
    const mine = this.#ydoc.clientID;
    // Mine go last, since they may build on the others.
    const others = [...this.#ydoc.store.clients.keys()].filter((client) => client !== mine);
    for (const client of [...others, mine]) this.#sendSince(client, theirs.get(client) ?? 0);
    this.#unsent.clear();
    this.#send(messageYjsSyncStep2, EMPTY_UPDATE);
    this.#hasAnswered = true;
  }

  #sendSince(client: number, clock: number): void {
    for (const update of updatesSince(this.#ydoc, client, clock)) this.#send(messageYjsUpdate, update);
  }

  #send(kind: number, payload: Uint8Array): void {
    const encoder = encoding.createEncoder();
    encoding.writeVarUint(encoder, messageSync);
    encoding.writeVarUint(encoder, kind);
    encoding.writeVarUint8Array(encoder, payload);
    this.#transport.send(encoding.toUint8Array(encoder));
  }
}
