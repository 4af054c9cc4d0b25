/**
 * Checks the Yjs updates that clients send. A client may only append Meshloom edits to its own pages.
 *
 * 1. `readUpdate` walks the update one Yjs struct at a time, and rejects it at the first struct that does not fit
 *    the layout in `shape.ts`. `Y.decodeUpdate` is not used, as it would first allocate whatever a message asks for.
 * 2. The update's deletions are skipped: only the server deletes, when it compacts.
 * 3. `readEdit` checks each entry's header: it is an edit, of a known version, stored where its author and sequence
 *    number say.
 * 4. `readOperation` decodes the operation, so that no peer is ever sent one that it cannot read.
 *
 * Whether an edit fits the mesh is not checked here. Replay decides that, alike on every peer.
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
  /**
   * For each writer, the entry count that the update implies through data that only the server makes: seals,
   * checkpoints and deleted entries. The room must have at least as many already.
   */
  serverOnly: Counts;
}

export function malformed(reason: string): RequestError {
  return new RequestError("invalid-request", `Malformed message: ${reason}.`);
}

/** Runs `read`, which must consume exactly `bytes`. On bad input lib0 may throw, or silently read past the end. */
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
    "The Yjs document holds data that is not a Meshloom edit. Keep your own data in a separate Y.Doc.",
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

/**
 * Decodes an edit's header. Throws unless it is an edit of a known version, stored under its own author and index.
 */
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
    throw new RequestError(
      "invalid-request",
      "An edit is stored under another author or sequence number than its header names.",
    );
  }
  return entry;
}

/** Decodes the whole operation, and gives its name. */
export function readOperation(edit: EditEntry): string {
  return rejectingMalformed(() => checkEdit(edit));
}
