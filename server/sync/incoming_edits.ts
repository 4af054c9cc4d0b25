/**
 * Moves the edits that one connection sends into its room, in causal order.
 *
 * 1. `checkHistory` compares the client's state vector with the ledger. A client that holds seals which storage
 *    lacks, as after a restore from backup, is rejected. No edit is admitted before this has passed.
 * 2. `take` drops the edits that the room has already, and has the guard decode the rest, in a worker if they are
 *    large.
 * 3. Each new edit is held here, where no other peer sees it, until it is ready: it is its author's next, the ledger
 *    has every edit that its author had seen, no other connection uses its author's id, and `Authorship` allows it.
 *    Somebody else's edit without a receipt is never admitted from here: it waits until its author has brought it.
 * 4. Ready edits are admitted to the room, which relays and seals them.
 * 5. While any are held, a timer tries again, and twice asks the client and storage for what is missing. If too much
 *    is held, or nothing is admitted for `holdMs`, the connection is closed with the reason.
 */
import type { EditEntry } from "../../core/protocol.ts";
import { onlyComments } from "../access/tokens.ts";
import { RequestError } from "../http/request_error.ts";
import type { RateLimiter } from "../rooms/rate_limiter.ts";
import type { PlacedEntry } from "../rooms/commit.ts";
import { sizeOf } from "../rooms/ledger.ts";
import type { RoomSocket } from "../rooms/room_socket.ts";
import { diverged, type Room } from "../rooms/room.ts";
import type { Services } from "../rooms/services.ts";
import type { Authorship } from "./authorship.ts";
import { type ClientUpdate, readEdit, readOperation } from "./guard.ts";
import { deniedMessage, syncMessage } from "./messages.ts";
import { type Counts, encodeStateVector, isSealer } from "./shape.ts";

/** More than this is checked in a worker. */
const INLINE_BYTES = 128 * 1024;
/** What holding one edit takes beyond its bytes, roughly. */
const HELD_OVERHEAD = 64;
const MAX_HELD_AUTHORS = 10_000;
const RETRY_MS = 25;
const FIRST_REQUEST_DELAY_MS = 250;

interface HeldEdit extends PlacedEntry {
  edit: EditEntry;
  op: string;
  /** How many items of `edit.seen` are known to be in the ledger, so that a retry goes on from there. */
  seenChecked: number;
}

interface HeldAuthor {
  edits: Map<number, HeldEdit>;
  /** Nothing below this index is held. */
  from: number;
  /** The edit at `from` was found to be somebody else's. */
  awaitsAuthor?: boolean;
}

/** Who sends the edits. */
export interface Sender {
  socket: RoomSocket;
  authorship: Authorship;
  rateLimiter: RateLimiter;
}

export class IncomingEdits {
  readonly #room: Room;
  readonly #sender: Sender;
  readonly #services: Services;
  readonly #held = new Map<number, HeldAuthor>();
  #heldBytes = 0;
  /** The peer's state vector has shown that its history is the room's. */
  #isHistoryChecked = false;
  #wasDenied = false;
  #isClosed = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #lastProgress = 0;
  #syncRequests = 0;

  constructor(room: Room, sender: Sender, services: Services) {
    this.#room = room;
    this.#sender = sender;
    this.#services = services;
  }

