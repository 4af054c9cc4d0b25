/**
 * A selection as a short string for presence. Ids are grouped by the edit that made them, and the local indices of a group
 * are stored as runs or as a bitmap, whichever is shorter. Edges refer to a list of their ends.
 */
import { fromBase64, toBase64 } from "lib0/buffer";
import { ByteReader, ByteWriter, MalformedError } from "../../replay/bytes.ts";
import { type ElementId, formatId, type IdPrefix, MAX_ID_PART, parseId } from "../../mesh/ids.ts";
import { keyOf } from "./members.ts";
import type { Elements } from "./selection.ts";

/** The most elements that one peer's presence can make the others follow. */
const MAX_SHARED_ELEMENTS = 250_000;
const VERSION = 1;
/** How many local indices a word of a bitmap holds: as many as fit the one byte of a small number. */
const BITS = 7;

/** A selection as it stands in presence. */
export interface EncodedSelection {
  elements: string;
  /** Whether elements were left out to keep within the limit. */
  partial: boolean;
}

function compareIds(a: ElementId, b: ElementId): number {
  return a.author - b.author || a.sequence - b.sequence || a.localIndex - b.localIndex;
}

function writeRoles(writer: ByteWriter, localIndices: readonly number[]): void {
  const runs: number[] = [],
    first = localIndices[0],
    words = Math.floor((localIndices[localIndices.length - 1] - first) / BITS) + 1;
  localIndices.forEach((localIndex, i) => {
    if (i > 0 && localIndex === localIndices[i - 1] + 1) runs[runs.length - 1]++;
    else runs.push(localIndex - (localIndices[i - 1] ?? first), 1);
  });
  const asBitmap = words < runs.length, numbers = asBitmap ? new Array<number>(words).fill(0) : runs;
  if (asBitmap) {
    for (const localIndex of localIndices) {
      numbers[Math.floor((localIndex - first) / BITS)] |= 1 << (localIndex - first) % BITS;
    }
  }
  writer.uint(first);
  writer.flag(asBitmap);
  writer.uint(numbers.length);
  for (const number of numbers) writer.uint(number);
}

/** Writes ids, and returns them in the order written. */
function writeIds(writer: ByteWriter, prefix: IdPrefix, names: Iterable<string>): ElementId[] {
  const ids = Array.from(names, (name) => parseId(prefix, name)!).sort(compareIds),
    groups: ElementId[][] = [];
  ids.forEach((id, i) => {
    if (i > 0 && id.author === ids[i - 1].author && id.sequence === ids[i - 1].sequence) {
      groups[groups.length - 1].push(id);
    } else groups.push([id]);
  });
  writer.uint(groups.length);
  let author = 0;
  for (const group of groups) {
    writer.uint(group[0].author - author);
    writer.uint(group[0].sequence);
    writeRoles(writer, group.map(({ localIndex }) => localIndex));
    author = group[0].author;
  }
  return ids;
}

function readIds(reader: ByteReader, prefix: IdPrefix, most: number): string[] {
  const ids: string[] = [];
  for (let groups = reader.count(), author = 0; groups > 0; groups--) {
    author += reader.uint(0xffff_ffff - author);
    const sequence = reader.uint(MAX_ID_PART);
    const add = (localIndex: number): void => {
      if (ids.push(formatId(prefix, { author, sequence, localIndex })) > most || localIndex > MAX_ID_PART) {
        throw new MalformedError("the selection is too large");
      }
    };
    let localIndex = reader.uint(MAX_ID_PART);
    const asBitmap = reader.flag(), count = reader.count();
    for (let i = 0; asBitmap && i < count; i++, localIndex += BITS) {
      for (let bit = 0, word = reader.uint(2 ** BITS - 1); bit < BITS; bit++) {
        if (word >> bit & 1) add(localIndex + bit);
      }
    }
    for (let i = 0; !asBitmap && i < count; i += 2, localIndex--) {
      localIndex += reader.uint(MAX_ID_PART);
      for (let left = reader.uint(MAX_ID_PART); left > 0; left--) add(localIndex++);
    }
  }
  return ids;
}

function encode({ vertices, edges, faces }: Elements): string {
  const writer = new ByteWriter();
  writer.uint(VERSION);
  writeIds(writer, "v", vertices);
  writeIds(writer, "f", faces);
  const places = new Map(writeIds(writer, "v", new Set(edges.flat())).map((id, i) => [formatId("v", id), i]));
  const pairs = edges.map((edge) => edge.map((end) => places.get(end)!).sort((a, b) => a - b))
    .sort((a, b) => a[0] - b[0]);
  writer.uint(pairs.length);
  pairs.forEach(([a, b], i) => {
    writer.uint(a - (pairs[i - 1]?.[0] ?? 0));
    writer.uint(b - a);
  });
  return toBase64(writer.finish());
}

/** Encodes as many of the elements as fit into `limit` characters. */
export function encodeSelection({ vertices, edges, faces }: Elements, limit: number): EncodedSelection {
  let share = Math.min(1, MAX_SHARED_ELEMENTS / (vertices.length + edges.length + faces.length));
  const some = <T>(list: readonly T[]): T[] => list.slice(0, Math.floor(list.length * share));
  for (;;) {
    const elements = encode({ vertices: some(vertices), edges: some(edges), faces: some(faces) });
    if (elements.length <= limit) return { elements, partial: share < 1 };
    share *= 0.9 * limit / elements.length;
  }
}

/** The keys of the elements in a string that any peer may have written; `undefined` if it is no selection. */
export function decodeSelection(text: string): Set<string> | undefined {
  try {
    const reader = new ByteReader(fromBase64(text));
    if (reader.uint() !== VERSION) return undefined;
    const vertices = readIds(reader, "v", MAX_SHARED_ELEMENTS);
    const keys = new Set([...vertices, ...readIds(reader, "f", MAX_SHARED_ELEMENTS - vertices.length)]);
    const ends = readIds(reader, "v", 2 * MAX_SHARED_ELEMENTS);
    for (let count = reader.uint(MAX_SHARED_ELEMENTS - keys.size), a = 0; count > 0; count--) {
      a += reader.uint();
      const b = a + reader.uint();
      if (b >= ends.length) return undefined;
      keys.add(keyOf([ends[a], ends[b]]));
    }
    reader.end();
    return keys;
  } catch {
    // Bad base64 raises an error of the engine's own.
    return undefined;
  }
}
