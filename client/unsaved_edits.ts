import * as Y from "yjs";
import { adoptEdits } from "../core/protocol.ts";
import { authorOf, type EditId, type MeshDocument } from "../core/mod.ts";

/**
 * The edits that this client must see sealed: those it made, and those that were unsealed in a document it
 * restored. The latter were made under an earlier Yjs client id, which is never used again.
 */
export class UnsavedEdits {
  readonly #document: MeshDocument;
  readonly #authors = new Set<number>();
  readonly #restored = new Set<EditId>();
  readonly #restoredAuthors = new Set<number>();
  /** The answer to `any`, and my Yjs clock when it was given, so that an edit costs no search. */
  #any = false;
  #clock = 0;

  constructor(document: MeshDocument) {
    this.#document = document;
  }

  /** Counts the edits for which `isRestored` holds as mine, for their skip notices too. */
  adopt(isRestored: (author: number) => boolean): void {
    const ids = this.#document.unsealed().filter((id) => isRestored(authorOf(id)) && !this.#restored.has(id));
    for (const id of ids) {
      this.#restored.add(id);
      this.#restoredAuthors.add(authorOf(id));
    }
    adoptEdits(this.#document, ids);
    this.#any ||= ids.length > 0;
  }

  any(): boolean {
    const { store, clientID } = this.#document.ydoc;
    const clock = Y.getState(store, clientID);
    if (clock !== this.#clock) {
      this.#clock = clock;
      this.#authors.add(clientID);
      this.#any = true;
    }
    return this.#any;
  }

  /** Whether edits of mine have had this author. Ask `any` first. */
  has(author: number): boolean {
    return this.#authors.has(author) || this.#restoredAuthors.has(author);
  }

  list(): EditId[] {
    if (!this.any()) return [];
    const ids = this.#document.unsealed()
      .filter((id) => this.#authors.has(authorOf(id)) || this.#restored.has(id));
    this.#any = ids.length > 0;
    if (!this.#any) this.#restored.clear();
    return ids;
  }

  /** An author's edits are sealed in order, so these are sealed only once all are. */
  lastOfEachAuthor(): EditId[] {
    return [...new Map(this.list().map((id) => [authorOf(id), id])).values()];
  }
}
