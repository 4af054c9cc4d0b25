/**
 * Keeps a room in step with the same room on other servers, through the fan-out. Any message may be lost: storage is
 * the source of truth, and messages only make changes arrive sooner.
 *
 * 1. On opening, subscribe to the room's channel, send `hello`, and catch up from storage.
 * 2. Publish accepted edits, stored commits and presence as they happen. For a large commit, publish only `look`,
 *    which has the others read it from storage.
 * 3. Every second, publish a heartbeat (`beat`) with the last seal and the ids of the local peers. A server that
 *    sees a later seal than its own catches up from storage.
 * 4. Drop the peers of a server whose heartbeats have stopped, and poll storage now and then in any case.
 */
import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { RequestError } from "../http/request_error.ts";
import type { Commit } from "../storage/storage.ts";
import type { Fanout } from "./fanout.ts";
import { type PendingEdit, sizeOf } from "../rooms/ledger.ts";
import type { PresenceChannel, RoomPresence, SharedState } from "../rooms/presence.ts";
import type { Services } from "../rooms/services.ts";

const HEARTBEAT_MS = 1000;
/** A server that has been silent for so long is taken for dead, and its peers for gone. */
const SILENCE_MS = 3000;
/** While the fan-out works, storage is still asked this often, in case a server died between commit and message. */
const HEARTBEATS_PER_POLL = 5;
/** Anything larger is read from storage. */
const MAX_SHARED_BYTES = 256 * 1024;

export type SharedEdit = Omit<PendingEdit, "arrived" | "isRemote">;

type ChannelMessage =
  | { kind: "edits"; edits: SharedEdit[] }
  | { kind: "commit"; commit: Commit }
  | { kind: "presence"; states: SharedState[] }
  | { kind: "beat"; seal: number; ids: number[]; isCompacting: boolean }
  | { kind: "probe" | "renew"; id: number }
  /** Asks for everybody's presence and last seal. */
  | { kind: "hello" }
  /** Says that storage has changed. */
  | { kind: "look" };

/** What a channel needs of its room. */
export interface ChannelRoom {
  readonly name: string;
  readonly ledger: { readonly head: { seal: number } };
  readonly presence: RoomPresence;
  readonly isCompacting: boolean;
  catchUp(): Promise<void>;
  receiveCommit(commit: Commit): Promise<void>;
  receiveEdits(edits: SharedEdit[]): Promise<void>;
}

function publish(fanout: Fanout, room: string, server: string, message: ChannelMessage): void {
  const payload = { server, ...message } as encoding.AnyEncodable;
  fanout.publish(room, encoding.encode((encoder) => encoding.writeAny(encoder, payload)));
}

/** Has every server that holds the room look at it in storage. */
export function announceChange(fanout: Fanout, room: string): void {
  publish(fanout, room, "", { kind: "look" });
}

export class RoomChannel implements PresenceChannel {
  readonly #room: ChannelRoom;
  readonly #fanout: Fanout;
  readonly #services: Services;
  readonly #id = crypto.randomUUID().slice(0, 13);
  readonly #lastHeard = new Map<string, number>();
  /** The servers whose last heartbeat said that they are compacting. */
  readonly #compacting = new Set<string>();
  readonly #timer = setInterval(() => this.#heartbeat(), HEARTBEAT_MS);
  readonly #subscription: Promise<() => void>;
  #heartbeats = 0;
  #isClosed = false;

  constructor(room: ChannelRoom, fanout: Fanout, services: Services) {
    this.#room = room;
    this.#fanout = fanout;
    this.#services = services;
    this.#subscription = fanout.subscribe(
      room.name,
      (bytes) => this.#attempt(() => this.#receive(bytes)),
    );
    this.#attempt(async () => {
      await this.#subscription;
      this.#publish({ kind: "hello" });
      await room.catchUp();
    });
  }

  get isCompactedElsewhere(): boolean {
    return this.#compacting.size > 0;
  }

  /** Of servers that have started to compact together, the one with the lowest id goes on. */
  get mustYieldCompaction(): boolean {
    return [...this.#compacting].some((server) => server < this.#id);
  }

  /** Sends a heartbeat now. */
  shareState(): void {
    const { ledger, presence, isCompacting } = this.#room;
    this.#publish({ kind: "beat", seal: ledger.head.seal, ids: presence.localIds(), isCompacting });
  }

  share(states: SharedState[]): void {
    this.#publish({ kind: "presence", states });
  }

  probe(id: number): void {
    this.#publish({ kind: "probe", id });
  }

  renew(id: number): void {
    this.#publish({ kind: "renew", id });
  }

  shareEdits(pending: readonly PendingEdit[]): void {
    if (sizeOf(pending) > MAX_SHARED_BYTES) return;
    const edits = pending.map(({ writer, index, bytes, op, name }) => ({ writer, index, bytes, op, name }));
    this.#publish({ kind: "edits", edits });
  }

  shareCommit(commit: Commit): void {
    this.#publish(commit.entries.length > MAX_SHARED_BYTES ? { kind: "look" } : { kind: "commit", commit });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#timer);
    (await this.#subscription)();
  }

  #publish(message: ChannelMessage): void {
    // Alone in a room, a server sends only what lets another find it.
    const isWanted = this.#lastHeard.size > 0 || message.kind === "beat" || message.kind === "hello";
    if (isWanted && !this.#isClosed) publish(this.#fanout, this.#room.name, this.#id, message);
  }

  #attempt(work: () => Promise<void> | void): void {
    Promise.try(work).catch((error) => {
      // These are logged elsewhere: an outage by the storage, and the end of a room by the room.
      if (this.#isClosed || error instanceof RequestError) return;
      this.#services.log("warn", "catch-up-failed", { room: this.#room.name, error });
    });
  }

  #receive(bytes: Uint8Array): Promise<void> | void {
    // A copy, since the ledger keeps views of it, and a plain one, since a Buffer's `slice` does not copy.
    const message: ChannelMessage & { server: string } = decoding.readAny(
      decoding.createDecoder(new Uint8Array(bytes)),
    );
    if (message.server === this.#id || this.#isClosed) return;
    const room = this.#room;
    const isNew = !this.#lastHeard.has(message.server);
    this.#lastHeard.set(message.server, performance.now());
    if (isNew || message.kind === "hello") {
      this.share(room.presence.localStates());
      this.shareState();
    }
    switch (message.kind) {
      case "edits":
        return room.receiveEdits(message.edits);
      case "commit":
        return room.receiveCommit(message.commit);
      case "presence":
        return room.presence.receiveRemote(message.server, message.states);
      case "probe":
        return room.presence.probeLocal(message.id);
      case "renew":
        return room.presence.renewLocal(message.id);
      case "look":
        return room.catchUp();
      case "beat":
        if (message.isCompacting) this.#compacting.add(message.server);
        else this.#compacting.delete(message.server);
        if (!room.presence.keepRemote(message.server, message.ids)) this.#publish({ kind: "hello" });
        if (message.seal > room.ledger.head.seal) return room.catchUp();
    }
  }

  #heartbeat(): void {
    this.shareState();
    for (const [server, heard] of this.#lastHeard) {
      if (performance.now() - heard < SILENCE_MS) continue;
      this.#lastHeard.delete(server);
      this.#compacting.delete(server);
      this.#room.presence.keepRemote(server, []);
    }
    if (++this.#heartbeats % HEARTBEATS_PER_POLL === 0 || !this.#fanout.connected) {
      this.#attempt(() => this.#room.catchUp());
    }
  }
}
