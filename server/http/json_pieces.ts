/**
 * Reads a large JSON text a piece at a time. `JSON.parse` on the whole takes up to forty times its size.
 *
 * An array or an object is cut at its own commas, which takes only a count of brackets and quotes. A run of small
 * members is then parsed by `JSON.parse`, and a large member is cut in turn.
 */
import { setImmediate as pause } from "node:timers/promises";
import { RequestError } from "./request_error.ts";

/** A value up to this size is parsed whole. */
export const PIECE_BYTES = 8 * 1024;
const MAX_DEPTH = 100;
/** Each level of large values is one more pass over the text. */
const MAX_LARGE_DEPTH = 12;
const MAX_SCALAR_BYTES = 4 * 1024 * 1024;

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = new TextEncoder()
  .encode('"\\,:[]{}');
const UTF8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** An array or an object that is too large to parse. */
export class LargeValue {
  readonly #text: Uint8Array;
  readonly #depth: number;

  constructor(text: Uint8Array, depth: number) {
    if (depth > MAX_LARGE_DEPTH) throw tooDeep();
    this.#text = text;
    this.#depth = depth;
    if (text.at(-1) !== (this.isArray ? CLOSE_ARRAY : CLOSE_OBJECT)) throw notJson("it is cut short");
  }

  get isArray(): boolean {
    return this.#text[0] === OPEN_ARRAY;
  }

  get bytes(): number {
    return this.#text.length;
  }

  /** The members, some at a time, as arrays or objects. A member may be a `LargeValue`. Other work runs in between. */
  async *pieces(): AsyncGenerator<unknown[] | Record<string, unknown>> {
    const inside = trim(this.#text.subarray(1, -1));
    if (inside.length === 0) return;
    for (let start = 0; start <= inside.length;) {
      const end = endOfPiece(inside, start);
      yield this.#read(trim(inside.subarray(start, end)));
      start = end + 1;
      await pause();
    }
  }

  #read(piece: Uint8Array): unknown[] | Record<string, unknown> {
    if (piece.length === 0) throw notJson("a value is missing beside a comma");
    if (piece.length <= PIECE_BYTES) {
      const members = UTF8.decode(piece);
      return parse(this.isArray ? `[${members}]` : `{${members}}`) as unknown[];
    }
    if (this.isArray) return [readJson(piece, this.#depth + 1)];
    const keyEnd = piece[0] === QUOTE ? endOfString(piece, 0) + 1 : 0;
    const rest = trim(piece.subarray(keyEnd));
    if (keyEnd === 0 || rest[0] !== COLON) throw notJson("a member of an object has no name");
    return { [readJson(piece.subarray(0, keyEnd)) as string]: readJson(rest.subarray(1), this.#depth + 1) };
  }
}

/** The value of a text, or a {@linkcode LargeValue} whose inside has not been checked yet. */
export function readJson(given: Uint8Array, depth: number = 0): unknown {
  const text = trim(given);
  if (text.length > PIECE_BYTES && (text[0] === OPEN_ARRAY || text[0] === OPEN_OBJECT)) {
    return new LargeValue(text, depth);
  }
  if (text.length > MAX_SCALAR_BYTES) {
    throw new RequestError(
      "invalid-request",
      `The body holds a single value of over ${MAX_SCALAR_BYTES} bytes.`,
    );
  }
  return parse(UTF8.decode(text));
}

/** Throws unless all of a value is JSON. */
export async function checkSyntax(value: unknown): Promise<void> {
  if (!(value instanceof LargeValue)) return;
  for await (const piece of value.pieces()) {
    // A large member is alone in its piece.
    await checkSyntax(Array.isArray(piece) ? piece[0] : Object.values(piece)[0]);
  }
}

function notJson(reason: string): RequestError {
  return new RequestError("invalid-request", `The body is not JSON: ${reason}.`);
}

function tooDeep(): RequestError {
  return new RequestError("invalid-request", "The body is nested too deeply.");
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The position would be that within the piece.
    throw notJson((error as Error).message.replace(/ at position .*/, ""));
  }
}

function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

function trim(text: Uint8Array): Uint8Array {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text[start])) start++;
  while (end > start && isSpace(text[end - 1])) end--;
  return text.subarray(start, end);
}

/** The index of the quote that closes the string which opens at `start`. */
function endOfString(text: Uint8Array, start: number): number {
  for (let i = start + 1; i < text.length; i++) {
    if (text[i] === QUOTE) return i;
    if (text[i] === BACKSLASH) i++;
  }
  throw notJson("a string has no end");
}

/** Where the members that fit into one piece end, or the first member if it does not fit: at a comma or the end. */
function endOfPiece(text: Uint8Array, start: number): number {
  let lastComma = -1;
  let depth = 0;
  for (let i = start; i < text.length; i++) {
    if (lastComma >= 0 && i - start > PIECE_BYTES) return lastComma;
    const byte = text[i];
    if (byte === QUOTE) i = endOfString(text, i);
    else if (byte === COMMA && depth === 0) lastComma = i;
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    if (depth > MAX_DEPTH) throw tooDeep();
    if (depth < 0) throw notJson("it has more after its end");
  }
  if (depth > 0) throw notJson("it is cut short");
  return lastComma >= 0 && text.length - start > PIECE_BYTES ? lastComma : text.length;
}
