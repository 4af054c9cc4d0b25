import type * as protocol from "y-protocols/awareness";
import type { EditId, Mesh, MeshDocument } from "../core/mod.ts";
import type { ConnectionError } from "./connection_error.ts";
import type { Peer, Presence } from "./presence.ts";
import type { TokenSource } from "./tokens.ts";

/** @ignore `deno doc` takes a type of another package for a private one. */
type Awareness = protocol.Awareness;

/**
 * The state of the connection to the server.
 *
 * - `connecting`: a first try, after `connect` or `reconnect`, that has not synced yet.
 * - `connected`: in sync.
 * - `offline`: the connection is down and is being tried again, or `disconnect` was called.
 * - `refused`: the server rejected this client, and `refusal` says why. Only `reconnect` tries again.
 * - `closed`: `close` was called.
 */
export type RoomStatus = "connecting" | "connected" | "offline" | "refused" | "closed";

/** `saved`: every edit of mine is sealed. `saving`: some are on their way. `offline`: none can be, for now. */
export type SaveState = "saved" | "saving" | "offline";

/** How far the server has received the edits that go in pieces, and those that wait behind them. */
export interface UploadProgress {
  /** The bytes that the server has confirmed. */
  sent: number;
  /** The bytes to send. It grows with each edit made meanwhile. */
  total: number;
}

/** The room has moved to a fresh document. */
export interface Reset {
  /**
   * - `restored`: the server lacked history that this client held, as after a restore from backup. Only `mesh` has the
   *   unsaved edits.
   * - `id-taken`: someone else had written under my id. My unsaved edits are in the fresh document, under new ids.
   * - `dropped`: `dropRefusedEdit` was called. My other unsaved edits are in the fresh document.
   */
  cause: "restored" | "id-taken" | "dropped";
  /** The new id of each unsaved edit that got one, by its old id. */
  edits: ReadonlyMap<EditId, EditId>;
  /** The mesh as this client had it, unsaved edits included. It no longer changes. */
  mesh: Mesh;
}

/** What each event of a {@linkcode Room} carries. */
export interface RoomEvents {
  /** `status` changed. */
  status: RoomStatus;
  /** `saveState` changed. */
  save: SaveState;
  /** `upload` changed. */
  upload: UploadProgress | undefined;
  /** Another peer came, left or changed its fields. It carries everyone else. */
  presence: Peer[];
  /** The server refused this client. */
  refused: ConnectionError;
  /** `document` and `awareness` are fresh objects. If nobody listens yet, the first listener gets the event. */
  reset: Reset;
}

/** A joined room. Edit its `document` at any time: what is made offline is merged on return. */
export interface Room {
  /** The room's name. */
  readonly name: string;
  /** The shared mesh and its edits. It is replaced on a `reset`. */
  readonly document: MeshDocument;
  /** The state of the connection to the server. */
  readonly status: RoomStatus;
  /** Why the status is `refused`, while it is. */
  readonly refusal: ConnectionError | undefined;
  /** Whether my edits are saved. It is `offline` whenever the status is not `connected`. */
  readonly saveState: SaveState;
  /** The progress of large edits, while some are on their way. */
  readonly upload: UploadProgress | undefined;
  /** My fields, and the other peers'. */
  readonly presence: Presence;
  /** The Yjs awareness under `presence`, for libraries that take one. It is replaced on a `reset`. */
  readonly awareness: Awareness;

  /** My edits that are not sealed yet, with those restored from an earlier visit. */
  unsaved(): EditId[];
  /** The hashes of my images that the server does not have yet. Those of an earlier visit are found after a sync. */
  unsavedTextures(): string[];
  /**
   * Resolves once every edit of mine so far is sealed; `document.outcome` then says how each fared. While
   * offline it waits. It rejects with a {@linkcode ConnectionError} if a refusal, a restore or `close` comes
   * first, and with the signal's reason if that does.
   */
  saved(options?: { signal?: AbortSignal }): Promise<void>;
  /** Goes offline until `reconnect`. */
  disconnect(): void;
  /** Tries again at once, after `disconnect`, a lost connection or a refusal. A token replaces the one in use. */
  reconnect(options?: { token?: TokenSource }): void;
  /**
   * Gives up the edit that `refusal.edit` names, and connects again to save the rest. Later edits that built on it are
   * skipped. It raises `reset`, since an edit cannot be taken out of a Yjs document. Throws if no edit was refused.
   */
  dropRefusedEdit(): void;
  /** Leaves for good, without waiting for a save. The document stays readable. */
  close(): void;
  /** Adds a listener, and returns the function that removes it. */
  on<Name extends keyof RoomEvents>(name: Name, listener: (event: RoomEvents[Name]) => void): () => void;
}
