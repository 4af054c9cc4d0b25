/** Decides, for one connection, which edits it may store and whom history credits with them. */
import { owns } from "../access/authors.ts";
import { type Receipts, ShownReceipts } from "../access/receipts.ts";
import { type Grant, hasRole } from "../access/tokens.ts";
import type { PlacedEntry } from "../rooms/commit.ts";
import type { RateLimiter } from "../rooms/rate_limiter.ts";
import type { Room } from "../rooms/room.ts";
import type { RoomSocket } from "../rooms/room_socket.ts";
import type { AuthorRecord } from "../storage/storage.ts";
import type { PresenceState } from "./messages.ts";

export type Permission =
  | "allowed"
  /** It is somebody else's, and has no receipt. Its author may yet bring it. */
  | "another-author"
  /** It is the sender's own, and more than a commenter may store. */
  | "beyond-role";

export class Authorship {
  readonly shownReceipts: ShownReceipts = new ShownReceipts();

  readonly #room: Room;
  readonly #socket: RoomSocket;
  readonly #grant: Grant;
  readonly #rateLimiter: RateLimiter;
  /** Present if the server requires tokens. */
  readonly #receipts: Receipts | undefined;
  /** Without tokens: the ids that were looked up, with or without result. */
  readonly #lookedUp = new Set<number>();
  #hasRecordedName = false;

  constructor(room: Room, socket: RoomSocket, grant: Grant, rateLimiter: RateLimiter, receipts?: Receipts) {
    this.#room = room;
    this.#socket = socket;
    this.#grant = grant;
    this.#rateLimiter = rateLimiter;
    this.#receipts = receipts;
  }

  /** Whether `permissionFor` and `creditFor` can be asked about this id. If not, call `identify`. */
  isIdentified(writer: number): boolean {
    if (this.#room.authors.known(writer)) return true;
    return !this.#receipts && (this.#isOwnId(writer) || this.#lookedUp.has(writer));
  }

  /** Reads whose the id is. With tokens, one that is nobody's becomes the sender's. */
  async identify(writer: number): Promise<void> {
    const { authors } = this.#room;
    if (this.#receipts) {
      this.#rateLimiter.spend(false);
      await authors.claim(writer, this.#grant);
    } else {
      await authors.find(writer).catch(() => {/* Only a name depends on it. */});
      this.#lookedUp.add(writer);
    }
  }

  permissionFor({ writer, bytes }: PlacedEntry): Permission {
    if (!this.#receipts) return "allowed";
    const isOwn = owns(this.#grant, this.#room.authors.known(writer)!);
    if (isOwn && (hasRole(this.#grant, "editor") || this.#room.isComment(bytes))) return "allowed";
    if (!this.shownReceipts.isEmpty && this.shownReceipts.has(this.#receipts.of(this.#room.name, bytes))) {
      return "allowed";
    }
    return isOwn ? "beyond-role" : "another-author";
  }

  /** The name under which history lists the edits of this id. */
  creditFor(writer: number): string {
    const recorded = this.#room.authors.known(writer)?.name;
    if (this.#receipts) return recorded!;
    const own = this.#room.presence.nameOf(this.#socket);
    return this.#isOwnId(writer) ? own : recorded ?? own;
  }

  /** Passes presence on to the room, unless it would show the sender under somebody else's id. */
  receivePresence(states: readonly PresenceState[]): Promise<void> | void {
    const first = this.#receipts && this.#room.presence.newcomerIn(this.#socket, states);
    if (!first) return this.#showPresence(states);
    return this.#ownerOf(first.id).then((record) => {
      const isStillHere = this.#room.sockets.has(this.#socket);
      if (isStillHere && (!record || owns(this.#grant, record))) this.#showPresence([first]);
    });
  }

  #isOwnId(writer: number): boolean {
    return this.#room.presence.idOf(this.#socket) === writer;
  }

  /** A viewer writes nothing, and so needs no record. Presence goes on while storage fails: its name is the token's. */
  #ownerOf(id: number): Promise<AuthorRecord | undefined> {
    const { authors } = this.#room;
    const reading = this.#socket.canEdit && !this.#room.damage
      ? authors.claim(id, this.#grant).catch(() => authors.find(id))
      : authors.find(id);
    return reading.catch(() => undefined);
  }

  #showPresence(states: readonly PresenceState[]): void {
    const { presence, authors, damage } = this.#room;
    presence.receive(this.#socket, states);
    this.#room.acknowledgeAuthor(this.#socket);
    if (this.#receipts || this.#hasRecordedName || damage) return;
    const id = presence.idOf(this.#socket);
    const name = presence.nameOf(this.#socket);
    if (id === undefined || !name) return;
    this.#hasRecordedName = true;
    authors.claim(id, { name }).catch(() => {/* Only a name depends on it. */});
  }
}