  /** The name of an author whose edit is held here because only they can store it. */
  get awaitedAuthor(): string | undefined {
    const [writer] = [...this.#held].find(([, { awaitsAuthor }]) => awaitsAuthor) ?? [];
    return writer === undefined ? undefined : this.#sender.authorship.creditFor(writer);
  }

  /** Sends sync step 1, to which the client answers with the edits that the server lacks. */
  requestSync(): void {
    this.#sender.socket.sendQueue.send(
      syncMessage("step1", encodeStateVector(this.#room.advertisedCounts())),
    );
  }

  /** Refuses a peer that holds seals which storage lacks. No edit goes in before this has passed. */
  async checkHistory(counts: Counts): Promise<void> {
    await this.#requireStored(new Map([...counts].filter(([writer]) => isSealer(writer))));
    this.#isHistoryChecked = true;
    this.#advance();
  }

  /** Gives a promise only if it has to wait, for storage or a worker. */
  take({ entries, serverOnly }: ClientUpdate): Promise<void> | void {
    if (this.#lacking(serverOnly).length === 0) return this.#check(entries);
    return this.#requireStored(serverOnly).then(() => this.#check(entries));
  }

  /** Call when a piece of an upload has come. Held edits may be waiting for that upload, and so are not given up. */
  noteProgress(): void {
    this.#lastProgress = performance.now();
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.#held.clear();
  }

  #lacking(counts: Counts): number[] {
    return [...counts.keys()].filter((writer) => counts.get(writer)! > this.#room.ledger.count(writer));
  }

  async #requireStored(counts: Counts): Promise<void> {
    if (this.#lacking(counts).length > 0) await this.#room.catchUp();
    const lacking = this.#lacking(counts);
    // A client that is ahead of a damaged room must keep its document, which may be the only whole copy.
    if (lacking.length > 0 && this.#room.damage) throw this.#room.damage;
    if (lacking.some(isSealer)) throw diverged();
    if (lacking.length > 0) {
      throw new RequestError(
        "invalid-request",
        "The client's Yjs document has deleted an edit that the server never received. Start from a fresh document.",
      );
    }
  }

  #check(entries: PlacedEntry[]): Promise<void> | void {
    const { ledger } = this.#room;
    const { socket } = this.#sender;
    if (entries.some((entry) => ledger.contradicts(entry))) throw diverged();
    const fresh = entries.filter(({ writer, index }) =>
      index >= ledger.count(writer) && !this.#held.get(writer)?.edits.has(index)
    );
    if (fresh.length === 0) return;
    if (!socket.canEdit) return this.#deny("A viewer cannot edit, so the edit was not saved.");
    if (sizeOf(fresh) <= INLINE_BYTES) return this.#hold(fresh);
    return this.#services.meshes.runAlone((thread) => thread.call("check", [fresh])).then((ops) => {
      this.#lastProgress = performance.now();
      return this.#hold(fresh, ops);
    });
  }

  #deny(reason: string): void {
    if (!this.#wasDenied) this.#sender.socket.sendQueue.offer(deniedMessage(reason));
    this.#wasDenied = true;
  }

  #hold(entries: PlacedEntry[], checkedOps?: string[]): Promise<void> | void {
    if (this.#isClosed) return;
    const { ledger } = this.#room;
    const checked = entries.map(({ writer, index, bytes: view }, i): HeldEdit => {
      // A copy, so that the ledger does not keep the whole message alive.
      const bytes = view.slice();
      const edit = readEdit({ writer, index, bytes });
      return { writer, index, bytes, edit, op: checkedOps?.[i] ?? readOperation(edit), seenChecked: 0 };
    });
    for (const edit of checked) {
      let author = this.#held.get(edit.writer);
      if (!author) {
        this.#held.set(edit.writer, author = { edits: new Map(), from: ledger.count(edit.writer) });
      }
      if (edit.index < author.from && ledger.contradicts(edit)) throw diverged();
      if (edit.index < author.from || author.edits.has(edit.index)) continue;
      author.edits.set(edit.index, edit);
      this.#heldBytes += edit.bytes.length + HELD_OVERHEAD;
    }
    this.#advance();
    if (this.#heldBytes > this.#services.settings.messageBytes || this.#held.size > MAX_HELD_AUTHORS) {
      throw new RequestError("too-large", "Too many edits wait for others that have not arrived.");
    }
    const { authorship } = this.#sender;
    const unknown = new Set(checked.map(({ writer }) => writer).filter((id) => !authorship.isIdentified(id)));
    if (unknown.size > 0) return this.#identify(unknown);
  }

  async #identify(writers: Set<number>): Promise<void> {
    for (const writer of writers) {
      if (this.#isClosed) return;
      await this.#sender.authorship.identify(writer);
      this.#lastProgress = performance.now();
    }
    this.#advance();
  }

  #advance(): void {
    if (this.#isClosed) return;
    const before = this.#heldBytes;
    try {
      if (this.#isHistoryChecked) this.#admitReady();
    } finally {
      this.#room.announce(this.#sender.socket);
    }
    if (this.#held.size === 0) {
      clearTimeout(this.#timer);
      this.#timer = undefined;
      return;
    }
    if (this.#timer === undefined) this.#syncRequests = 0;
    if (this.#timer === undefined || this.#heldBytes < before) this.#lastProgress = performance.now();
    this.#timer ??= setTimeout(() => this.#retry(), RETRY_MS);
  }

  /** Visits each edit once, however the authors' edits interleave. */
  #admitReady(): void {
    const { ledger, presence } = this.#room;
    const { socket, authorship, rateLimiter } = this.#sender;
    const queue = [...this.#held.keys()];
    /** The authors that wait for each frontier. */
    const waiting = new Map<string, number[]>();
    for (const writer of queue) {
      const author = this.#held.get(writer);
      if (!author) continue;
      this.#dropArrived(writer, author);
      while (authorship.isIdentified(writer) && !presence.isTakenFrom(socket, writer)) {
        const next = author.edits.get(author.from);
        if (!next || next.edit.base > ledger.head.edits) break;
        const { seen } = next.edit;
        while (
          next.seenChecked < seen.length &&
          ledger.count(seen[next.seenChecked].author) >= seen[next.seenChecked].count
        ) {
          next.seenChecked++;
        }
        if (next.seenChecked < seen.length) {
          const key = `${seen[next.seenChecked].author} ${seen[next.seenChecked].count}`;
          if (!waiting.get(key)?.push(writer)) waiting.set(key, [writer]);
          break;
        }
        const permission = authorship.permissionFor(next);
        author.awaitsAuthor = permission === "another-author";
        if (permission === "beyond-role") this.#denyAll(author);
        if (permission !== "allowed") break;
        this.#room.admit({ ...next, name: authorship.creditFor(writer) }, rateLimiter, socket);
        this.#release(author);
        if (waiting.size > 0) {
          for (const woken of waiting.get(`${writer} ${author.from}`) ?? []) queue.push(woken);
        }
      }
      if (author.edits.size === 0) this.#held.delete(writer);
    }
  }

  /** An author's later edits cannot be stored without the denied one. */
  #denyAll(author: HeldAuthor): void {
    for (const { bytes } of author.edits.values()) this.#heldBytes -= bytes.length + HELD_OVERHEAD;
    author.edits.clear();
    this.#deny(onlyComments().message);
  }

  /** Drops held edits that have reached the ledger meanwhile, through another connection or server. */
  #dropArrived(writer: number, author: HeldAuthor): void {
    const { ledger } = this.#room;
    while (author.from < ledger.count(writer)) {
      const edit = author.edits.get(author.from);
      if (edit && ledger.contradicts(edit)) throw diverged();
      this.#release(author);
    }
  }

  #release(author: HeldAuthor): void {
    const edit = author.edits.get(author.from++);
    if (!edit) return;
    author.edits.delete(edit.index);
    this.#heldBytes -= edit.bytes.length + HELD_OVERHEAD;
  }

  #retry(): void {
    const { presence } = this.#room;
    const { socket } = this.#sender;
    const { holdMs } = this.#services.settings;
    try {
      this.#timer = setTimeout(() => this.#retry(), RETRY_MS);
      this.#advance();
      if (this.#held.size === 0) return;
      const waited = performance.now() - this.#lastProgress;
      const taken = [...this.#held.keys()].filter((writer) => presence.isTakenFrom(socket, writer));
      if (waited >= holdMs) throw this.#reasonToGiveUp(taken.length > 0);
      if (waited < [Math.min(FIRST_REQUEST_DELAY_MS, holdMs / 4), holdMs / 2, Infinity][this.#syncRequests]) {
        return;
      }
      this.#syncRequests++;
      for (const writer of taken) presence.contest(writer);
      this.#room.catchUp().catch((error) => socket.close(error));
      this.requestSync();
    } catch (error) {
      socket.close(error);
    }
  }

  #reasonToGiveUp(isTaken: boolean): RequestError {
    if (isTaken) {
      return new RequestError(
        "forbidden",
        "Another connected peer uses the Yjs client id of these edits. Give each peer its own Y.Doc.",
      );
    }
    const name = this.awaitedAuthor;
    if (name !== undefined) {
      // Clients try again after this code, and so save their own edits once that author has been back.
      return new RequestError("unavailable", `Only their author can store these edits. Waiting for ${name}.`);
    }
    return new RequestError(
      "given-up",
      this.#isHistoryChecked
        ? "An edit builds on edits or seals that never arrived, so it was given up."
        : "The client sent edits but never its state vector (sync step 1), so they were given up.",
    );
  }
}
