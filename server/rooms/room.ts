/**
 * A room in memory. It holds the ledger and the sockets, and every edit and commit passes through it.
 *
 * 1. An edit comes from a socket (`IncomingEdits`), from an HTTP request (`author`) or from another server
 *    (`receiveEdits`), and is added to the ledger.
 * 2. `announce` has the `Relay` send it to the other sockets, and the `RoomChannel` to the other servers.
 * 3. The `Sealer` stores it with a seal and calls `committed`. The seal is relayed in the same way.
 * 4. After enough edits, the `Compactor` has a checkpoint stored, and the ledger drops old entries.
 */
import { decodeEntry, type EditEntry, isComment, NO_SEAL } from "../../core/protocol.ts";
import { ownerKeyOf, type Person, RoomAuthors } from "../access/authors.ts";
import { onlyComments, type Role } from "../access/tokens.ts";
import type { WorkerMesh } from "../workers/pool.ts";
import type { Authored } from "../workers/worker.ts";
import { RequestError } from "../http/request_error.ts";
import { DamageError } from "../storage/rows.ts";
import type { Commit } from "../storage/storage.ts";
import type { LoadedRoom } from "./load_room.ts";
import type { Counts } from "../sync/shape.ts";
import { finishesWithin, SerialQueue } from "./serial_queue.ts";
import { RateLimiter } from "./rate_limiter.ts";
import type { PlacedEntry } from "./commit.ts";
import { Compactor } from "./compactor.ts";
import { ForkError, Ledger, type PendingEdit } from "./ledger.ts";
import { RoomChannel, type SharedEdit } from "../fanout/room_channel.ts";
import type { RoomSocket } from "./room_socket.ts";
import { RoomPresence } from "./presence.ts";
import { Relay } from "./relay.ts";
import { Sealer } from "./sealer.ts";
import { type SizedEdit, SizeLimit } from "./size_limit.ts";
import type { Services } from "./services.ts";

/** While several authors edit, a seal waits this long before it is relayed, to share a message with the next edit. */
const SEAL_RELAY_DELAY_MS = 15;
const MAX_FORWARDED_AUTHORS = 1000;

export function roomDeleted(): RequestError {
  return new RequestError("room-deleted", "The room was deleted.");
}

export function diverged(): RequestError {
  return new RequestError(
    "diverged",
    "This client holds history that the room does not. Start from a fresh document.",
  );
}

export class Room {
  readonly name: string;
  readonly ledger: Ledger;
  readonly sockets: Set<RoomSocket> = new Set();
  readonly presence: RoomPresence;
  readonly authors: RoomAuthors;
  /** Present if the room is read-only at its last whole state. */
  readonly damage: RequestError | undefined;
  /** The size of its blobs, which counts towards `roomBytes`. */
  blobBytes: number;

  readonly #services: Services;
  readonly #relay: Relay;
  readonly #sealer: Sealer;
  readonly #compactor: Compactor;
  readonly #sizeLimit: SizeLimit;
  readonly #channel: RoomChannel | undefined;
  readonly #commitQueue = new SerialQueue();
  readonly #rateLimiters = new Map<string, RateLimiter>();
  /**
   * Authors whose edits came through a connection with another id, as when a browser sends what an earlier visit
   * left unsaved: the first such index, and that connection's serial.
   */
  readonly #forwarded = new Map<number, { from: number; forwarder: number }>();
  #nextCatchUp: Promise<void> | undefined;
  #nextCommit: PromiseWithResolvers<void> | undefined;
  #unannounced: PendingEdit[] = [];
  /** Why no more edits are taken, while those accepted are being saved. */
  #draining: RequestError | undefined;
  #ending: RequestError | undefined;
  #ended: Promise<void> | undefined;

