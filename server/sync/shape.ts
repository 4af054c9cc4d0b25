/**
 * Writes Yjs updates and state vectors directly from lists of entries, without a `Y.Doc`.
 *
 * That is possible because a writer (one Yjs client id) only ever appends entries, 256 to a page, so an entry's
 * index fixes its Yjs clock:
 *
 *     clock   0        1        2            256        257      258
 *             page 0   entry 0  entry 1 ...  entry 255  page 1   entry 256 ...
 *
 * A page is a `Y.Array` in the top-level map. To encode a range of one writer's entries:
 *
 * 1. Turn the first index into a clock, counting one extra clock for each page.
 * 2. Where a page starts, write the page's struct. Its first entry names the page as its parent.
 * 3. Write each later entry with the one before as its origin. A run of compacted entries is one deleted struct.
 *
 * `guard.ts` reads the same layout, and rejects any other.
 */
import * as encoding from "lib0/encoding";
import { clockAfter, PAGE_SIZE, pageKey, PAGES } from "../../core/protocol.ts";

export { countBelow } from "../../core/protocol.ts";

export const PAGE_CLOCKS: number = PAGE_SIZE + 1;

/** The first byte of a struct in a version 1 update: the kind of content, and which fields follow. */
export const DELETED = 1;
export const BINARY = 3;
export const SKIP = 10;
export const HAS_ORIGIN = 0x80;
const TYPE = 7;
const HAS_KEY = 0x20;
export const PAGE: number = TYPE | HAS_KEY;
export const ARRAY_TYPE = 0;

/**
 * Yjs gives clients 32-bit ids, and sealers take theirs above that. So a state vector alone shows whether a peer
 * holds seals that the server lacks.
 */
const FIRST_SEALER = 2 ** 32;

export function isSealer(writer: number): boolean {
  return writer >= FIRST_SEALER;
}

/** A random id that still takes five bytes in an update. */
export function newSealerId(): number {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return (1 + high % 7) * FIRST_SEALER + low;
}

/** A number of entries for each writer. */
export type Counts = Map<number, number>;

/** A writer's entries from index `from` on: first `deleted` that are gone, then those that are there. */
export interface EntryRange {
  writer: number;
  from: number;
  deleted: number;
  entries: Uint8Array[];
}

function writeRange(encoder: encoding.Encoder, { writer, from, deleted, entries }: EntryRange): void {
  const firstLive = from + deleted;
  const end = firstLive + entries.length;
  const pages = Math.ceil(end / PAGE_SIZE) - Math.ceil(from / PAGE_SIZE);
  const deletedRuns = deleted === 0 ? 0 : Math.ceil(firstLive / PAGE_SIZE) - Math.floor(from / PAGE_SIZE);
  encoding.writeVarUint(encoder, pages + deletedRuns + entries.length);
  encoding.writeVarUint(encoder, writer);
  encoding.writeVarUint(encoder, clockAfter(from));
  for (let index = from; index < end;) {
    const content = index < firstLive ? DELETED : BINARY;
    const slot = index % PAGE_SIZE;
    if (slot === 0) {
      encoding.writeUint8(encoder, PAGE);
      encoding.writeVarUint(encoder, 1); // The parent is a top-level type.
      encoding.writeVarString(encoder, PAGES);
      encoding.writeVarString(encoder, pageKey(writer, index / PAGE_SIZE));
      encoding.writeVarUint(encoder, ARRAY_TYPE);
      encoding.writeUint8(encoder, content);
      encoding.writeVarUint(encoder, 0); // The parent is an item.
    } else {
      encoding.writeUint8(encoder, content | HAS_ORIGIN);
    }
    // Parent or origin, it is the struct just before.
    encoding.writeVarUint(encoder, writer);
    encoding.writeVarUint(encoder, index + Math.floor(index / PAGE_SIZE));
    if (content === BINARY) {
      encoding.writeVarUint8Array(encoder, entries[index++ - firstLive]);
    } else {
      const length = Math.min(firstLive - index, PAGE_SIZE - slot);
      encoding.writeVarUint(encoder, length);
      index += length;
    }
  }
}

/** A Yjs update with these stretches, that also deletes each writer's first `deletions` entries but no page. */
export function encodeUpdate(ranges: readonly EntryRange[], deletions: Counts): Uint8Array {
  const encoder = encoding.createEncoder();
  encoding.writeVarUint(encoder, ranges.length);
  for (const range of ranges) writeRange(encoder, range);
  encoding.writeVarUint(encoder, deletions.size);
  for (const [writer, count] of deletions) {
    encoding.writeVarUint(encoder, writer);
    encoding.writeVarUint(encoder, Math.ceil(count / PAGE_SIZE));
    for (let page = 0; page * PAGE_SIZE < count; page++) {
      encoding.writeVarUint(encoder, page * PAGE_CLOCKS + 1);
      encoding.writeVarUint(encoder, Math.min(PAGE_SIZE, count - page * PAGE_SIZE));
    }
  }
  return encoding.toUint8Array(encoder);
}

export function encodeStateVector(counts: Counts): Uint8Array {
  const encoder = encoding.createEncoder();
  encoding.writeVarUint(encoder, counts.size);
  for (const [writer, count] of counts) {
    encoding.writeVarUint(encoder, writer);
    encoding.writeVarUint(encoder, clockAfter(count));
  }
  return encoding.toUint8Array(encoder);
}
