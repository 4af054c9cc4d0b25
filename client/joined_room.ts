/**
 * Implements {@linkcode Room}: it ties a `MeshDocument` to a `ServerConnection`, and reports the state of both.
 *
 * 1. Each Yjs transaction that did not come from the server is handed to the connection, and its edits count as
 *    unsaved. While offline they wait in the document, and the next sync sends them.
 * 2. When a seal arrives, the edits in it are saved, and `saved()` resolves for those who wait for them.
 * 3. When the socket is lost, the status is `offline`, and the connection tries again by itself.
 * 4. When the server refuses for good, the status is `refused`, and every wait fails with the reason.
 * 5. When the server lacks history that the document holds, as after a restore from backup, the two cannot be
 *    merged. The room starts a new session with an empty document, and hands the old mesh to the `reset` event.
 */
import type { Awareness } from "y-protocols/awareness";
import type * as Y from "yjs";
import { Emitter } from "../core/protocol.ts";
import { type EditId, MeshDocument } from "../core/mod.ts";
import { type Address, checkToken } from "./address.ts";
import { type Closing, ConnectionError, outageOf, refusalOf } from "./connection_error.ts";
import { ServerConnection } from "./server_connection.ts";
import { type Presence, presenceOf } from "./presence.ts";
import type { Reset, Room, RoomEvents, RoomStatus, SaveState } from "./room.ts";
import { UnsavedEdits } from "./unsaved_edits.ts";
import { Waiters } from "./waiters.ts";

/** The server takes part of a long backlog, closes with this code, and takes more after reconnecting. */
const SLOW_DOWN = 4529;
/** A close code can get lost with its socket, so the first sync is tried again before the server is called gone. */
const MAX_JOIN_RETRIES = 4;

/** A document with its connection. A reset replaces the whole session. */
interface Session {
  document: MeshDocument;
  connection: ServerConnection;
  unsaved: UnsavedEdits;
  detach(): void;
}

export class JoinedRoom implements Room {
  readonly presence: Presence = presenceOf(() => this.awareness);
  readonly #address: Address;
  readonly #socket: typeof WebSocket;
  readonly #events = new Emitter<RoomEvents>();
  readonly #saving = new Waiters();
  readonly #joining = new Waiters();
  #session: Session;
  #status: RoomStatus = "connecting";
  #refusal: ConnectionError | undefined;
  #announcedSaveState: SaveState = "offline";
  #pendingReset: Reset | undefined;
  #joinRetries = 0;

  constructor(address: Address, socket: typeof WebSocket, ydoc: Y.Doc | undefined) {
    this.#address = address;
    this.#socket = socket;
    this.#session = this.#attach(new MeshDocument(ydoc));
    this.#session.connection.connect(address.token);
  }

  get name(): string {
    return this.#address.room;
  }

  get document(): MeshDocument {
    return this.#session.document;
  }

  get awareness(): Awareness {
    return this.#session.connection.awareness;
  }

  get status(): RoomStatus {
    return this.#status;
  }

  get refusal(): ConnectionError | undefined {
    return this.#refusal;
  }

