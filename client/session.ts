/** A document with its connection. A reset replaces the whole session. */
import type * as Y from "yjs";
import { checkEdit, clockAfter, formatEditId, unsealedEntries } from "../core/protocol.ts";
import type { MeshDocument } from "../core/mod.ts";
import type { Address } from "./address.ts";
import { OwnEntries } from "./own_entries.ts";
import type { RefusedEdit } from "./connection_error.ts";
import { type ConnectionListener, ServerConnection } from "./server_connection.ts";
import { UnsavedEdits } from "./unsaved_edits.ts";

export interface SessionListener extends ConnectionListener {
  /** An edit was made or restored, or a seal took effect. */
  unsavedChanged(): void;
  documentStatusChanged(): void;
  peersChanged(): void;
  /** The Yjs document was destroyed. */
  destroyed(): void;
}

export class Session {
  readonly document: MeshDocument;
  readonly connection: ServerConnection;
  readonly unsaved: UnsavedEdits;
  readonly #listener: SessionListener;
  readonly #removers: (() => void)[];

  constructor(document: MeshDocument, address: Address, socket: typeof WebSocket, listener: SessionListener) {
    const { ydoc } = this.document = document;
    this.#listener = listener;
    this.unsaved = new UnsavedEdits(document);
    this.unsaved.adopt(() => true);
    this.connection = new ServerConnection(
      ydoc,
      new OwnEntries(document, this.unsaved),
      address,
      socket,
      listener,
    );
    ydoc.on("afterTransactionCleanup", this.#onTransaction);
    ydoc.on("destroy", listener.destroyed);
    this.#removers = [
      () => ydoc.off("afterTransactionCleanup", this.#onTransaction),
      () => ydoc.off("destroy", listener.destroyed),
      document.on("sealed", () => {
        this.unsaved.list();
        const { receipts } = this.connection;
        if (receipts.size > 0 && document.unsealed().length === 0) receipts.clear();
        listener.unsavedChanged();
      }),
      document.on("status", listener.documentStatusChanged),
    ];
    const { awareness } = this.connection;
    awareness.on("change", (changes: Record<string, number[]>) => {
      if (Object.values(changes).flat().some((id) => id !== awareness.clientID)) listener.peersChanged();
    });
  }

  /** After a probe has synced: the edit that the server would not take, if it lacks any. */
  refusedEdit(): RefusedEdit | undefined {
    const { serverClocks, maxBytes } = this.connection;
    const lacking = unsealedEntries(this.document)
      .filter(({ author, sequence }) => (serverClocks?.get(author) ?? 0) < clockAfter(sequence + 1));
    const entry = lacking.find(({ bytes }) => bytes.length > maxBytes) ?? lacking[0];
    return entry && { id: formatEditId(entry), op: checkEdit(entry), bytes: entry.bytes.length };
  }

  detach(): void {
    this.connection.destroy();
    for (const remove of this.#removers) remove();
  }

  readonly #onTransaction = (transaction: Y.Transaction): void => {
    if (this.connection.received(transaction)) return;
    const writers = new Set<number>();
    for (const [client, clock] of transaction.afterState) {
      const before = transaction.beforeState.get(client) ?? 0;
      if (before === clock) continue;
      this.connection.send(client, before);
      if (client !== this.document.ydoc.clientID) writers.add(client);
    }
    if (writers.size > 0) this.unsaved.adopt((author) => writers.has(author));
    this.#listener.unsavedChanged();
  };
}
