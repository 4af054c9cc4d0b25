/**
 * Encodes what a server lacks. `Y.encodeStateAsUpdate` would add the whole delete set, which the server ignores,
 * and make one update of any size, which may not fit a message.
 */
import * as encoding from "lib0/encoding";
import * as Y from "yjs";

/** An update ends with the entry that takes it past this size. */
const PART_BYTES = 256 * 1024;

/** Encodes, as plain Yjs updates, what `client` wrote from `clock` on. */
export function* updatesSince(ydoc: Y.Doc, client: number, clock: number): Generator<Uint8Array> {
  const structs = ydoc.store.clients.get(client);
  if (!structs || clock >= Y.getState(ydoc.store, client)) return;
  let next = Y.findIndexSS(structs, clock);
  while (next < structs.length) {
    const first = next;
    const start = Math.max(clock, structs[first].id.clock);
    const body = new Y.UpdateEncoderV1();
    do {
      structs[next].write(body, next === first ? start - structs[first].id.clock : 0);
    } while (++next < structs.length && encoding.length(body.restEncoder) < PART_BYTES);

    const update = encoding.createEncoder();
    const clients = 1;
    const deletions = 0;
    for (const value of [clients, next - first, client, start]) encoding.writeVarUint(update, value);
    encoding.writeUint8Array(update, body.toUint8Array());
    encoding.writeVarUint(update, deletions);
    yield encoding.toUint8Array(update);
  }
}