  get saveState(): SaveState {
    if (this.#status !== "connected") return "offline";
    return this.#session.unsaved.any() ? "saving" : "saved";
  }

  unsaved(): EditId[] {
    return this.#session.unsaved.list();
  }

  /** Resolves on the first sync, and rejects if the first try fails. */
  joined(signal: AbortSignal | undefined): Promise<void> {
    return this.#joining.until(() => this.#status === "connected", signal);
  }

  saved({ signal }: { signal?: AbortSignal } = {}): Promise<void> {
    const { document, unsaved } = this.#session;
    const last = unsaved.lastOfEachAuthor();
    if (last.length > 0 && this.#status === "closed") return Promise.reject(this.#closedError());
    if (last.length > 0 && this.#refusal) return Promise.reject(this.#refusal);
    return this.#saving.until(() => last.every((id) => document.outcome(id).sealed), signal);
  }

  disconnect(): void {
    if (this.#status === "closed" || this.#status === "refused") return;
    this.#session.connection.disconnect();
    this.#setStatus("offline");
  }

  reconnect({ token }: { token?: string } = {}): void {
    if (this.#status === "closed") throw this.#closedError();
    const { connection } = this.#session;
    if (token !== undefined && token !== this.#address.token) {
      this.#address.token = checkToken(token);
      connection.disconnect();
    } else if (this.#status === "connected") {
      return;
    }
    this.#refusal = undefined;
    connection.connect(this.#address.token);
    this.#setStatus("connecting");
  }

  close(): void {
    if (this.#status === "closed") return;
    this.#session.detach();
    this.#refusal = undefined;
    this.#fail(this.#closedError());
    this.#setStatus("closed");
  }

  on<Name extends keyof RoomEvents>(name: Name, listener: (event: RoomEvents[Name]) => void): () => void {
    const off = this.#events.on(name, listener);
    if (name === "reset" && this.#pendingReset) queueMicrotask(() => this.#announceReset());
    return off;
  }

  #attach(document: MeshDocument): Session {
    const { ydoc } = document;
    const unsaved = new UnsavedEdits(document);
    unsaved.adopt(() => true);
    const connection = new ServerConnection(ydoc, this.#address, this.#socket, {
      synced: () => {
        if (this.#checkDocumentStatus()) this.#setStatus("connected");
      },
      lost: (closing, hadOpened) => this.#lost(closing, hadOpened),
      refused: (closing) => {
        const refusal = refusalOf(this.name, closing);
        if (refusal.code === "reset") this.#reset();
        else this.#refuse(refusal);
      },
      denied: (reason) => {
        if (this.unsaved().length === 0) return;
        this.#refuse(
          new ConnectionError("read-only", `The server dropped edits to "${this.name}": ${reason}`),
        );
      },
    });

    const onTransaction = (transaction: Y.Transaction): void => {
      if (connection.received(transaction)) return;
      const writers = new Set<number>();
      for (const [client, clock] of transaction.afterState) {
        const before = transaction.beforeState.get(client) ?? 0;
        if (before === clock) continue;
        connection.send(client, before);
        if (client !== ydoc.clientID) writers.add(client);
      }
      if (writers.size > 0) unsaved.adopt((author) => writers.has(author));
      this.#announceSaveState();
    };
    const onDestroy = (): void => this.close();
    ydoc.on("afterTransactionCleanup", onTransaction);
    ydoc.on("destroy", onDestroy);
    const offSealed = document.on("sealed", () => {
      unsaved.list();
      this.#saving.check();
      this.#announceSaveState();
    });
    const offStatus = document.on("status", () => {
      queueMicrotask(() =>
        this.document === document && this.#status === "connected" && this.#checkDocumentStatus()
      );
    });
    connection.awareness.on("change", (changes: Record<string, number[]>) => {
      const ofOthers = Object.values(changes).flat().some((id) => id !== connection.awareness.clientID);
      if (ofOthers && this.#events.has("presence")) this.#emit("presence", this.presence.peers());
    });

    const detach = (): void => {
      connection.destroy();
      ydoc.off("afterTransactionCleanup", onTransaction);
      ydoc.off("destroy", onDestroy);
      offSealed();
      offStatus();
    };
    return { document, connection, unsaved, detach };
  }

  /**
   * Resets a forked document, and refuses to go on with edits whose seals this version cannot read. True if neither.
   */
  #checkDocumentStatus(): boolean {
    const { status } = this.document;
    if (status === "forked") {
      this.#reset();
    } else if (status === "needs-newer-version" && this.unsaved().length > 0) {
      const message =
        `"${this.name}" needs a newer version of Meshloom, so this one cannot tell what is saved.`;
      this.#refuse(new ConnectionError(status, message));
    } else {
      return true;
    }
    return false;
  }

  #lost(closing: Closing, hadOpened: boolean): void {
    const wasCut = hadOpened && closing.code < 4000;
    const isWorthRetrying = closing.code === SLOW_DOWN || (wasCut && ++this.#joinRetries <= MAX_JOIN_RETRIES);
    if (!isWorthRetrying) this.#joining.fail(outageOf(this.#address.url, closing));
    this.#setStatus("offline");
  }

  #refuse(refusal: ConnectionError): void {
    this.#session.connection.disconnect();
    this.#refusal = refusal;
    this.#fail(refusal);
    this.#setStatus("refused");
    this.#emit("refused", refusal);
  }

  #reset(): void {
    const old = this.#session;
    if (old.document.ydoc.store.clients.size === 0) {
      return this.#refuse(new ConnectionError("refused", "The server asked to reset an empty document."));
    }
    const fields = this.presence.get();
    old.detach();
    this.#session = this.#attach(new MeshDocument());
    this.presence.set(fields);
    this.#session.connection.connect(this.#address.token);
    this.#saving.fail(
      new ConnectionError(
        "reset",
        `The server went back to an earlier state of "${this.name}", so these edits were not saved. ` +
          "The reset event holds the mesh with them.",
      ),
    );
    this.#pendingReset ??= { mesh: old.document.mesh };
    this.#setStatus("connecting");
    this.#announceReset();
  }

  #announceReset(): void {
    const reset = this.#pendingReset;
    if (!reset || !this.#events.has("reset")) return;
    this.#pendingReset = undefined;
    this.#emit("reset", reset);
  }

  #emit<Name extends keyof RoomEvents>(name: Name, event: RoomEvents[Name]): void {
    this.#events.raise(name, event);
    this.#events.deliver();
  }

  #closedError(): ConnectionError {
    return new ConnectionError("closed", `The room "${this.name}" was closed. Await saved() before close().`);
  }

  #fail(error: ConnectionError): void {
    this.#joining.fail(error);
    this.#saving.fail(error);
  }

  #setStatus(status: RoomStatus): void {
    if (status === this.#status) return;
    this.#status = status;
    this.#joining.check();
    this.#emit("status", status);
    this.#announceSaveState();
  }

  #announceSaveState(): void {
    const state = this.saveState;
    if (state === this.#announcedSaveState) return;
    this.#announcedSaveState = state;
    this.#emit("save", state);
  }
}
