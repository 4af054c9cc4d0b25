/**
 * Encodes what a server lacks. `Y.encodeStateAsUpdate` would add the whole delete set, which the server ignores,
 * and make one update of any size, which may not fit a message.
 */
import * as encoding from "lib0/encoding";
import * as Y from "yjs";
import { clockAfter, entryOf } from "../core/protocol.ts";

/** The most bytes of entries in one update, unless a single entry has more. */
export const PART_BYTES: number = 256 * 1024;
/** More than the Yjs framing of one entry. */
const FRAMING_BYTES = 48;

/**
 * Encodes, as plain Yjs updates, what `client` wrote from `clock` on, and before `end`. An entry over `partBytes` has an
 * update to itself, so that update is the same at every try, and its upload can be resumed.
 */
export function* updatesSince(
  ydoc: Y.Doc,
  client: number,
  clock: number,
  { end = Infinity, partBytes = PART_BYTES }: { end?: number; partBytes?: number } = {},
): Generator<Uint8Array> {
  const structs = ydoc.store.clients.get(client);
  if (!structs || clock >= Y.getState(ydoc.store, client)) return;
  let next = Y.findIndexSS(structs, clock);
  const hasNext = (): boolean => next < structs.length && structs[next].id.clock < end;
  while (hasNext()) {
    const first = next;
    const start = Math.max(clock, structs[first].id.clock);
    const body = new Y.UpdateEncoderV1();
    const hasRoom = (): boolean =>
      encoding.length(body.restEncoder) + (entryOf(structs[next])?.length ?? 0) + FRAMING_BYTES <= partBytes;
    do {
      structs[next].write(body, next === first ? start - structs[first].id.clock : 0);
      next++;
    } while (hasNext() && hasRoom());

    const update = encoding.createEncoder();
    const clients = 1;
    const deletions = 0;
    for (const value of [clients, next - first, client, start]) encoding.writeVarUint(update, value);
    encoding.writeUint8Array(update, body.toUint8Array());
    encoding.writeVarUint(update, deletions);
    yield encoding.toUint8Array(update);
  }
}

/** A new Yjs document with what `ydoc` holds, but only the first so many edits of each author in `cuts`. */
export function copyUpTo(ydoc: Y.Doc, cuts: ReadonlyMap<number, number>): Y.Doc {
  const copy = new Y.Doc();
  copy.transact(() => {
    for (const client of ydoc.store.clients.keys()) {
      const end = clockAfter(cuts.get(client) ?? Infinity);
      for (const update of updatesSince(ydoc, client, 0, { end })) Y.applyUpdate(copy, update);
    }
  });
  return copy;
}
