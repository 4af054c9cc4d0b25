/**
 * Checks that what the server holds under my ids is what I wrote. Yjs takes two entries with the same id and clock for
 * the same, and a seal names edits only by number, so nothing else would show that someone wrote in my place.
 */
import { equalFlat } from "lib0/array";
import * as Y from "yjs";
import { clockAfter, countBelow, type EditKey, entryOf, unsealedEntries } from "../core/protocol.ts";
import type { MeshDocument } from "../core/mod.ts";

/** Tells which authors have unsaved edits of mine. */
export interface OwnAuthors {
  any(): boolean;
  has(author: number): boolean;
}

export class OwnEntries {
  readonly #document: MeshDocument;
  readonly #authors: OwnAuthors;
  /** For the id that this document writes under, the clock from which nothing has left this client. */
  readonly #neverSent = new Map<number, number>();

  constructor(document: MeshDocument, authors: OwnAuthors) {
    this.#document = document;
    this.#authors = authors;
    const { store, clientID } = document.ydoc;
    this.#neverSent.set(clientID, Y.getState(store, clientID));
  }

  /** Notes that all of a client's entries so far are on their way. */
  sent(client: number): void {
    if (this.#neverSent.has(client)) {
      this.#neverSent.set(client, Y.getState(this.#document.ydoc.store, client));
    }
  }

  /** The state vector to give the server. It leaves out my unsaved edits, so the server sends its copies of them. */
  stateVector(): Uint8Array {
    const clocks = Y.decodeStateVector(Y.encodeStateVector(this.#document.ydoc));
    for (const [author, clock] of this.#firstUnsaved()) clocks.set(author, clock);
    return Y.encodeStateVector(clocks);
  }

  /**
   * Every Yjs client, with the authors of earlier edits first. The server holds an edit for only so long while what it
   * builds on is still being uploaded.
   */
  sendingOrder(): number[] {
    const authors = new Set(unsealedEntries(this.#document).map(({ author }) => author));
    const others = [...this.#document.ydoc.store.clients.keys()].filter((client) => !authors.has(client));
    return [...others, ...authors];
  }

  /** For each of my authors, the first unsaved edit in whose place these updates have something else. */
  contradictedBy(updates: readonly Uint8Array[]): EditKey[] {
    if (!this.#authors.any()) return [];
    const { store } = this.#document.ydoc;
    const first = new Map<number, number>();
    for (const struct of updates.flatMap((update) => Y.decodeUpdate(update).structs)) {
      const { client, clock } = struct.id;
      if (first.has(client) || !this.#authors.has(client) || struct instanceof Y.Skip) continue;
      const end = Math.min(clock + struct.length, Y.getState(store, client));
      const theirs = entryOf(struct);
      if (theirs && clock < end) {
        const mine = entryOf(Y.getItem(store, struct.id));
        if (mine && !equalFlat(mine, theirs)) first.set(client, clock);
      } else if (struct instanceof Y.Item && struct.content instanceof Y.ContentDeleted) {
        // A compacted entry cannot be compared. It is not mine if mine never left.
        const from = Math.max(clock, this.#neverSent.get(client) ?? Infinity);
        if (from < end) first.set(client, from);
      }
    }
    const unsaved = first.size > 0 ? this.#firstUnsaved() : first;
    return [...first].filter(([author, clock]) => clock >= (unsaved.get(author) ?? Infinity))
      .map(([author, clock]) => ({ author, sequence: countBelow(clock) }));
  }

  /** The clock at which the unsealed edits of each of my authors start. */
  #firstUnsaved(): Map<number, number> {
    const first = new Map<number, number>();
    if (!this.#authors.any()) return first;
    for (const { author, sequence } of unsealedEntries(this.#document)) {
      if (this.#authors.has(author) && !first.has(author)) first.set(author, clockAfter(sequence));
    }
    return first;
  }
}
