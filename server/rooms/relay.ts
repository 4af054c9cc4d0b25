/**
 * Sends a ledger's news to the peers of a room. A write to each socket is most of what an edit costs the server,
 * so news leaves at once in a quiet room, and in a busy one shares a message with what follows it.
 */
import type { Settings } from "../process/settings.ts";
import { syncMessage } from "../sync/messages.ts";
import type { Ledger } from "./ledger.ts";
import type { Peer } from "./room_socket.ts";

const LONGEST_GAP_MS = 50;

export class Relay {
  readonly #ledger: Ledger;
  readonly #peers: ReadonlySet<Peer>;
  readonly #settings: Settings;
  #hasNews = false;
  /** The peer that all the news came from, if there is one. */
  #source: Peer | undefined;
  #flushed = -Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #due = Infinity;

  constructor(ledger: Ledger, peers: ReadonlySet<Peer>, settings: Settings) {
    this.#ledger = ledger;
    this.#peers = peers;
    this.#settings = settings;
  }

  /** Call after every change to the ledger. The news may wait `patienceMs` for company. */
  announce(source?: Peer, patienceMs: number = 0): void {
    this.#source = !this.#hasNews || this.#source === source ? source : undefined;
    this.#hasNews = true;
    const now = performance.now();
    const gap = Math.min(LONGEST_GAP_MS, this.#settings.relayMs * this.#peers.size / 100);
    const due = Math.max(now + patienceMs, this.#flushed + gap);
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
    this.#hasNews = false;
    const { added, hasDeleted } = this.#ledger.takeNews();
    if (added.size === 0 || this.#peers.size === 0) return;
    const options = { maxBytes: this.#settings.bufferBytes, namedOnly: true, withoutDeletions: !hasDeleted };
    for (let isDone = false; !isDone;) {
      for (const peer of this.#peers) {
        if (!peer.outlet.isLive || !peer.outlet.isFull) continue;
        const cursor = new Map([...this.#ledger.counts(), ...added]);
        peer.outlet.catchUp(this.#ledger, cursor, "update").catch((error) => peer.close(error));
      }
      const { update, isLast } = this.#ledger.nextUpdate(added, options);
      const message = syncMessage("update", update);
      for (const peer of this.#peers) {
        if (peer.outlet.isLive && peer !== this.#source) peer.outlet.send(message);
      }
      isDone = isLast;
    }
  }
}
