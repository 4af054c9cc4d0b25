/** The four kinds of entry in a document, and their bytes. `docs/internals/format.md` describes them. */
import { Hasher } from "../mesh/hash.ts";
import { ByteReader, ByteWriter, MalformedError } from "./bytes.ts";
import type { EditHeader, Frontier } from "./context.ts";
import { RULES_VERSION } from "./versions.ts";

/** The largest entry that fits, with its framing, into one WebSocket message of any runtime. */
export const MAX_ENTRY_BYTES: number = 60 * 1024 * 1024;
/** The parent of the first seal. */
export const NO_SEAL = "0000000000000000";

const EDIT = 0;
const SEAL = 1;
const CHECKPOINT = 2;
const APPENDIX = 3;
/** Every version has the same seals, so they are written at the lowest. */
const SEAL_VERSION = 1;
const MAX_AUTHOR = 0xffff_ffff;
const MAX_SEQUENCE = 0x7fff_ffff;

export type { EditHeader, Frontier };

/** What an edit's author saw it do to the shape of faces. It is advice for `review`, and replay never reads it. */
export interface SeenDamage {
  /** Whether it turned a face over, or made one cross itself. */
  folds: boolean;
  /** The faces that it warped, doubled or left without area, if they were counted. A bad warp counts as several. */
  blemishes: number | undefined;
}

export interface EditEntry extends EditHeader {
  kind: "edit";
  /** The rules version that it runs under. */
  version: number;
  /** Version 1 has none. */
  seenDamage: SeenDamage | undefined;
  bytes: Uint8Array;
  /** Where the operation starts in `bytes`. */
  bodyOffset: number;
}

export interface Seal {
  /** Counts seals from 1. */
  number: number;
  /** The hash of the seal before, or {@linkcode NO_SEAL}. */
  parent: string;
  /** When it was made, in milliseconds since 1970. Replay does not read it. */
  time: number;
  /** How many edits are sealed once this seal is in effect. */
  sealed: number;
  /** Once its edits are applied, peers forget what the first `horizon` sealed edits left in the lineage. */
  horizon: number;
  /** The final order of its edits: each run takes its author's next edits, up to the frontier. */
  runs: readonly Frontier[];
}

export interface SealEntry extends Seal {
  kind: "seal";
  hash: string;
}

/** One part of the replay state at a seal. */
export interface CheckpointPart {
  /** The highest version among the edits that it covers. It says how the payload is laid out. */
  version: number;
  seal: number;
  sealHash: string;
  part: number;
  parts: number;
  payload: Uint8Array;
}

/** What goes beside the checkpoint of a seal, and decides no mesh. The first release ignores it as malformed. */
export interface AppendixEntry {
  kind: "appendix";
  seal: number;
  sealHash: string;
  payload: Uint8Array;
}

export type Entry =
  | AppendixEntry
  | EditEntry
  | SealEntry
  | (CheckpointPart & { kind: "checkpoint" })
  | { kind: "newer"; version: number };

function writeFrontiers(writer: ByteWriter, frontiers: readonly Frontier[]): void {
  writer.list(frontiers, ({ author, count }) => {
    writer.uint(author);
    writer.uint(count);
  });
}

function readFrontiers(reader: ByteReader): Frontier[] {
  return reader.list(() => ({ author: reader.uint(MAX_AUTHOR), count: reader.uint(MAX_SEQUENCE) }));
}

/** Starts an edit. The operation follows it in the same writer. */
export function writeEditHeader(
  writer: ByteWriter,
  version: number,
  { author, sequence, base, seen }: EditHeader,
  { folds, blemishes }: SeenDamage = { folds: false, blemishes: undefined },
): void {
  for (const value of [version * 4 + EDIT, author, sequence, base]) writer.uint(value);
  writeFrontiers(writer, seen);
  if (version > 1) writer.uint(((blemishes ?? -1) + 1) * 2 + Number(folds));
}

function readSeenDamage(reader: ByteReader): SeenDamage {
  const value = reader.uint(0x7fff_ffff);
  return { folds: (value & 1) === 1, blemishes: value > 1 ? (value >> 1) - 1 : undefined };
}

export function encodeSeal(seal: Seal): Uint8Array {
  const writer = new ByteWriter();
  writer.uint(SEAL_VERSION * 4 + SEAL);
  writer.uint(seal.number);
  writer.digest(seal.parent);
  for (const value of [seal.time, seal.sealed, seal.horizon]) writer.uint(value);
  writeFrontiers(writer, seal.runs);
  return writer.finish();
}

/** The hash by which the next seal, or a checkpoint, names a seal. */
export function hashOfSeal(bytes: Uint8Array): string {
  return new Hasher().bytes(bytes).digest();
}

export function encodeCheckpointPart(
  { version, seal, sealHash, part, parts, payload }: CheckpointPart,
): Uint8Array {
  const writer = new ByteWriter();
  writer.uint(version * 4 + CHECKPOINT);
  writer.uint(seal);
  writer.digest(sealHash);
  writer.uint(part);
  writer.uint(parts);
  writer.raw(payload);
  return writer.finish();
}

/** It is written at version 1, so that it makes no peer read-only. */
export function encodeAppendixEntry(seal: number, sealHash: string, payload: Uint8Array): Uint8Array {
  const writer = new ByteWriter();
  writer.uint(4 + APPENDIX);
  writer.uint(seal);
  writer.digest(sealHash);
  writer.raw(payload);
  return writer.finish();
}

/** Decodes an entry, but not an edit's operation or a checkpoint's payload. Throws {@linkcode MalformedError}. */
export function decodeEntry(bytes: Uint8Array): Entry {
  const reader = new ByteReader(bytes);
  const tag = reader.uint(0xffff);
  const version = tag >> 2;
  if (version > RULES_VERSION) return { kind: "newer", version };
  if (version === 0) throw new MalformedError("it has no version");
  switch (tag & 3) {
    case EDIT: {
      const author = reader.uint(MAX_AUTHOR);
      const sequence = reader.uint(MAX_SEQUENCE - 1);
      const base = reader.uint();
      const seen = readFrontiers(reader);
      const seenDamage = version > 1 ? readSeenDamage(reader) : undefined;
      return {
        kind: "edit",
        version,
        author,
        sequence,
        base,
        seen,
        seenDamage,
        bytes,
        bodyOffset: reader.offset,
      };
    }
    case SEAL: {
      const number = reader.uint();
      const parent = reader.digest();
      const time = reader.uint();
      const sealed = reader.uint();
      const horizon = reader.uint(sealed);
      const runs = readFrontiers(reader);
      reader.end();
      return { kind: "seal", number, parent, time, sealed, horizon, runs, hash: hashOfSeal(bytes) };
    }
    case CHECKPOINT: {
      const seal = reader.uint();
      const sealHash = reader.digest();
      const part = reader.uint();
      const parts = reader.uint();
      if (part >= parts) throw new MalformedError(`it is part ${part + 1} of ${parts}`);
      return {
        kind: "checkpoint",
        version,
        seal,
        sealHash,
        part,
        parts,
        payload: bytes.subarray(reader.offset),
      };
    }
    default: {
      const seal = reader.uint();
      const sealHash = reader.digest();
      return { kind: "appendix", seal, sealHash, payload: bytes.subarray(reader.offset) };
    }
  }
}
