/**
 * One room as one file: a line that names the format, then a frame for each `RoomPart`, then one whose kind is `end`.
 *
 *     frame:  length of JSON (u32) | length of bytes (u32) | JSON | bytes | SHA-256 of the file so far
 *
 * Lengths are big-endian. The bytes are a blob, or the entries of the frame's commits back to back.
 */
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { z } from "zod";
import { NO_SEAL } from "../../core/protocol.ts";
import { label } from "../access/tokens.ts";
import { issueOf } from "../http/json_form.ts";
import { readJson } from "../http/json_pieces.ts";
import { RequestError } from "../http/request_error.ts";
import type { RoomPart } from "./room_parts.ts";
import type { Commit } from "./storage.ts";
import { isWellFormed } from "./verify.ts";

const FORMAT = "Meshloom archive ";
const FIRST_LINE = `${FORMAT}1\n`;
const HASH_BYTES = 32;
/** Parsed JSON takes many times its size. */
const MAX_JSON_BYTES = 16 * 1024 * 1024;
/** A frame's history stays far below that limit. */
const HISTORY_PER_FRAME = 2000;

const count = z.int().min(0);
const seal = z.int().min(1);
/** The end of the year 9999. */
const time = count.max(253_402_300_799_999);
const sealHash = z.string().regex(/^[\da-f]{16}$/);
const text = z.string().max(1000).refine((text) => text.isWellFormed() && !text.includes("\0"));

const frameSchema = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("room"),
    room: z.object({
      name: text,
      created: time,
      updated: time,
      seal,
      hash: sealHash,
      edits: count,
      incarnation: text,
      prunedBefore: seal.min(2).optional(),
    }),
  }),
  z.object({
    kind: z.literal("commits"),
    commits: z.array(z.object({
      seal,
      hash: sealHash,
      parent: sealHash,
      time,
      edits: count,
      size: count,
      checkpoint: z.object({ seal, counts: z.base64() }).optional(),
    })),
    history: z.array(
      z.object({
        seal,
        author: count,
        name: text,
        time,
        edits: z.int32().min(0),
        ops: z.record(text, count),
      }),
    ),
  }),
  z.object({ kind: z.literal("version"), version: z.object({ name: label, seal, time, by: text }) }),
  z.object({ kind: z.literal("author"), author: z.object({ author: count, name: text, owner: text }) }),
  z.object({ kind: z.literal("blob") }),
  z.object({ kind: z.literal("end") }),
]);
type Frame = z.output<typeof frameSchema>;

export function invalidArchive(reason: string): RequestError {
  return new RequestError("invalid-file", `The archive cannot be used: ${reason}.`);
}

function* framesOf(part: RoomPart): Generator<[Frame, Uint8Array[]]> {
  if (part.kind === "blob") return yield [{ kind: "blob" }, [part.bytes]];
  if (part.kind !== "commits") return yield [part, []];
  const commits = part.commits.map(({ entries, checkpoint, ...commit }) => ({
    ...commit,
    size: entries.length,
    checkpoint: checkpoint && { seal: checkpoint.seal, counts: checkpoint.counts.toBase64() },
  }));
  // A checkpoint's counts list every id that the room has had, so a frame ends with one.
  for (let start = 0, end = 1; end <= commits.length; end++) {
    if (end < commits.length && !commits[end - 1].checkpoint) continue;
    const entries = part.commits.slice(start, end).map(({ entries }) => entries);
    yield [{ kind: "commits", commits: commits.slice(start, end), history: [] }, entries];
    start = end;
  }
  for (let start = 0; start < part.history.length; start += HISTORY_PER_FRAME) {
    yield [
      { kind: "commits", commits: [], history: part.history.slice(start, start + HISTORY_PER_FRAME) },
      [],
    ];
  }
}

export async function* writeArchive(parts: AsyncIterable<RoomPart>): AsyncGenerator<Uint8Array> {
  const hash = createHash("sha256").update(FIRST_LINE);
  function encode(frame: Frame, chunks: Uint8Array[]): Uint8Array {
    const json = Buffer.from(JSON.stringify(frame));
    const encoded = Buffer.concat([new Uint8Array(8), json, ...chunks, new Uint8Array(HASH_BYTES)]);
    encoded.writeUInt32BE(json.length, 0);
    encoded.writeUInt32BE(encoded.length - 8 - json.length - HASH_BYTES, 4);
    encoded.set(hash.update(encoded.subarray(0, -HASH_BYTES)).copy().digest(), encoded.length - HASH_BYTES);
    return encoded;
  }
  yield Buffer.from(FIRST_LINE);
  for await (const part of parts) for (const [frame, chunks] of framesOf(part)) yield encode(frame, chunks);
  yield encode({ kind: "end" }, []);
}

