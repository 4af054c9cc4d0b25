/** The rooms in memory: loaded on demand, unloaded when idle. */
import { RequestError } from "../http/request_error.ts";
import { finishesWithin } from "./serial_queue.ts";
import { RemotePeerCounts } from "../fanout/remote_peer_counts.ts";
import { Ledger } from "./ledger.ts";
import { announceChange } from "../fanout/room_channel.ts";
import { Room, roomDeleted } from "./room.ts";
import type { Services } from "./services.ts";

/** How long a server that is stopping waits for storage. */
const DRAIN_MS = 5000;

interface Slot {
  loading: Promise<Room>;
  room?: Room;
  users: number;
  lastBusy: number;
}

export function shuttingDown(): RequestError {
  return new RequestError("unavailable", "The server is shutting down.");
}

export function noSuchRoom(name: string): RequestError {
  return new RequestError(
    "room-not-found",
    `There is no room "${name}". A room comes to exist with its first edit.`,
  );
}

export class Rooms {
  isClosing = false;

  readonly #services: Services;
  readonly #slots = new Map<string, Slot>();
  readonly #deletions = new Map<string, Promise<boolean>>();
  readonly #timer: ReturnType<typeof setInterval>;
  readonly #remotePeerCounts: RemotePeerCounts | undefined;

  constructor(services: Services) {
    this.#services = services;
    this.#timer = setInterval(() => this.#unloadIdle(), Math.min(1000, services.settings.idleMs));
    this.#remotePeerCounts = services.fanout &&
      new RemotePeerCounts(services.fanout, () => this.open.map(({ name, sockets }) => [name, sockets.size]));
  }

  get open(): Room[] {
    return [...this.#slots.values()].flatMap(({ room }) => room && !room.isEnded ? [room] : []);
  }

  /** The room's connections here, and the peers that other servers tell of. */
  peersIn(name: string): number {
    const room = this.#slots.get(name)?.room;
    return room ? room.sockets.size + room.presence.remoteCount : 0;
  }

  /** As {@linkcode peersIn}, for the rooms in a token's scope, whether or not they are open here. */
  async countPeers(scope: string): Promise<(name: string) => number> {
    const elsewhere = await this.#remotePeerCounts?.count(scope);
    return (name) =>
      Math.max(
        this.peersIn(name),
        (this.#slots.get(name)?.room?.sockets.size ?? 0) + (elsewhere?.get(name) ?? 0),
      );
  }

  /** Gives `work` the room, empty if it does not exist, and keeps it loaded meanwhile. */
  async use<T>(name: string, work: (room: Room) => T | Promise<T>): Promise<T> {
    while (this.#deletions.has(name)) await Promise.allSettled([this.#deletions.get(name)]);
    if (this.isClosing) throw shuttingDown();
    let slot = this.#slots.get(name);
    if (!slot || slot.room?.isEnded) slot = this.#load(name);
    slot.users++;
    try {
      return await work(await slot.loading);
    } finally {
      slot.users--;
      slot.lastBusy = performance.now();
    }
  }

  /** As {@linkcode use}, with everything that any server has saved so far. */
  async useCurrent<T>(name: string, work: (room: Room) => T | Promise<T>): Promise<T> {
    // Catching up ends a room that another server has deleted, and the second call then loads what is there now.
    await this.use(name, (room) => room.catchUp().catch((error) => room.isEnded || Promise.reject(error)));
    return await this.use(name, work);
  }

  async delete(name: string): Promise<boolean> {
    while (this.#deletions.has(name)) await Promise.allSettled([this.#deletions.get(name)]);
    const deletion = this.#delete(name).finally(() => this.#deletions.delete(name));
    this.#deletions.set(name, deletion);
    return await deletion;
  }

  async copy(from: string, to: string): Promise<void> {
    const { storage, fanout } = this.#services;
    const result = await storage.copyRoom(from, to);
    if (result === "missing") throw noSuchRoom(from);
    if (result === "exists") throw new RequestError("room-exists", `There is a room "${to}" already.`);
    // Somebody may be waiting in the empty room.
    if (fanout) announceChange(fanout, to);
    if (this.#slots.has(to)) await this.useCurrent(to, () => {});
  }

  /** Saves what can be saved, then ends every room. Gives the number of edits that stayed unsaved. */
  async close(): Promise<number> {
    this.isClosing = true;
    clearInterval(this.#timer);
    await finishesWithin(
      DRAIN_MS,
      Promise.allSettled([...this.#slots.values()].map(({ loading }) => loading)),
    );
    const rooms = this.open;
    await Promise.allSettled(rooms.map((room) => room.drain(DRAIN_MS, shuttingDown())));
    await finishesWithin(DRAIN_MS, Promise.all(rooms.map((room) => room.end(shuttingDown()))));
    await this.#remotePeerCounts?.close();
    // Another server's edits are still that server's to save.
    return rooms.flatMap(({ ledger }) => ledger.unsealed).filter(({ isRemote }) => !isRemote).length;
  }

  #load(name: string): Slot {
    const { storage, log } = this.#services;
    const read = async (): Promise<Room> => {
      try {
        const stored = await storage.room(name);
        const ledger = stored ? await Ledger.load(storage, name, stored.seal) : new Ledger();
        log("debug", "room-loaded", { room: name, seal: ledger.head.seal });
        return slot.room = new Room(name, ledger, this.#services);
      } catch (error) {
        if (this.#slots.get(name) === slot) this.#slots.delete(name);
        throw error;
      }
    };
    const slot: Slot = { loading: Promise.resolve().then(read), users: 0, lastBusy: performance.now() };
    this.#slots.set(name, slot);
    return slot;
  }

  async #delete(name: string): Promise<boolean> {
    const { storage, fanout } = this.#services;
    const room = await this.#slots.get(name)?.loading.catch(() => undefined);
    const remove = async (): Promise<boolean> => {
      const existed = await storage.deleteRoom(name);
      if (existed) void room?.end(roomDeleted());
      return existed;
    };
    const existed = await (room && !room.isEnded ? room.exclusively(remove) : remove());
    if (existed && fanout) announceChange(fanout, name);
    return existed;
  }

  #unloadIdle(): void {
    const now = performance.now();
    for (const [name, slot] of this.#slots) {
      const { room } = slot;
      if (!room || slot.users > 0 || !(room.isIdle || room.isEnded)) slot.lastBusy = now;
      else if (now - slot.lastBusy >= this.#services.settings.idleMs) {
        this.#slots.delete(name);
        void room.end(new RequestError("unavailable", "The room was unloaded."));
        this.#services.log("debug", "room-unloaded", { room: name });
      }
    }
  }
}
