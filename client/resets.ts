/**
 * Makes the fresh document that a room moves to, since nothing can be taken out of a Yjs document.
 *
 * - When the server lacks history that the document holds, as after a restore from backup, the two cannot be merged.
 *   The fresh document is empty, and only the `reset` event has the old mesh.
 * - When an unsaved edit can never be stored under its id, the fresh document is a copy in which the unsaved edits have
 *   new ids.
 */
import { type EditKey, Reissue } from "../core/protocol.ts";
import { type EditId, MeshDocument, type MeshDocumentOptions } from "../core/mod.ts";
import type { Reset } from "./room.ts";
import { copyUpTo } from "./updates.ts";

export class Resets {
  readonly #options: MeshDocumentOptions;
  /** The new id of each edit that a reset has moved. */
  readonly #newIds = new Map<EditId, EditId>();
  #unheard: Reset | undefined;

  constructor(options: MeshDocumentOptions) {
    this.#options = options;
  }

  /** The id that an edit has now, however often it has moved. */
  currentId(id: EditId): EditId {
    const newId = this.#newIds.get(id);
    return newId === undefined ? id : this.currentId(newId);
  }

  startEmpty(old: MeshDocument): MeshDocument {
    this.#newIds.clear();
    this.#record({ cause: "restored", edits: new Map(), mesh: old.mesh });
    return new MeshDocument(undefined, this.#options);
  }

  /** Gives new ids to my unsaved edits from `first` on, and leaves out `dropped`. */
  reissue(old: MeshDocument, first: readonly EditKey[], dropped?: EditId): MeshDocument {
    const reissue = new Reissue(old, first, dropped);
    const document = new MeshDocument(copyUpTo(old.ydoc, reissue.cuts), this.#options);
    const edits = reissue.into(document);
    for (const [id, newId] of edits) this.#newIds.set(id, newId);
    this.#record({ cause: dropped === undefined ? "id-taken" : "dropped", edits, mesh: old.mesh });
    return document;
  }

  /** The reset that no listener has heard of yet, if there is one. It is given out once. */
  takeUnheard(): Reset | undefined {
    const reset = this.#unheard;
    this.#unheard = undefined;
    return reset;
  }

  /** Of several resets that nobody has heard, the first restore matters most: only its mesh has the lost edits. */
  #record(reset: Reset): void {
    if (this.#unheard?.cause !== "restored") this.#unheard = reset;
  }
}
