/**
 * Who is in a room, by the Yjs awareness protocol.
 *
 * 1. A connection owns the first Yjs client id that it announces, which is also the id under which it writes edits.
 *    Stock clients echo everybody's presence, so other ids are ignored, not refused.
 * 2. If that id is in use, its owner is probed, and closed unless it answers. So a client that reconnects gets its
 *    id back from its own dead socket.
 * 3. With tokens, the `name` in a presence is replaced by the token's.
 * 4. Changes are batched, and sent to every socket in the room and to the other servers.
 */
import { RequestError } from "../http/request_error.ts";
import { malformed } from "../sync/guard.ts";
import { presenceMessage, type PresenceState, QUERY_MESSAGE } from "../sync/messages.ts";
import type { RoomSocket } from "./room_socket.ts";

const ABSENT = new TextEncoder().encode("null");
const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const GAP_MS = 30;
const MAX_DEPARTURES = 1000;
const MAX_NAME_LENGTH = 200;
/** What the vouched name may add to a presence. */
const NAME_FIELD_BYTES = 4 * MAX_NAME_LENGTH;

/** A presence as servers tell each other of it. */
export interface SharedState extends PresenceState {
  canEdit: boolean;
}

/** How presence reaches the other servers. */
export interface PresenceChannel {
  share(states: SharedState[]): void;
  /** Has the server that holds this id probe its peer. */
  probe(id: number): void;
  /** Has the server that holds this id ask its peer for a newer clock. */
  renew(id: number): void;
}

interface Member extends SharedState {
  /** A peer here, or the id of the server that has the peer. */
  owner: RoomSocket | string;
}

function isAbsent(json: Uint8Array): boolean {
  return json.length === ABSENT.length && json.every((byte, i) => byte === ABSENT[i]);
}

/** Rejects a huge jump in an awareness clock, which would leave the id's next owner no room to count on. */
function isPlausible(clock: number, last: number): boolean {
  return clock <= Math.max(2 ** 32, last + 2 ** 16);
}

function checkSize(json: Uint8Array, maxBytes: number): Uint8Array {
  if (json.length <= maxBytes) return json;
  throw new RequestError("too-large", `The presence has ${json.length} bytes, and the limit is ${maxBytes}.`);
}

/**
 * Checks that a presence is a JSON object, since every peer will parse it. Gives a copy to pass on, which has the
 * vouched name if there is one, and its `name`, cleaned for storage.
 */
function readState(
  json: Uint8Array,
  maxBytes: number,
  vouchedName?: string,
): { json: Uint8Array; name: string } {
  checkSize(json, maxBytes);
  let state: unknown;
  try {
    state = JSON.parse(UTF8.decode(json));
  } catch {
    throw malformed("the presence is not JSON");
  }
  if (typeof state !== "object" || Array.isArray(state)) throw malformed("the presence is not an object");
  const name = (state as { name?: unknown } | null)?.name;
  if (state === null || vouchedName === undefined || name === vouchedName) {
    const text = typeof name === "string" ? name : "";
    return { json: json.slice(), name: text.slice(0, MAX_NAME_LENGTH).replace(/[\p{Cc}\p{Cs}]/gu, " ") };
  }
  let vouched: string;
  try {
    vouched = JSON.stringify({ ...state, name: vouchedName });
  } catch {
    throw malformed("the presence is nested too deeply");
  }
  return {
    json: checkSize(new TextEncoder().encode(vouched), maxBytes + NAME_FIELD_BYTES),
    name: vouchedName,
  };
}

export class RoomPresence {
  channel: PresenceChannel | undefined;

