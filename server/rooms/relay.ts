/**
 * Sends a ledger's new entries to every socket in the room. Writing to the sockets is most of what an edit costs the
 * server, so changes are batched: in a quiet room they leave at once, and in a busy one several share a message.
 */
import type { Settings } from "../process/settings.ts";
import { syncMessage } from "../sync/messages.ts";
import type { Ledger } from "./ledger.ts";
import type { RoomSocket } from "./room_socket.ts";

const MAX_GAP_MS = 50;

export class Relay {
  readonly #ledger: Ledger;
  readonly #sockets: ReadonlySet<RoomSocket>;
  readonly #settings: Settings;
  #hasChanges = false;
  /** The socket that all unsent changes came from, if there is just one. It is not sent them back. */
  #source: RoomSocket | undefined;
  #flushed = -Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #due = Infinity;

  constructor(ledger: Ledger, sockets: ReadonlySet<RoomSocket>, settings: Settings) {
    this.#ledger = ledger;
    this.#sockets = sockets;
    this.#settings = settings;
  }

  /** Call after every change to the ledger. The change may wait `delayMs`, to share a message with later ones. */
  announce(source?: RoomSocket, delayMs: number = 0): void {
    this.#source = !this.#hasChanges || this.#source === source ? source : undefined;
    this.#hasChanges = true;
    const now = performance.now();
    const gap = Math.min(MAX_GAP_MS, this.#settings.relayMs * this.#sockets.size / 100);
    const due = Math.max(now + delayMs, this.#flushed + gap);
    if (due <= now) return this.flush();
    if (due >= this.#due) return;
    clearTimeout(this.#timer);
    this.#due = due;
    this.#timer = setTimeout(() => this.flush(), Math.ceil(due - now));
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#due = Infinity;
    this.#flushed = performance.now();
    this.#hasChanges = false;
    const { added, hasDeleted } = this.#ledger.takeChanges();
    if (added.size === 0 || this.#sockets.size === 0) return;
    const options = { maxBytes: this.#settings.bufferBytes, namedOnly: true, withoutDeletions: !hasDeleted };
    // The new ones are the last to have arrived.
    const all = this.#ledger.unsealed;
    const unsealed = all.slice(
      all.findLastIndex(({ writer, index }) => index < (added.get(writer) ?? Infinity)) + 1,
    );
    for (let isDone = false; !isDone;) {
      for (const socket of this.#sockets) {
        if (!socket.sendQueue.isLive || !socket.sendQueue.isFull) continue;
        const cursor = new Map([...this.#ledger.servedCounts(), ...added]);
        socket.sendQueue.catchUp(this.#ledger, cursor, "update").catch((error) => socket.close(error));
      }
      const { update, isLast } = this.#ledger.nextUpdate(added, options);
      const message = syncMessage("update", update);
      let receipted: Uint8Array | undefined;
      for (const socket of this.#sockets) {
        const { sendQueue } = socket;
        if (!sendQueue.isLive || socket === this.#source) continue;
        sendQueue.send(
          sendQueue.withReceipts ? receipted ??= sendQueue.withReceipts(message, unsealed) : message,
        );
      }
      isDone = isLast;
    }
  }
}
