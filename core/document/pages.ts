/**
 * Where entries live in a Yjs document: one `Y.Map` of pages, each a `Y.Array` of up to 256 binary entries that
 * one Yjs client appends to. One long array would get slower with every push. One map key for each entry would
 * stay in the document for ever, since Yjs keeps the keys of deleted values.
 */
import * as Y from "yjs";

/** The name of the top-level map. */
export const PAGES = "meshloom";
/** Entries a page. */
export const PAGE_SIZE = 256;

export function pageKey(client: number, page: number): string {
  return `${client.toString(36)}.${page.toString(36)}`;
}

/** A client's Yjs clock after `count` entries. Each page takes a clock too. */
export function clockAfter(count: number): number {
  return count + Math.ceil(count / PAGE_SIZE);
}

/** How many entries lie below a clock. */
export function countBelow(clock: number): number {
  return clock - Math.ceil(clock / (PAGE_SIZE + 1));
}

/** A client's entry number `index`, unless it has not arrived or has been compacted. */
export function entryAt(ydoc: Y.Doc, client: number, index: number): Uint8Array | undefined {
  const clock = clockAfter(index + 1) - 1;
  if (clock >= Y.getState(ydoc.store, client)) return undefined;
  return entryOf(Y.getItem(ydoc.store, Y.createID(client, clock)));
}

/** The entry that a Yjs struct holds, if it holds one. */
export function entryOf(struct: Y.AbstractStruct): Uint8Array | undefined {
  return struct instanceof Y.Item && struct.content instanceof Y.ContentBinary
    ? struct.content.content
    : undefined;
}

/** Appends this client's entry number `index`, counted from 0. Call it inside a transaction. */
export function appendEntry(ydoc: Y.Doc, index: number, bytes: Uint8Array): void {
  const pages = ydoc.getMap<unknown>(PAGES);
  const key = pageKey(ydoc.clientID, Math.floor(index / PAGE_SIZE));
  const existing = pages.get(key);
  const page = existing instanceof Y.Array ? existing : pages.set(key, new Y.Array<Uint8Array>());
  page.push([bytes]);
}

/**
 * Visits what `client` wrote into pages from Yjs clock `from` on, in the order it was written. That order is the
 * same on every peer, wherever in a page an entry was put.
 */
export function visitEntries(
  ydoc: Y.Doc,
  client: number,
  from: number,
  visit: (client: number, bytes: Uint8Array) => void,
): void {
  const structs = ydoc.store.clients.get(client)!, pages = ydoc.share.get(PAGES);
  for (let i = Y.findIndexSS(structs, from); i < structs.length; i++) {
    const item = structs[i];
    if (!(item instanceof Y.Item && item.content instanceof Y.ContentBinary)) continue;
    if (item.parent instanceof Y.Array && item.parent._item?.parent === pages) {
      visit(client, item.content.content);
    }
  }
}
