/**
 * Who is in a room. A connection owns the first Yjs client id that it announces, which is also the id under
 * which it writes edits. Stock clients echo everybody's presence, so other ids are ignored, not refused.
 */
import { Refusal } from "../http/request_error.ts";
import { malformed } from "../sync/guard.ts";
import { presenceMessage, type PresenceState, QUERY_MESSAGE } from "../sync/messages.ts";
import type { Peer } from "./room_socket.ts";

const ABSENT = new TextEncoder().encode("null");
const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const GAP_MS = 30;
const REMEMBERED_DEPARTURES = 1000;
const LONGEST_NAME = 200;

/** A presence as servers tell each other of it. */
export interface SharedState extends PresenceState {
  canEdit: boolean;
}

/** How presence reaches the other servers. */
export interface PresenceLink {
  share(states: SharedState[]): void;
  /** Has the server that holds this id probe its peer. */
  probe(id: number): void;
  /** Has the server that holds this id ask its peer for a newer clock. */
  renew(id: number): void;
}

interface Seat extends SharedState {
  /** A peer here, or the id of the server that has the peer. */
  owner: Peer | string;
}

function isAbsent(json: Uint8Array): boolean {
  return json.length === ABSENT.length && json.every((byte, i) => byte === ABSENT[i]);
}

/** An id's next owner must count on from its last clock, so nobody may leave that near the end of the numbers. */
function isPlausible(clock: number, last: number): boolean {
  return clock <= Math.max(2 ** 32, last + 2 ** 16);
}

/** Every peer parses what is relayed, so it must parse. Gives the name in it, made fit to store. */
function nameIn(json: Uint8Array, mostBytes: number): string {
  if (json.length > mostBytes) {
    throw new Refusal("too-large", `The presence has ${json.length} bytes, and the limit is ${mostBytes}.`);
  }
  let state: unknown;
  try {
    state = JSON.parse(UTF8.decode(json));
  } catch {
    throw malformed("the presence is not JSON");
  }
  if (typeof state !== "object" || Array.isArray(state)) throw malformed("the presence is not an object");
  const name = (state as { name?: unknown } | null)?.name;
  return typeof name === "string" ? name.slice(0, LONGEST_NAME).replace(/[\p{Cc}\p{Cs}]/gu, " ") : "";
}

export class Presence {
  link: PresenceLink | undefined;

