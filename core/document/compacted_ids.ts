/**
 * Takes out of a Yjs document the client ids whose entries have all been compacted. Every Yjs transaction costs in
 * proportion to the ids in its document, each visit to a room adds some, and Yjs itself never removes one.
 *
 * 1. After a transaction that deleted entries, look at the ids that wrote them.
 * 2. An id that has nothing but empty pages is removed, with those pages. Nothing else refers to it, so the document
 *    is then as if it had never arrived. Its few bytes are set aside.
 * 3. If an update continues such an id, Yjs holds it back as pending. Apply the bytes again, and the update follows.
 *
 * No id is reused: checkpoints and the server still know how many entries each has written.
 */
import * as Y from "yjs";
import { pageKey, PAGES } from "./pages.ts";

const watched = new WeakSet<Y.Doc>();

/** Removes the fully compacted ids of a document, now and for as long as it lives. */
export function dropCompactedIds(ydoc: Y.Doc): void {
  // A document without garbage collection is meant to keep its past.
  if (watched.has(ydoc) || !ydoc.gc) return;
  watched.add(ydoc);
  const setAside = new Map<number, Uint8Array>();
  const candidates = new Set(ydoc.store.clients.keys());

  const sweep = (origin: unknown): void => {
    if (candidates.size === 0 && setAside.size === 0) return;
    const awaited = awaitedIds(ydoc);
    for (const client of candidates) {
      const keys = client === ydoc.clientID || awaited.has(client) ? undefined : emptyPagesOf(ydoc, client);
      if (!keys) continue;
      setAside.set(client, encodeClient(ydoc, client));
      for (const key of keys) ydoc.getMap(PAGES)._map.delete(key);
      ydoc.store.clients.delete(client);
    }
    candidates.clear();
    const updates: Uint8Array[] = [];
    for (const client of awaited) {
      const update = setAside.get(client);
      if (update) updates.push(update);
      setAside.delete(client);
    }
    if (updates.length === 0) return;
    Y.transact(ydoc, () => updates.forEach((update) => Y.applyUpdate(ydoc, update)), origin, false);
  };

  ydoc.on("afterAllTransactions", (_, transactions) => {
    for (const { deleteSet } of transactions) {
      for (const client of deleteSet.clients.keys()) candidates.add(client);
    }
    sweep(transactions.at(-1)?.origin);
  });
  // Within a transaction, Yjs may still need the ids. The listener sweeps when that ends.
  if (ydoc._transactionCleanups.length === 0) sweep(null);
}

/** The ids for whose earlier entries an update or a deletion is waiting. */
function awaitedIds({ store: { pendingStructs, pendingDs } }: Y.Doc): Set<number> {
  const awaited = new Set(pendingStructs?.missing.keys());
  if (pendingDs) { for (const client of Y.decodeUpdateV2(pendingDs).ds.clients.keys()) awaited.add(client); }
  return awaited;
}

/** The keys of a client's pages, if it wrote nothing else, they are all empty, and no other client touched them. */
function emptyPagesOf(ydoc: Y.Doc, client: number): string[] | undefined {
  const structs = ydoc.store.clients.get(client) ?? [];
  const pages = ydoc.getMap(PAGES)._map;
  const keys: string[] = [];
  let found = 0;
  while (found < structs.length) {
    const key = pageKey(client, keys.length);
    const page = pages.get(key);
    if (page?.id.client !== client || page.left || !(page.content instanceof Y.ContentType)) return undefined;
    if (page.deleted || !page.content.type._start) return undefined;
    found++;
    for (let item: Y.Item | null = page.content.type._start; item; item = item.right, found++) {
      if (!item.deleted || item.id.client !== client) return undefined;
    }
    keys.push(key);
  }
  return keys.length > 0 ? keys : undefined;
}

/** A Yjs update with all that one client wrote. */
function encodeClient(ydoc: Y.Doc, client: number): Uint8Array {
  const structs = ydoc.store.clients.get(client)!;
  const encoder = new Y.UpdateEncoderV1();
  // One client, its number of structs, its id and its first clock. `writeLen` writes any unsigned number.
  for (const value of [1, structs.length, client, 0]) encoder.writeLen(value);
  for (const struct of structs) struct.write(encoder, 0);
  encoder.writeLen(0); // No delete set: deleted content says so itself.
  return encoder.toUint8Array();
}