  constructor(name: string, { ledger, blobBytes, damage }: LoadedRoom, services: Services) {
    this.blobBytes = blobBytes;
    this.damage = damage;
    this.name = name;
    this.ledger = ledger;
    this.#services = services;
    this.presence = new RoomPresence(this.sockets, services.settings.presenceBytes);
    this.authors = new RoomAuthors(name, ledger, services.storage);
    this.#relay = new Relay(ledger, this.sockets, services.settings);
    this.#sizeLimit = new SizeLimit(ledger, services.settings.roomBytes);
    this.#sealer = new Sealer(this, services);
    this.presence.channel = this.#channel = services.fanout &&
      new RoomChannel(this, services.fanout, services);
    this.#compactor = new Compactor(this, this.#sealer, this.#channel, services);
    if (damage) {
      this.#draining = damage;
      this.#compactor.stop();
      this.#sealer.stop();
    }
  }

  get isEnded(): boolean {
    return this.#ending !== undefined;
  }

  /** A server that cannot save must not keep the others from compacting. */
  get isCompacting(): boolean {
    return this.#compactor.isRunning && !this.#sealer.isFailing;
  }

  get isIdle(): boolean {
    return this.sockets.size === 0 && this.ledger.unsealed.length === 0 && !this.#compactor.isBusy;
  }