  readonly #peers: ReadonlySet<Peer>;
  readonly #mostBytes: number;
  readonly #seats = new Map<number, Seat>();
  readonly #seatOf = new Map<Peer, Seat>();
  readonly #names = new WeakMap<Peer, string>();
  /** The last clocks of ids that have left. */
  readonly #departed = new Map<number, number>();
  readonly #changed = new Map<number, Seat>();
  #flushed = -Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(peers: ReadonlySet<Peer>, mostBytes: number) {
    this.#peers = peers;
    this.#mostBytes = mostBytes;
  }

  /** How many peers other servers have in this room. */
  get remoteCount(): number {
    return this.#seats.size - this.#seatOf.size;
  }

  idOf(peer: Peer): number | undefined {
    return this.#seatOf.get(peer)?.id;
  }

  nameOf(peer: Peer): string {
    return this.#names.get(peer) ?? "";
  }

  /** Whether some other connection writes under this id. */
  isTakenFrom(peer: Peer, id: number): boolean {
    const seat = this.#seats.get(id);
    return seat !== undefined && seat.canEdit && seat.owner !== peer;
  }

  /** Somebody else wants this id: perhaps its owner, back on a new connection while the old one lingers. */
  contest(id: number): void {
    const owner = this.#seats.get(id)?.owner;
    if (typeof owner === "string") this.link?.probe(id);
    else owner?.probe();
  }

  probeLocal(id: number): void {
    if (typeof this.#seats.get(id)?.owner === "object") this.contest(id);
  }

  /** Told that it has left, a peer sends its presence again with a higher clock. */
  renewLocal(id: number): void {
    const seat = this.#seats.get(id);
    if (typeof seat?.owner === "object") this.#send([{ ...seat, json: ABSENT }], [seat.owner]);
  }

  localStates(): SharedState[] {
    return [...this.#seatOf.values()].map(sharedOf);
  }

  show(peer: Peer): void {
    const present = [...this.#seats.values()].filter(({ json }) => !isAbsent(json));
    this.#send(present, [peer]);
  }

  receive(peer: Peer, states: readonly PresenceState[]): void {
    if (!this.#seatOf.has(peer)) {
      const first = states.find(({ id, clock, json }) =>
        !isAbsent(json) && isPlausible(clock, this.#departed.get(id) ?? 0)
      );
      return first && this.#claim(peer, first);
    }
    const seat = this.#seatOf.get(peer)!;
    const state = states.findLast(({ id, clock }) => id === seat.id && isPlausible(clock, seat.clock));
    if (!state || state.clock < seat.clock || (state.clock === seat.clock && !isAbsent(state.json))) return;
    this.#names.set(peer, nameIn(state.json, this.#mostBytes) || this.nameOf(peer));
    this.#change(Object.assign(seat, { clock: state.clock, json: state.json.slice() }));
  }

  leave(peer: Peer): void {
    const seat = this.#seatOf.get(peer);
    this.#seatOf.delete(peer);
    if (seat) this.#vacate(seat);
  }

  receiveRemote(server: string, states: readonly SharedState[]): void {
    for (const state of states) {
      const seat = this.#seats.get(state.id);
      if (typeof seat?.owner === "object") continue;
      if (isAbsent(state.json)) {
        if (seat?.owner === server) this.#vacate(Object.assign(seat, { clock: state.clock }));
      } else if (!seat || state.clock > seat.clock) {
        // Its server was only silent. Peers here were told that it left, and ignore this clock now.
        if (state.clock <= (this.#departed.get(state.id) ?? -1)) this.link?.renew(state.id);
        this.#seat({ ...state, owner: server });
      }
    }
  }

  /** Removes a server's peers, but for those in `ids`. Says whether all of those are known here. */
  keepRemote(server: string, ids: readonly number[]): boolean {
    const kept = new Set(ids);
    for (const seat of this.#seats.values()) {
      if (seat.owner === server && !kept.has(seat.id)) this.#vacate(seat);
    }
    return ids.every((id) => this.#seats.has(id));
  }

  /** The ids that other servers should show. */
  localIds(): number[] {
    return [...this.#seatOf.values()].filter(({ json }) => !isAbsent(json)).map(({ id }) => id);
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#flushed = performance.now();
    const seats = [...this.#changed.values()];
    this.#changed.clear();
    // The sender gets it too: y-websocket drops a line that is silent for 30 seconds.
    this.#send(seats, this.#peers);
    const local = seats.filter(({ owner }) => typeof owner === "object");
    if (local.length > 0) this.link?.share(local.map(sharedOf));
  }

  #claim(peer: Peer, { id, clock, json }: PresenceState): void {
    this.#names.set(peer, nameIn(json, this.#mostBytes));
    if (this.#seats.has(id)) return this.contest(id);
    const departedAt = this.#departed.get(id);
    if (departedAt !== undefined && clock <= departedAt) {
      // An echo, or a return that peers would ignore. Told that it has left, the true owner raises its clock.
      return this.#send([{ id, clock: departedAt, json: ABSENT }], [peer]);
    }
    const seat = { id, clock, json: json.slice(), canEdit: peer.canEdit, owner: peer };
    this.#seatOf.set(peer, seat);
    this.#seat(seat);
  }

  #seat(seat: Seat): void {
    this.#seats.set(seat.id, seat);
    this.#departed.delete(seat.id);
    this.#change(seat);
  }

  #vacate(seat: Seat): void {
    this.#seats.delete(seat.id);
    this.#departed.set(seat.id, seat.clock);
    if (this.#departed.size > REMEMBERED_DEPARTURES) {
      this.#departed.delete(this.#departed.keys().next().value!);
    }
    this.#change({ ...seat, json: ABSENT });
    // One of them may have been waiting for this id.
    for (const peer of this.#peers) {
      if (this.#names.has(peer) && !this.#seatOf.has(peer)) peer.outlet.offer(QUERY_MESSAGE);
    }
  }

  #change(seat: Seat): void {
    this.#changed.set(seat.id, seat);
    this.#timer ??= setTimeout(() => this.flush(), Math.max(0, this.#flushed + GAP_MS - performance.now()));
  }

  /** In messages of about the size of one presence at most, so that a crowd's cannot outgrow a frame. */
  #send(states: readonly PresenceState[], peers: Iterable<Peer>): void {
    for (let start = 0, end = 0; start < states.length; start = end) {
      for (let bytes = 0; end < states.length && bytes < this.#mostBytes; end++) {
        bytes += states[end].json.length;
      }
      const message = presenceMessage(states.slice(start, end));
      for (const peer of peers) peer.outlet.offer(message);
    }
  }
}

function sharedOf({ id, clock, json, canEdit }: Seat): SharedState {
  return { id, clock, json, canEdit };
}