/** Reads a stream in pieces of given lengths. It holds only what has arrived, whatever length is asked for. */
class PieceReader {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** Shorter if the stream ends first. */
  async take(length: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    let taken = 0;
    while (taken < length) {
      if (this.#rest.length === 0) {
        const { value, done } = await this.#chunks.next();
        if (done) break;
        this.#rest = value;
      }
      const piece = this.#rest.subarray(0, length - taken);
      this.#rest = this.#rest.subarray(piece.length);
      pieces.push(piece);
      taken += piece.length;
    }
    const whole = new Uint8Array(taken);
    pieces.reduce((offset, piece) => (whole.set(piece, offset), offset + piece.length), 0);
    return whole;
  }
}

async function* readFrames(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<[Frame, Uint8Array]> {
  const reader = new PieceReader(chunks);
  const firstLine = new TextDecoder().decode(await reader.take(FIRST_LINE.length));
  if (firstLine !== FIRST_LINE) {
    throw invalidArchive(
      firstLine.startsWith(FORMAT)
        ? "it is of a newer format, so upgrade Meshloom"
        : "it is not a Meshloom archive",
    );
  }
  const hash = createHash("sha256").update(FIRST_LINE);
  async function take(length: number): Promise<Uint8Array> {
    const bytes = await reader.take(length);
    if (bytes.length < length) throw invalidArchive("it is cut short");
    return bytes;
  }
  for (let number = 1;; number++) {
    const header = await take(8);
    const lengths = new DataView(header.buffer);
    if (lengths.getUint32(0) > MAX_JSON_BYTES) throw invalidArchive(`frame ${number} is damaged`);
    const json = await take(lengths.getUint32(0));
    const bytes = await take(lengths.getUint32(4));
    if (!hash.update(header).update(json).update(bytes).copy().digest().equals(await take(HASH_BYTES))) {
      throw invalidArchive(`frame ${number} fails its checksum`);
    }
    let frame: Frame;
    try {
      if (await issueOf(frameSchema, readJson(json))) throw new Error("It is not worth parsing whole.");
      frame = frameSchema.parse(JSON.parse(new TextDecoder().decode(json)));
    } catch {
      throw invalidArchive(`frame ${number} is malformed`);
    }
    if (frame.kind === "end") break;
    yield [frame, bytes];
  }
  if ((await reader.take(1)).length > 0) throw invalidArchive("more follows its end");
}

function commitsOf({ commits }: Extract<Frame, { kind: "commits" }>, bytes: Uint8Array): Commit[] {
  let offset = 0;
  return commits.map(({ size, checkpoint, ...fields }) => {
    const commit: Commit = { ...fields, entries: bytes.slice(offset, offset += size) };
    if (checkpoint) {
      commit.checkpoint = { seal: checkpoint.seal, counts: Uint8Array.fromBase64(checkpoint.counts) };
    }
    if (!isWellFormed(commit)) throw invalidArchive(`seal ${commit.seal} is malformed`);
    return commit;
  });
}

/** The parts of an archive. It ends without an error only if they make one room with an unbroken chain of seals. */
export async function* readArchive(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<RoomPart> {
  let room: Extract<Frame, { kind: "room" }>["room"] | undefined;
  let last = { seal: 0, hash: NO_SEAL, edits: 0 };
  const snapshots = new Set<number>();
  for await (const [frame, bytes] of readFrames(chunks)) {
    if ((frame.kind === "room") === (room !== undefined)) {
      throw invalidArchive("it does not hold exactly one room");
    }
    if (frame.kind === "room") room = frame.room;
    const { prunedBefore = 0 } = room!;
    const isKept = ({ seal }: { seal: number }): boolean =>
      seal <= last.seal && (seal >= prunedBefore || snapshots.has(seal));
    if (frame.kind === "version" && !isKept(frame.version)) {
      throw invalidArchive(`it lacks the state of the version "${frame.version.name}"`);
    }
    if (frame.kind === "blob") yield { kind: "blob", bytes };
    else if (frame.kind === "commits") {
      const commits = commitsOf(frame, bytes);
      for (const commit of commits) {
        const isSnapshot = commit.checkpoint?.seal === commit.seal;
        const follows = commit.seal <= prunedBefore
          ? isSnapshot && commit.seal > last.seal
          : !isSnapshot && commit.seal === last.seal + 1 && commit.parent === last.hash;
        if (!follows) throw invalidArchive(`seal ${commit.seal} does not follow seal ${last.seal}`);
        if (isSnapshot) snapshots.add(commit.seal);
        last = commit;
      }
      if (!frame.history.every(isKept)) throw invalidArchive("its history names a seal that it lacks");
      yield { kind: "commits", commits, history: frame.history };
    } else if (frame.kind !== "end") yield frame;
  }
  const isWhole = room?.seal === last.seal && room.hash === last.hash && room.edits === last.edits &&
    (room.prunedBefore ?? 0) < room.seal;
  if (!isWhole) throw invalidArchive("it lacks the room's last seal");
}