  join(socket: RoomSocket): void {
    if (this.#ending) throw this.#ending;
    const limit = this.#services.settings.roomConnections;
    if (this.sockets.size >= limit) {
      throw new RequestError("busy", `The room is at its limit of ${limit} connections.`);
    }
    this.sockets.add(socket);
  }

  leave(socket: RoomSocket): void {
    if (this.sockets.delete(socket)) this.presence.leave(socket);
  }

  rateLimiterOf(tokenId: string): RateLimiter {
    let rateLimiter = this.#rateLimiters.get(tokenId);
    if (!rateLimiter) this.#rateLimiters.set(tokenId, rateLimiter = new RateLimiter(this.#services.settings));
    return rateLimiter;
  }

  /**
   * The entry counts for the server's state vector. Forwarded edits are left out, so that their author sends its own
   * copies when it connects. Without tokens, nothing else would show an edit forged under an absent author's id.
   */
  advertisedCounts(): Counts {
    const counts = this.ledger.counts();
    for (const [author, { from }] of this.#forwarded) counts.set(author, from);
    return counts;
  }

  /**
   * Call when a socket has announced its id. Edits that it sent earlier under that id no longer count as forwarded.
   */
  acknowledgeAuthor(socket: RoomSocket): void {
    const id = this.presence.idOf(socket);
    if (id !== undefined && this.#forwarded.get(id)?.forwarder === socket.serial) this.#forwarded.delete(id);
  }

  /** Whether a well-formed edit is one that a commenter may store. */
  isComment(bytes: Uint8Array): boolean {
    return isComment(bytes, ({ author, sequence }) => this.ledger.entry(author, sequence));
  }

  /** Adds an edit that is checked, ready, and its author's next. Follow with {@linkcode announce}. */
  admit(edit: SharedEdit & SizedEdit, rateLimiter?: RateLimiter, source?: RoomSocket): void {
    const requestError = this.#ending ?? this.#draining;
    if (requestError) throw requestError;
    const { roomBytes } = this.#services.settings;
    const refusal = this.#sizeLimit.refusalOf(edit, this.blobBytes, source !== undefined);
    const isFull = this.ledger.bytes + this.blobBytes + edit.bytes.length > roomBytes;
    if (refusal) {
      this.#compactor.consider(true);
      throw refusal;
    }
    rateLimiter?.spend(edit.index === 0);
    if (source && this.presence.idOf(source) !== edit.writer && !this.#forwarded.has(edit.writer)) {
      this.#forwarded.set(edit.writer, { from: edit.index, forwarder: source.serial });
      if (this.#forwarded.size > MAX_FORWARDED_AUTHORS) {
        this.#forwarded.delete(this.#forwarded.keys().next().value!);
      }
    }
    const { writer, index, bytes, op, name } = edit;
    const pending = { writer, index, bytes, op, name, arrived: performance.now(), isRemote: false };
    this.ledger.addEdit(pending);
    this.#unannounced.push(pending);
    if (isFull) this.#compactor.consider(true);
  }

  /** Relays the edits just admitted, and has them sealed. */
  announce(source?: RoomSocket): void {
    if (this.#unannounced.length === 0) return;
    const edits = this.#unannounced;
    this.#unannounced = [];
    this.#relay.announce(source);
    this.#channel?.shareEdits(edits);
    this.#sealer.wake();
  }

  /**
   * Runs a job that edits the mesh in a worker, admits its edits like any peer's, and waits until they are saved.
   * With a `base`, the job sees the mesh as it was at that seal, so its edits merge like those of a peer who was offline.
   */
  async author<T>(
    by: Person & { role?: Role; rateLimiter?: RateLimiter },
    job: (mesh: WorkerMesh) => Promise<Authored<T>>,
    base?: number,
  ): Promise<T> {
    const { meshes, settings, receipts, storage } = this.#services;
    const work = async (mesh: WorkerMesh): Promise<Authored<T>> => {
      if (receipts) await mesh.thread.call("writeAs", [mesh.key, ownerKeyOf(by)]);
      const authored = await job(mesh);
      try {
        for (const edit of authored.edits) {
          if (by.role === "commenter" && !this.isComment(edit.bytes)) throw onlyComments();
          if (receipts && !this.authors.known(edit.writer)) await this.authors.claim(edit.writer, by);
          if (edit.index !== this.ledger.count(edit.writer)) {
            throw new Error("A client has written edits under the Yjs client id of a mesh worker.");
          }
          this.admit({ ...edit, name: by.name }, by.rateLimiter);
        }
      } catch (error) {
        meshes.forget(this.ledger);
        throw error;
      } finally {
        this.announce();
      }
      return authored;
    };
    const { result, edits } =
      await (base === undefined
        ? meshes.run(this.ledger, work)
        : meshes.runOnce(() => Ledger.load(storage, this.name, base), work));
    const last = edits.at(-1);
    if (last && !await this.#until(settings.saveMs, () => this.ledger.savedCount(last.writer) > last.index)) {
      throw new RequestError(
        "not-saved",
        "The edit is in the room but not saved yet, as storage is failing.",
      );
    }
    return result;
  }

  /** Waits for a seal after this one, but no longer than `ms`. Throws once the room has ended. */
  sealAfter(seal: number, ms: number): Promise<boolean> {
    return this.#until(ms, () => this.ledger.head.seal > seal);
  }

  /** Stores a checkpoint now. */
  async compact(): Promise<void> {
    if (await finishesWithin(this.#services.settings.jobMs, this.#compactor.compactNow())) return;
    throw new RequestError("unavailable", "The room's checkpoint could not be stored.");
  }

  refreshPins(): Promise<void> {
    return this.author({ name: "Meshloom" }, ({ thread, key }) => thread.call("refreshPins", [key]));
  }

  /** Saves the edits accepted so far, but waits no longer than `ms`. Later ones are refused with `reason`. */
  drain(ms: number, reason: RequestError): Promise<boolean> {
    this.#draining = reason;
    this.#compactor.stop();
    this.#sealer.hurry();
    return this.#until(ms, () => this.ledger.unsealed.length === 0);
  }

  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return this.#commitQueue.run(async () => {
      if (this.#ending) throw this.#ending;
      try {
        return await work();
      } catch (error) {
        // Its peers come back, to a room that is loaded as far as it is whole.
        if (error instanceof DamageError && error.seal) void this.end(error);
        if (!(error instanceof ForkError)) throw error;
        this.#services.log("warn", "room-forked", { room: this.name, reason: error.message });
        void this.end(diverged());
        throw diverged();
      }
    });
  }

  /** Resolves once the ledger has all that storage had at the call. */
  catchUp(): Promise<void> {
    if (this.#ending) return Promise.reject(this.#ending);
    return this.#nextCatchUp ??= this.exclusively(() => {
      this.#nextCatchUp = undefined;
      return this.loadNewCommits();
    });
  }

  async loadNewCommits(): Promise<void> {
    const { storage } = this.#services;
    const stored = await storage.room(this.name);
    // `Rooms` notices when a damaged room is replaced.
    if (stored && this.damage) return;
    if (stored && this.ledger.head.seal < (stored.prunedBefore ?? 0)) {
      const reloading = new RequestError("unavailable", "The room's history was pruned. Connect again.");
      void this.end(reloading);
      throw reloading;
    }
    if (stored) {
      await this.ledger.loadNewCommits(storage, this.name, stored.seal, () => this.#announceCommits());
    }
    if (this.ledger.head.hash === (stored?.hash ?? NO_SEAL)) return;
    if (stored) throw new ForkError("storage has another last seal");
    void this.end(roomDeleted());
    throw roomDeleted();
  }

  committed(commit: Commit, entries: PlacedEntry[], hasSeveralAuthors: boolean): void {
    this.ledger.addCommit(commit, entries);
    this.#channel?.shareCommit(commit);
    this.#announceCommits(hasSeveralAuthors ? SEAL_RELAY_DELAY_MS : 0);
    this.#compactor.consider();
  }

  receiveCommit(commit: Commit): Promise<void> {
    return this.exclusively(async () => {
      const { head } = this.ledger;
      if (commit.seal <= head.seal) return;
      // The parent hash shows that a commit continues this ledger. Seal 1 has no parent, and could belong to an
      // earlier room of this name, so it is read from storage.
      if (commit.parent !== head.hash || commit.seal === 1) return await this.loadNewCommits();
      this.ledger.addCommit(commit);
      this.#announceCommits();
    });
  }

  /** Takes another server's edits. Any that are not ready here come again with their seal. */
  async receiveEdits(edits: SharedEdit[]): Promise<void> {
    // The commit that they build on may still be in the queue, so try again behind it.
    if (!this.#takeRemote(edits)) await this.#commitQueue.run(() => this.#takeRemote(edits));
  }

  /** Closes every connection and stops all work. Resolves once no write is in flight. */
  end(reason: RequestError): Promise<void> {
    if (this.#ended) return this.#ended;
    this.#ending = reason;
    this.#sealer.stop();
    this.#relay.flush();
    for (const socket of this.sockets) socket.close(reason);
    this.presence.flush();
    this.#services.meshes.retire(this.ledger);
    this.#nextCommit?.resolve();
    return this.#ended = Promise.all([this.#channel?.close(), this.#commitQueue.run(() => {})]).then(
      () => {},
    );
  }

  #takeRemote(edits: SharedEdit[]): boolean {
    const { ledger } = this;
    let tookAll = true;
    for (const edit of edits) {
      const count = ledger.count(edit.writer);
      if (edit.index < count || this.#ending || this.#draining) continue;
      const { base, seen } = decodeEntry(edit.bytes) as EditEntry;
      const isReady = edit.index === count && base <= ledger.head.edits &&
        seen.every(({ author, count }) => ledger.count(author) >= count);
      if (isReady) ledger.addEdit({ ...edit, arrived: performance.now(), isRemote: true });
      else tookAll = false;
    }
    if (!this.#ending) this.#relay.announce();
    this.#sealer.wake();
    return tookAll;
  }

  #announceCommits(delayMs: number = 0): void {
    if (!this.#ending) this.#relay.announce(undefined, delayMs);
    this.#nextCommit?.resolve();
    this.#nextCommit = undefined;
  }

  async #until(ms: number, isDone: () => boolean): Promise<boolean> {
    const deadline = performance.now() + ms;
    while (!isDone()) {
      if (this.#ending) throw this.#ending;
      this.#nextCommit ??= Promise.withResolvers();
      if (!await finishesWithin(deadline - performance.now(), this.#nextCommit.promise)) return false;
    }
    return true;
  }
}
