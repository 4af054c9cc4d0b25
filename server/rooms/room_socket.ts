import type { SendQueue } from "../sync/send_queue.ts";

/** A connection, as its room sees it. */
export interface RoomSocket {
  /** Unique among the sockets of this process. */
  readonly serial: number;
  /** It may store edits, if only comments. */
  readonly canEdit: boolean;
  /** The name in its token. Undefined on a server without tokens. */
  readonly vouchedName?: string;
  /** The name of an absent author for whom its edits wait. */
  readonly awaitedAuthor?: string;
  readonly sendQueue: SendQueue;
  /** Asks for a sign of life, and closes the connection if none comes. */
  probe(): void;
  /** Closes the connection: with its reason if this is a `RequestError`, otherwise as a fault. */
  close(error: unknown): void;
}
