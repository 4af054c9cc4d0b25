/** The rooms in memory: loaded on demand, unloaded when idle. */
import { RequestError } from "../http/request_error.ts";
import { finishesWithin, SerialQueue } from "./serial_queue.ts";
import { RemotePeerCounts } from "../fanout/remote_peer_counts.ts";
import { loadRoom } from "./load_room.ts";
import { replaceRoom, roomExists } from "../storage/restore_room.ts";
import { sha256 } from "../storage/rows.ts";
import type { BlobRecord, RoomRecord } from "../storage/storage.ts";
import { announceChange } from "../fanout/room_channel.ts";
import { Room, roomDeleted } from "./room.ts";
import type { Services } from "./services.ts";

/** How long a server that is stopping waits for storage. */
const DRAIN_MS = 5000;

interface Slot {
  loading: Promise<Room>;
  room?: Room;
  /** That of the stored room, when it was loaded. */
  serial?: number;
  users: number;
  lastBusy: number;
}

export function shuttingDown(): RequestError {
  return new RequestError("unavailable", "The server is shutting down.");
}

/** Clients come back, and those whose history is not the new room's are told so then. */
function roomReplaced(): RequestError {
  return new RequestError("unavailable", "The room was replaced.");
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
  /** The names whose room is being deleted or replaced. */
  readonly #removals = new Map<string, Promise<boolean>>();
  /** What was wrong with a room when it was last loaded. */
  readonly #damage = new Map<string, { serial: number | undefined; message: string }>();
  readonly #blobQueue = new SerialQueue();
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

  /** Says why a room is read-only, if this server has found it damaged. */
  damageOf({ name, serial }: RoomRecord): string | undefined {
    const damage = this.#damage.get(name);
    return damage?.serial === serial ? damage.message : undefined;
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
    while (this.#removals.has(name)) await Promise.allSettled([this.#removals.get(name)]);
    if (this.#slots.get(name)?.room?.damage) await this.#endIfReplaced(name);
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

  /** Moves a room to the trash, or with `purge` deletes it for good. False if there is no such room. */
  async delete(name: string, { by, purge = false }: { by: string; purge?: boolean }): Promise<boolean> {
    const { storage } = this.#services;
    let key: string | undefined;
    await this.#remove(name, roomDeleted(), async () => {
      key = await storage.trashRoom({ name, time: Date.now(), by });
      return key !== undefined;
    });
    if (key && purge && await storage.deleteRoom(key)) await storage.reclaim();
    return key !== undefined;
  }

  async copy(from: string, to: string): Promise<void> {
    const result = await this.#services.storage.copyRoom(from, to);
    if (result === "missing") throw noSuchRoom(from);
    if (result === "exists") throw roomExists(to);
    await this.#announceArrival(to);
  }

  /** Gives a trashed or staged room a name that is free. False if there is no room with that key. */
  async place(key: string, name: string): Promise<boolean> {
    const result = await this.#services.storage.placeRoom(key, name);
    if (result === "exists") throw roomExists(name);
    if (result === "placed") await this.#announceArrival(name);
    return result === "placed";
  }

  /** As {@linkcode place}, but a room that has the name goes to the trash. */
  async replace(key: string, name: string, by: string): Promise<void> {
    await this.#remove(
      name,
      roomReplaced(),
      () => replaceRoom(this.#services.storage, key, name, by).then(() => true),
    );
  }

  /** Stores a blob, unless that would take the room over its limit. One at a time, so that they cannot do so together. */
  saveBlob(name: string, bytes: Uint8Array): Promise<BlobRecord> {
    const { storage, settings: { roomBytes } } = this.#services;
    const hash = sha256(bytes);
    return this.useCurrent(name, (room) =>
      this.#blobQueue.run(async () => {
        if (room.damage) throw room.damage;
        const blobs = await storage.blobs(name);
        const isNew = !blobs.some((blob) => blob.hash === hash);
        const blobBytes = blobs.reduce((sum, { size }) => sum + size, isNew ? bytes.length : 0);
        if (isNew && room.ledger.bytes + blobBytes > roomBytes) {
          throw new RequestError(
            "room-full",
            `The file would take the room over its limit of ${roomBytes} bytes.`,
          );
        }
        const record = await storage.saveBlob(name, bytes);
        room.blobBytes = blobBytes;
        return record;
      }));
  }

  /** Deletes a blob for good, which makes space in the room. False if there is no such blob. */
  deleteBlob(name: string, hash: string): Promise<boolean> {
    return this.useCurrent(name, (room) =>
      this.#blobQueue.run(async () => {
        const wasThere = await this.#services.storage.deleteBlob(name, hash);
        await this.#countBlobs(room);
        return wasThere;
      }));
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
    const { storage, log, metrics } = this.#services;
    const read = async (): Promise<Room> => {
      try {
        const loaded = await loadRoom(storage, name);
        const { ledger, serial, damage } = loaded;
        log("debug", "room-loaded", { room: name, seal: ledger.head.seal });
        if (!damage) this.#damage.delete(name);
        else if (this.#damage.get(name)?.message !== damage.message) {
          log("error", "room-damaged", { room: name, reason: damage.message });
          metrics.damage.inc();
        }
        if (damage) this.#damage.set(name, { serial, message: damage.message });
        slot.serial = serial;
        return slot.room = new Room(name, loaded, this.#services);
      } catch (error) {
        if (this.#slots.get(name) === slot) this.#slots.delete(name);
        throw error;
      }
    };
    const slot: Slot = { loading: Promise.resolve().then(read), users: 0, lastBusy: performance.now() };
    this.#slots.set(name, slot);
    return slot;
  }

  /** Runs `change` while nobody uses the name. If that says that the room is gone, its connections end with `reason`. */
  async #remove(name: string, reason: RequestError, change: () => Promise<boolean>): Promise<void> {
    while (this.#removals.has(name)) await Promise.allSettled([this.#removals.get(name)]);
    const remove = async (): Promise<boolean> => {
      const room = await this.#slots.get(name)?.loading.catch(() => undefined);
      const changeAndEnd = async (): Promise<boolean> => {
        const isGone = await change();
        if (isGone) void room?.end(reason);
        return isGone;
      };
      return await (room && !room.isEnded ? room.exclusively(changeAndEnd) : changeAndEnd());
    };
    const removal = remove().finally(() => this.#removals.delete(name));
    this.#removals.set(name, removal);
    if (await removal && this.#services.fanout) announceChange(this.#services.fanout, name);
  }

  /** Somebody may be waiting in the empty room. */
  async #announceArrival(name: string): Promise<void> {
    const { fanout } = this.#services;
    if (fanout) announceChange(fanout, name);
    const waiting = this.#slots.get(name)?.room;
    if (!waiting || waiting.isEnded) return;
    await this.useCurrent(name, (room) => this.#countBlobs(room));
  }

  async #countBlobs(room: Room): Promise<void> {
    room.blobBytes = (await this.#services.storage.blobs(room.name)).reduce((sum, { size }) => sum + size, 0);
  }

  /** A damaged room follows no commits, so it is ended and loaded again once a backup or an archive has replaced it. */
  async #endIfReplaced(name: string): Promise<void> {
    const { room, serial } = this.#slots.get(name)!;
    const stored = await this.#services.storage.room(name);
    if (stored?.serial !== serial) void room!.end(stored ? roomReplaced() : roomDeleted());
  }

  #unloadIdle(): void {
    const now = performance.now();
    for (const [name, slot] of this.#slots) {
      const { room } = slot;
      if (room?.damage && !room.isEnded) this.#endIfReplaced(name).catch(() => {/* It is asked again. */});
      if (!room || slot.users > 0 || !(room.isIdle || room.isEnded)) slot.lastBusy = now;
      else if (now - slot.lastBusy >= this.#services.settings.idleMs) {
        this.#slots.delete(name);
        void room.end(new RequestError("unavailable", "The room was unloaded."));
        this.#services.log("debug", "room-unloaded", { room: name });
      }
    }
  }
}
