/**
 * Reads what a client sent, and lets nothing through but entries in their one shape. It goes struct by struct
 * with Yjs's decoder and stops at the first stranger, since `Y.decodeUpdate` would first build whatever a
 * message asks for.
 */
import * as decoding from "lib0/decoding";
import * as Y from "yjs";
import {
  checkEdit,
  decodeEntry,
  type EditEntry,
  MalformedError,
  MAX_ENTRY_BYTES,
  pageKey,
  PAGES,
} from "../../core/protocol.ts";
import { RequestError } from "../http/request_error.ts";
import type { PlacedEntry } from "../rooms/commit.ts";
import {
  ARRAY_TYPE,
  BINARY,
  countBelow,
  type Counts,
  DELETED,
  HAS_ORIGIN,
  isSealer,
  PAGE,
  PAGE_CLOCKS,
  SKIP,
} from "./shape.ts";

/** Both are several times what a whole compacted room has, and keep one message's work to a moment. */
const MAX_STRUCTS = 1_000_000;
const MAX_WRITERS = 200_000;

export interface ClientUpdate {
  /** The entries of authors, whether the room has them or not. */
  entries: PlacedEntry[];
  /** How far the update reaches with what no client can add: sealers' entries, and deleted ones. */
  serverOnly: Counts;
}

export function malformed(reason: string): RequestError {
  return new RequestError("invalid-request", `Malformed message: ${reason}.`);
}

/** Runs a reader over all of `bytes`. lib0 may throw, or step past the end without a word. */
export function readWhole<T>(bytes: Uint8Array, read: (decoder: decoding.Decoder) => T): T {
  const decoder = decoding.createDecoder(bytes);
  let value: T;
  try {
    value = read(decoder);
  } catch (error) {
    throw error instanceof RequestError ? error : malformed("it is cut short or garbled");
  }
  if (decoder.pos !== bytes.length) throw malformed("it is not as long as it says");
  return value;
}

function readCount(decoder: decoding.Decoder, max: number): number {
  const count = decoding.readVarUint(decoder);
  if (!(count <= max)) throw malformed(`it lists ${count} items, and the limit is ${max}`);
  return count;
}

function readInteger(decoder: decoding.Decoder): number {
  const value = decoding.readVarUint(decoder);
  if (!Number.isSafeInteger(value)) throw malformed("a number is too large");
  return value;
}

function notAnEdit(): RequestError {
  return new RequestError(
    "invalid-request",
    "The update holds something other than edits on their author's pages.",
  );
}

/** Reads one struct into `update`, and gives its length in clocks. */
function readStruct(decoder: Y.UpdateDecoderV1, writer: number, clock: number, update: ClientUpdate): number {
  const info = decoder.readInfo();
  if (info === SKIP) return readInteger(decoder.restDecoder);
  const slot = clock % PAGE_CLOCKS;
  if (slot === 0) {
    const isPage = info === PAGE && decoder.readParentInfo() && decoder.readString() === PAGES &&
      decoder.readString() === pageKey(writer, clock / PAGE_CLOCKS) && decoder.readTypeRef() === ARRAY_TYPE;
    if (!isPage) throw notAnEdit();
    return 1;
  }
  const content = slot === 1 ? info : info ^ HAS_ORIGIN;
  if (content !== BINARY && content !== DELETED) throw notAnEdit();
  if (slot === 1 && decoder.readParentInfo()) throw notAnEdit();
  const before = decoder.readLeftID();
  if (before.client !== writer || before.clock !== clock - 1) throw notAnEdit();

  const length = content === DELETED ? decoder.readLen() : 1;
  if (!(length >= 1 && slot + length <= PAGE_CLOCKS)) throw notAnEdit();
  const bytes = content === BINARY ? decoding.readVarUint8Array(decoder.restDecoder) : undefined;
  if (bytes && !isSealer(writer)) update.entries.push({ writer, index: countBelow(clock), bytes });
  else {update.serverOnly.set(
      writer,
      Math.max(update.serverOnly.get(writer) ?? 0, countBelow(clock + length)),
    );}
  return length;
}

/** A client's deletions are never applied, so they are only stepped over. */
function skipDeleteSet(decoder: decoding.Decoder): void {
  for (let writers = readCount(decoder, MAX_WRITERS); writers > 0; writers--) {
    readInteger(decoder);
    for (let numbers = 2 * readCount(decoder, MAX_STRUCTS); numbers > 0; numbers--) readInteger(decoder);
  }
}

/** The entries' bytes are views of `bytes`. */
export function readUpdate(bytes: Uint8Array): ClientUpdate {
  return readWhole(bytes, (rest) => {
    const decoder = new Y.UpdateDecoderV1(rest);
    const update: ClientUpdate = { entries: [], serverOnly: new Map() };
    let structsLeft = MAX_STRUCTS;
    for (let writers = readCount(rest, MAX_WRITERS); writers > 0; writers--) {
      let structs = readCount(rest, structsLeft);
      structsLeft -= structs;
      const writer = readInteger(rest);
      for (let clock = readInteger(rest); structs > 0; structs--) {
        clock += readStruct(decoder, writer, clock, update);
      }
    }
    skipDeleteSet(rest);
    return update;
  });
}

/** How many entries of each writer a peer has. */
export function readStateVector(bytes: Uint8Array): Counts {
  return readWhole(bytes, (decoder) => {
    const counts: Counts = new Map();
    for (let writers = readCount(decoder, MAX_WRITERS); writers > 0; writers--) {
      counts.set(readInteger(decoder), countBelow(readInteger(decoder)));
    }
    return counts;
  });
}

function rejectingMalformed<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    throw new RequestError("invalid-request", `Malformed edit: ${error.message}.`);
  }
}

/** Insists that an entry is an edit, of a known version, in the place that it names itself. */
export function readEdit({ writer, index, bytes }: PlacedEntry): EditEntry {
  if (bytes.length > MAX_ENTRY_BYTES) {
    throw new RequestError(
      "too-large",
      `An edit has ${bytes.length} bytes, and the limit is ${MAX_ENTRY_BYTES}.`,
    );
  }
  const entry = rejectingMalformed(() => decodeEntry(bytes));
  if (entry.kind === "newer") {
    throw new RequestError(
      "needs-newer-version",
      `An edit is of version ${entry.version}. Upgrade the server.`,
    );
  }
  if (entry.kind !== "edit") {
    throw new RequestError("invalid-request", `Only the server writes a ${entry.kind}.`);
  }
  if (entry.author !== writer || entry.sequence !== index) {
    throw new RequestError("invalid-request", "An edit is not in its own place on its author's page.");
  }
  return entry;
}

/** Decodes the whole operation, and gives its name. */
export function readOperation(edit: EditEntry): string {
  return rejectingMalformed(() => checkEdit(edit));
}