  readonly #sockets: ReadonlySet<RoomSocket>;
  readonly #maxBytes: number;
  readonly #members = new Map<number, Member>();
  readonly #memberOf = new Map<RoomSocket, Member>();
  readonly #names = new WeakMap<RoomSocket, string>();
  /** The last clocks of ids that have left. */
  readonly #departed = new Map<number, number>();
  readonly #changed = new Map<number, Member>();
  #flushed = -Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(sockets: ReadonlySet<RoomSocket>, maxBytes: number) {
    this.#sockets = sockets;
    this.#maxBytes = maxBytes;
  }

  /** How many peers other servers have in this room. */
  get remoteCount(): number {
    return this.#members.size - this.#memberOf.size;
  }

  idOf(socket: RoomSocket): number | undefined {
    return this.#memberOf.get(socket)?.id;
  }

  nameOf(socket: RoomSocket): string {
    return this.#names.get(socket) ?? "";
  }

  /** Whether some other connection writes under this id. */
  isTakenFrom(socket: RoomSocket, id: number): boolean {
    const member = this.#members.get(id);
    return member !== undefined && member.canEdit && member.owner !== socket;
  }

  /** Somebody else wants this id: perhaps its owner, back on a new connection while the old one lingers. */
  contest(id: number): void {
    const owner = this.#members.get(id)?.owner;
    if (typeof owner === "string") this.channel?.probe(id);
    else owner?.probe();
  }

  probeLocal(id: number): void {
    if (typeof this.#members.get(id)?.owner === "object") this.contest(id);
  }

  /** Has a local client send its presence with a higher clock. Awareness does that when told that it has left. */
  renewLocal(id: number): void {
    const member = this.#members.get(id);
    if (typeof member?.owner === "object") this.#send([{ ...member, json: ABSENT }], [member.owner]);
  }

  localStates(): SharedState[] {
    return [...this.#memberOf.values()].map(sharedOf);
  }

  show(socket: RoomSocket): void {
    const present = [...this.#members.values()].filter(({ json }) => !isAbsent(json));
    this.#send(present, [socket]);
  }

  /** The state by which a socket that has no id yet would take one that is free. */
  newcomerIn(socket: RoomSocket, states: readonly PresenceState[]): PresenceState | undefined {
    const first = this.#memberOf.has(socket) ? undefined : this.#firstIn(states);
    return first && !this.#members.has(first.id) ? first : undefined;
  }

  receive(socket: RoomSocket, states: readonly PresenceState[]): void {
    if (!this.#memberOf.has(socket)) {
      const first = this.#firstIn(states);
      return first && this.#claim(socket, first);
    }
    const member = this.#memberOf.get(socket)!;
    const state = states.findLast(({ id, clock }) => id === member.id && isPlausible(clock, member.clock));
    if (!state || state.clock < member.clock || (state.clock === member.clock && !isAbsent(state.json))) {
      return;
    }
    const { json, name } = readState(state.json, this.#maxBytes, socket.vouchedName);
    this.#names.set(socket, name || this.nameOf(socket));
    this.#change(Object.assign(member, { clock: state.clock, json }));
  }

  leave(socket: RoomSocket): void {
    const member = this.#memberOf.get(socket);
    this.#memberOf.delete(socket);
    if (member) this.#remove(member);
  }

  receiveRemote(server: string, states: readonly SharedState[]): void {
    for (const state of states) {
      const member = this.#members.get(state.id);
      if (typeof member?.owner === "object") continue;
      if (isAbsent(state.json)) {
        if (member?.owner === server) this.#remove(Object.assign(member, { clock: state.clock }));
      } else if (!member || state.clock > member.clock) {
        // Its server was silent for a while, so clients here were told that it left. They need a higher clock.
        if (state.clock <= (this.#departed.get(state.id) ?? -1)) this.channel?.renew(state.id);
        this.#add({ ...state, owner: server });
      }
    }
  }

  /** Removes a server's peers, but for those in `ids`. Says whether all of those are known here. */
  keepRemote(server: string, ids: readonly number[]): boolean {
    const kept = new Set(ids);
    for (const member of this.#members.values()) {
      if (member.owner === server && !kept.has(member.id)) this.#remove(member);
    }
    return ids.every((id) => this.#members.has(id));
  }

  /** The ids that other servers should show. */
  localIds(): number[] {
    return [...this.#memberOf.values()].filter(({ json }) => !isAbsent(json)).map(({ id }) => id);
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#flushed = performance.now();
    const members = [...this.#changed.values()];
    this.#changed.clear();
    // The sender gets it too: y-websocket drops a connection that is silent for 30 seconds.
    this.#send(members, this.#sockets);
    const local = members.filter(({ owner }) => typeof owner === "object");
    if (local.length > 0) this.channel?.share(local.map(sharedOf));
  }

  #firstIn(states: readonly PresenceState[]): PresenceState | undefined {
    return states.find(({ id, clock, json }) =>
      !isAbsent(json) && isPlausible(clock, this.#departed.get(id) ?? 0)
    );
  }

  #claim(socket: RoomSocket, { id, clock, json: sent }: PresenceState): void {
    const { json, name } = readState(sent, this.#maxBytes, socket.vouchedName);
    this.#names.set(socket, name);
    if (this.#members.has(id)) return this.contest(id);
    const departedAt = this.#departed.get(id);
    if (departedAt !== undefined && clock <= departedAt) {
      // Either an echo of a peer that left, or that peer returning with a clock that the others would ignore.
      // Answer that the id has left: only its real owner reacts, by sending a higher clock.
      return this.#send([{ id, clock: departedAt, json: ABSENT }], [socket]);
    }
    const member = { id, clock, json, canEdit: socket.canEdit, owner: socket };
    this.#memberOf.set(socket, member);
    this.#add(member);
  }

  #add(member: Member): void {
    this.#members.set(member.id, member);
    this.#departed.delete(member.id);
    this.#change(member);
  }

  #remove(member: Member): void {
    this.#members.delete(member.id);
    this.#departed.set(member.id, member.clock);
    if (this.#departed.size > MAX_DEPARTURES) {
      this.#departed.delete(this.#departed.keys().next().value!);
    }
    this.#change({ ...member, json: ABSENT });
    // A socket that has no id yet may have been waiting for this one, so ask it to announce itself again.
    for (const socket of this.#sockets) {
      if (this.#names.has(socket) && !this.#memberOf.has(socket)) socket.sendQueue.offer(QUERY_MESSAGE);
    }
  }

  #change(member: Member): void {
    this.#changed.set(member.id, member);
    this.#timer ??= setTimeout(() => this.flush(), Math.max(0, this.#flushed + GAP_MS - performance.now()));
  }

  /** Splits the states into messages of about `maxBytes`, so that a crowded room cannot exceed the frame limit. */
  #send(states: readonly PresenceState[], sockets: Iterable<RoomSocket>): void {
    for (let start = 0, end = 0; start < states.length; start = end) {
      for (let bytes = 0; end < states.length && bytes < this.#maxBytes; end++) {
        bytes += states[end].json.length;
      }
      const message = presenceMessage(states.slice(start, end));
      for (const socket of sockets) socket.sendQueue.offer(message);
    }
  }
}

function sharedOf({ id, clock, json, canEdit }: Member): SharedState {
  return { id, clock, json, canEdit };
}
