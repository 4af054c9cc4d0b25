/**
 * The sync half of the y-websocket protocol, for one socket. The messages are the stock client's. What differs:
 *
 * - Nothing received is applied before step 2. A server that was restored from a backup refuses a client that is
 *   ahead of it instead of sending one, so the two are never merged. And a room that comes in parts shows as one
 *   change.
 * - Step 1 asks for the server's copies of my unsaved edits too, and nothing is sent or applied until they have been
 *   compared with mine. So no edit of mine lands on top of one that someone else wrote under my id.
 * - Edits made in one task leave in one message, and a long backlog in several.
 */
import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { messageYjsSyncStep1, messageYjsSyncStep2, messageYjsUpdate } from "y-protocols/sync";
import { messageSync } from "y-websocket";
import * as Y from "yjs";
import type { EditKey } from "../core/protocol.ts";
import type { Outbox } from "./outbox.ts";
import type { OwnEntries } from "./own_entries.ts";
import type { KeptReceipts } from "./receipts.ts";
import { updatesSince } from "./updates.ts";

const EMPTY_UPDATE = Uint8Array.of(0, 0);

export interface SyncTransport {
  /** The origin of the transactions that apply what the server sent. */
  origin: unknown;
  outbox: Outbox;
  receipts: KeptReceipts;
  /** Whether to leave my edits unsent, and only learn what the server has. */
  isProbe: boolean;
  synced(): void;
  /** The server has other bytes in the place of these edits. The exchange has stopped. */
  contradicted(edits: EditKey[]): void;
}

function syncMessage(kind: number, payload: Uint8Array): Uint8Array {
  const encoder = encoding.createEncoder();
  encoding.writeVarUint(encoder, messageSync);
  encoding.writeVarUint(encoder, kind);
  encoding.writeVarUint8Array(encoder, payload);
  return encoding.toUint8Array(encoder);
}

export class SyncExchange {
  /** The server's clock for each Yjs client, as of its last step 1 and the handshake. */
  serverClocks: Map<number, number> | undefined;

  readonly #ydoc: Y.Doc;
  readonly #own: OwnEntries;
  readonly #transport: SyncTransport;
  /** What arrived during the handshake; `undefined` after it. */
  #held: Uint8Array[] | undefined = [];
  #hasAnswered = false;
  #isStopped = false;
  /** For each Yjs client with something unsent, the clock at which that starts. */
  readonly #unsent = new Map<number, number>();

  constructor(ydoc: Y.Doc, own: OwnEntries, transport: SyncTransport) {
    this.#ydoc = ydoc;
    this.#own = own;
    this.#transport = transport;
  }

  /** Whether the server has spoken, and has yet to send all of the room. */
  get isCatchingUp(): boolean {
    return this.serverClocks !== undefined && this.#held !== undefined;
  }

  /** The first message of the socket. */
  stepOne(): Uint8Array {
    return syncMessage(messageYjsSyncStep1, this.#own.stateVector());
  }

  /** Handles a sync message, whose first byte has been read. */
  receive(decoder: decoding.Decoder): void {
    if (this.#isStopped) return;
    const kind = decoding.readVarUint(decoder);
    const payload = decoding.readVarUint8Array(decoder);
    if (kind === messageYjsSyncStep1) {
      this.serverClocks = Y.decodeStateVector(payload);
      // During an upload, all that the server can ask for is in the outbox already.
      if (!this.#held && !this.#transport.outbox.progress) this.#answer();
    } else if (!this.#held) {
      if (this.#agreesWith([payload])) this.#apply([payload]);
    } else {
      this.#held.push(payload);
      if (kind === messageYjsSyncStep2) this.#finishHandshake(this.#held);
    }
    this.#transport.receipts.add(decoding.readTailAsUint8Array(decoder));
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

  #agreesWith(updates: readonly Uint8Array[]): boolean {
    const edits = this.#own.contradictedBy(updates);
    if (edits.length === 0) return true;
    this.#isStopped = true;
    this.#transport.contradicted(edits);
    return false;
  }

  #finishHandshake(held: readonly Uint8Array[]): void {
    this.#held = undefined;
    if (!this.#agreesWith(held)) return;
    const clocks = this.serverClocks;
    if (clocks) {
      for (const [client, clock] of held.flatMap((update) => [...Y.parseUpdateMeta(update).to])) {
        clocks.set(client, Math.max(clock, clocks.get(client) ?? 0));
      }
      this.#answer();
    }
    this.#apply(held);
    this.#transport.synced();
  }

  #apply(updates: readonly Uint8Array[]): void {
    try {
      const applyAll = (): void => updates.forEach((update) => Y.applyUpdate(this.#ydoc, update));
      Y.transact(this.#ydoc, applyAll, this.#transport.origin, false);
    } catch (error) {
      // This is where a Yjs listener's exception arrives. Thrown on, it would end a program with unsaved edits.
      console.error("Applying the server's update threw. The room goes on.", error);
    }
  }

  #answer(): void {
    if (this.#transport.isProbe) return;
    const { store, clientID } = this.#ydoc;
    const clients = [...this.#own.sendingOrder()];
    const serverClock = (client: number): number => this.serverClocks!.get(client) ?? 0;
    if (clients.some((client) => client !== clientID && Y.getState(store, client) > serverClock(client))) {
      for (const message of this.#transport.receipts.messages()) this.#transport.outbox.send(message);
    }
    for (const client of clients) this.#sendSince(client, serverClock(client));
    this.#unsent.clear();
    this.#transport.outbox.send(syncMessage(messageYjsSyncStep2, EMPTY_UPDATE));
    this.#hasAnswered = true;
  }

  #sendSince(client: number, clock: number): void {
    if (this.#isStopped) return;
    const { outbox } = this.#transport;
    for (const update of updatesSince(this.#ydoc, client, clock, { partBytes: outbox.partBytes })) {
      outbox.send(syncMessage(messageYjsUpdate, update));
    }
    this.#own.sent(client);
  }
}
