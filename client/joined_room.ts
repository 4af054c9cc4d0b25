/**
 * Implements {@linkcode Room}: it ties a `MeshDocument` to a `ServerConnection`, and reports the state of both.
 *
 * 1. Each Yjs transaction that did not come from the server is handed to the connection, and its edits count as
 *    unsaved. While offline they wait in the document, and the next sync sends them.
 * 2. When a seal arrives, the edits in it are saved, and `saved()` resolves for those who wait for them.
 * 3. When the socket is lost, the status is `offline`, and the connection tries again by itself.
 * 4. When the server refuses for good, the status is `refused`, and every wait fails with the reason.
 * 5. When it refuses something for its size, a probe first connects without sending, to learn which edit it lacks.
 * 6. When the document cannot go on, the room starts a new session with a fresh one, which resets.ts makes.
 */
import type { Awareness } from "y-protocols/awareness";
import type * as Y from "yjs";
import { Emitter, parseEditId } from "../core/protocol.ts";
import { type EditId, MeshDocument, type MeshDocumentOptions } from "../core/mod.ts";
import type { Address } from "./address.ts";
import { type Closing, ConnectionError, outageOf, refusalOf } from "./connection_error.ts";
import { type Presence, presenceOf } from "./presence.ts";
import { Resets } from "./resets.ts";
import type { Room, RoomEvents, RoomStatus, SaveState, UploadProgress } from "./room.ts";
import { RoomTextures } from "./room_textures.ts";
import { Session } from "./session.ts";
import { TokenWait } from "./token_wait.ts";
import type { Tokens, TokenSource } from "./tokens.ts";
import { Waiters } from "./waiters.ts";

/** The server takes part of a long backlog, closes with this code, and takes more after reconnecting. */
const SLOW_DOWN = 4529;
/** A close code can get lost with its socket, so the first sync is tried again before the server is called gone. */
const MAX_JOIN_RETRIES = 4;
/** An edit and a presence that are too large share a close code. Only the start of the reason tells them apart. */
const PRESENCE_REFUSAL = "The presence ";

export class JoinedRoom implements Room {
  readonly presence: Presence = presenceOf(() => this.awareness);
  readonly #address: Address;
  readonly #tokens: Tokens;
  readonly #socket: typeof WebSocket;
  readonly #events = new Emitter<RoomEvents>();
  readonly #saving = new Waiters();
  readonly #joining = new Waiters();
  #session: Session;
  #status: RoomStatus = "connecting";
  #refusal: ConnectionError | undefined;
  #announcedSaveState: SaveState = "offline";
  #joinRetries = 0;
  /** The refusal whose edit a probe is looking for. */
  #probing: ConnectionError | undefined;
  readonly #tokenWait: TokenWait;
  readonly #textures: RoomTextures;
  readonly #resets: Resets;

