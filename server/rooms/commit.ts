/** The bytes of a commit that storage does not look into. They are stored for ever, so they never change. */
import { ByteReader, ByteWriter } from "../../core/protocol.ts";
import type { Counts } from "../sync/shape.ts";

/** An entry, and where it stands among those of the Yjs client that wrote it. */
export interface PlacedEntry {
  writer: number;
  index: number;
  bytes: Uint8Array;
}

/** A commit's entries are its edits in their final order, any checkpoint parts, and last the seal. */
export function packEntries(entries: readonly PlacedEntry[]): Uint8Array {
  const packed = new ByteWriter();
  packed.list(entries, ({ writer, index, bytes }) => {
    for (const value of [writer, index, bytes.length]) packed.uint(value);
    packed.raw(bytes);
  });
  return packed.finish();
}

/** The entries' bytes are views of `packed`. */
export function unpackEntries(packed: Uint8Array): PlacedEntry[] {
  const reader = new ByteReader(packed);
  const entries = reader.list(() => {
    const writer = reader.uint();
    const index = reader.uint();
    const length = reader.count();
    return { writer, index, bytes: packed.subarray(reader.offset, reader.offset += length) };
  });
  reader.end();
  return entries;
}

export function packCounts(counts: Counts): Uint8Array {
  const packed = new ByteWriter();
  packed.list([...counts], (pair) => pair.forEach((value) => packed.uint(value)));
  return packed.finish();
}

export function unpackCounts(packed: Uint8Array): Counts {
  const reader = new ByteReader(packed);
  return new Map(reader.list(() => [reader.uint(), reader.uint()]));
}