  constructor(
    address: Address,
    tokens: Tokens,
    socket: typeof WebSocket,
    ydoc: Y.Doc | undefined,
    options: MeshDocumentOptions,
  ) {
    this.#textures = new RoomTextures(address, tokens, options.textures, (refusal) => {
      if (refusal) this.#refuse(refusal);
      this.#savedMore();
    });
    this.#tokenWait = new TokenWait(tokens, {
      ready: () => this.#connect(),
      refused: (refusal) => this.#refuse(refusal),
      failed: (error) => {
        this.#joining.fail(error);
        this.#setStatus("offline");
      },
    });
    const documentOptions = { ...options, textures: this.#textures };
    this.#resets = new Resets(documentOptions);
    this.#address = address;
    this.#tokens = tokens;
    this.#socket = socket;
    this.#session = this.#attach(new MeshDocument(ydoc, documentOptions));
    this.#tokenWait.start();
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
    return this.#session.unsaved.any() || !this.#textures.isSaved ? "saving" : "saved";
  }

  get upload(): UploadProgress | undefined {
    return this.#session.connection.upload;
  }

  unsaved(): EditId[] {
    return this.#session.unsaved.list();
  }

  unsavedTextures(): string[] {
    return this.#textures.unsaved();
  }

  /** Resolves on the first sync, and rejects if the first try fails. */
  joined(signal: AbortSignal | undefined): Promise<void> {
    return this.#joining.until(() => this.#status === "connected", signal);
  }

  saved({ signal }: { signal?: AbortSignal } = {}): Promise<void> {
    const last = this.#session.unsaved.lastOfEachAuthor();
    const hasUnsaved = last.length > 0 || !this.#textures.isSaved;
    if (hasUnsaved && this.#status === "closed") return Promise.reject(this.#closedError());
    if (hasUnsaved && this.#refusal) return Promise.reject(this.#refusal);
    const isSealed = (id: EditId): boolean => this.document.outcome(this.#resets.currentId(id)).sealed;
    return this.#saving.until(() => last.every(isSealed) && this.#textures.isSaved, signal);
  }

  disconnect(): void {
    if (this.#status === "closed" || this.#status === "refused") return;
    this.#disconnect();
    this.#setStatus("offline");
  }

  reconnect({ token }: { token?: TokenSource } = {}): void {
    if (this.#status === "closed") throw this.#closedError();
    if (token !== undefined && this.#tokens.replace(token)) this.#disconnect();
    else if (this.#status === "connected") return;
    this.#refusal = undefined;
    this.#tokenWait.start();
    this.#setStatus("connecting");
  }

  dropRefusedEdit(): void {
    const edit = this.#refusal?.edit;
    if (!edit) throw new ConnectionError("invalid-request", "The server has refused no edit for its size.");
    this.#refusal = undefined;
    this.#moveTo(this.#resets.reissue(this.document, [parseEditId(edit.id)], edit.id));
  }

  close(): void {
    if (this.#status === "closed") return;
    this.#tokenWait.cancel();
    this.#session.detach();
    this.#refusal = undefined;
    this.#fail(this.#closedError());
    this.#setStatus("closed");
  }

  on<Name extends keyof RoomEvents>(name: Name, listener: (event: RoomEvents[Name]) => void): () => void {
    const off = this.#events.on(name, listener);
    if (name === "reset") queueMicrotask(() => this.#announceReset());
    return off;
  }

  #attach(document: MeshDocument): Session {
    return new Session(document, this.#address, this.#socket, {
      synced: () => this.#synced(),
      lost: (closing, hadOpened) => this.#lost(closing, hadOpened),
      refused: (closing, hadSynced) => this.#refused(closing, hadSynced),
      denied: (reason) => {
        if (this.unsaved().length === 0) return;
        this.#refuse(
          new ConnectionError("read-only", `The server dropped edits to "${this.name}": ${reason}`),
        );
      },
      contradicted: (edits) => this.#moveTo(this.#resets.reissue(document, edits)),
      uploadChanged: () => this.#emit("upload", this.upload),
      unsavedChanged: () => this.#savedMore(),
      documentStatusChanged: () =>
        queueMicrotask(() =>
          this.document === document && this.#status === "connected" && this.#checkDocumentStatus()
        ),
      peersChanged: () => this.#events.has("presence") && this.#emit("presence", this.presence.peers()),
      destroyed: () => this.close(),
    });
  }

  #connect(): void {
    this.#session.connection.connect(this.#tokens.current, this.#probing !== undefined);
  }

  #disconnect(): void {
    this.#tokenWait.cancel();
    this.#probing = undefined;
    this.#session.connection.disconnect();
  }

  #synced(): void {
    this.#tokens.isFresh = false;
    if (!this.#checkDocumentStatus()) return;
    if (!this.#probing) return this.#setStatus("connected");
    const { code, message } = this.#probing;
    this.#refuse(new ConnectionError(code, message, this.#session.refusedEdit()));
  }

  #refused(closing: Closing, hadSynced: boolean): void {
    const refusal = refusalOf(this.name, closing);
    const { code } = refusal;
    const mayBeMyEdit = hadSynced && !this.#probing && this.unsaved().length > 0;
    if (code === "token-refused" && this.#tokens.canFetch && !this.#tokens.isFresh) {
      this.#tokenWait.start();
      this.#setStatus("connecting");
    } else if (mayBeMyEdit && code === "too-large" && !closing.reason.startsWith(PRESENCE_REFUSAL)) {
      this.#probing = refusal;
      this.#connect();
    } else if (mayBeMyEdit && code === "reset") {
      // The server says the same of an edit whose id is taken. A new handshake tells that from a restore.
      this.#connect();
      this.#setStatus("connecting");
    } else if (code === "reset") {
      this.#reset();
    } else {
      this.#refuse(refusal);
    }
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
    this.#tokens.isFresh = false;
    const wasCut = hadOpened && closing.code < 4000;
    const isWorthRetrying = closing.code === SLOW_DOWN || (wasCut && ++this.#joinRetries <= MAX_JOIN_RETRIES);
    if (!isWorthRetrying) this.#joining.fail(outageOf(this.#address.url, closing));
    this.#setStatus("offline");
  }

  #refuse(refusal: ConnectionError): void {
    this.#disconnect();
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
    this.#saving.fail(
      new ConnectionError(
        "reset",
        `The server went back to an earlier state of "${this.name}", so these edits were not saved. ` +
          "The reset event holds the mesh with them.",
      ),
    );
    this.#moveTo(this.#resets.startEmpty(old.document));
  }

  #moveTo(document: MeshDocument): void {
    const old = this.#session;
    const fields = this.presence.get();
    this.#disconnect();
    old.detach();
    this.#session = this.#attach(document);
    this.presence.set(fields);
    this.#connect();
    this.#setStatus("connecting");
    this.#announceReset();
  }

  #announceReset(): void {
    const reset = this.#events.has("reset") && this.#resets.takeUnheard();
    if (reset) this.#emit("reset", reset);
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
    if (status === "connected") this.#textures.connected(this.document);
    else this.#textures.disconnected();
    this.#joining.check();
    this.#emit("status", status);
    this.#announceSaveState();
  }

  #savedMore(): void {
    this.#saving.check();
    this.#announceSaveState();
  }

  #announceSaveState(): void {
    const state = this.saveState;
    if (state === this.#announcedSaveState) return;
    this.#announcedSaveState = state;
    this.#emit("save", state);
  }
}
