import { counted } from "../repair/report.ts";
import { FormatError, type FormatErrorCode } from "./format_error.ts";
import type { ReadOptions } from "./options.ts";
import { narrowText } from "./unicode.ts";

/** The most faces that a file may hold. So many triangles still fit into one stored edit. */
export const MAX_FACES: number = 1_500_000;
/** Vertices and corners are bounded too, at four for each face of the limit. */
export const MAX_CORNERS: number = 4 * MAX_FACES;

export const MISSING_LAST_LINE =
  "The last line that the header counts is missing, so the model may lack a face.";

/** Where a fault is, and its kind if that is not `"malformed"`. */
export interface ErrorDetails {
  line?: number;
  offset?: number;
  code?: FormatErrorCode;
  entries?: readonly string[];
}

/** Text from a file, made short and safe to show. */
export function quoted(text: string): string {
  return `"${(text.length > 60 ? `${text.slice(0, 60)}…` : text).replace(/[\p{Cc}\p{Cf}]/gu, "?")}"`;
}

/** The first few names, quoted. */
export function listed(names: Iterable<string>): string {
  const all = [...names];
  return all.slice(0, 8).map(quoted).join(", ") + (all.length > 8 ? ` and ${all.length - 8} more` : "");
}

const HEAD_BYTES = 65_536;
const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** One file being read: its bytes, the caller's options, and the way to report on it. */
export class ReadContext {
  readonly bytes: Uint8Array;
  readonly options: ReadOptions;
  readonly warnings: Set<string>;
  /** How much has been decompressed for the model, through all the archives around it. */
  readonly expanded: { bytes: number };
  /** Set by a reader whose format made the writer copy a vertex for each of its UVs or normals. */
  hasSeams = false;
  /** The name of the file's format, once that is known. */
  format: string | undefined;
  readonly #damaged = new Set<string>();
  #text: Uint8Array | undefined;
  #head: string | undefined;
  #hasGuessedCodePage = false;

  constructor(bytes: Uint8Array, options: ReadOptions, outer?: ReadContext) {
    this.bytes = bytes;
    this.options = options;
    this.warnings = outer?.warnings ?? new Set();
    this.expanded = outer?.expanded ?? { bytes: 0 };
  }

  /** A file that was packed in this one. It shares the warnings, the limits and the options that are not given. */
  inner(bytes: Uint8Array, options: ReadOptions): ReadContext {
    return new ReadContext(bytes, { ...this.options, ...options }, this);
  }

  /** The bytes with any byte-order mark removed, and UTF-16 or UTF-32 turned into UTF-8. */
  get text(): Uint8Array {
    return this.#text ??= narrowText(this.bytes);
  }

  /** The start of the text, one character a byte, to tell formats by. */
  get head(): string {
    return this.#head ??= new TextDecoder("latin1").decode(narrowText(this.bytes.subarray(0, HEAD_BYTES)));
  }

  /** A little of the text from its first word on, past blank lines and `#` comments. */
  get firstWords(): string {
    return this.head.replace(/#.*/g, "").trimStart().slice(0, 80);
  }

  /** Whether the start has control characters that text does not. Padding at the very end does not count. */
  get isBinary(): boolean {
    // deno-lint-ignore no-control-regex
    return /[\x00-\x08\x0e-\x19][^\x00\x1a]/.test(this.head.slice(0, 1024));
  }

  /** A name from the file: UTF-8 where it is valid, otherwise in the code page of the options. */
  decodeName(bytes: Uint8Array): string {
    try {
      return strictUtf8.decode(bytes);
    } catch {
      const name = new TextDecoder(this.options.codePage ?? "windows-1252").decode(bytes);
      if (this.options.codePage === undefined && !this.#hasGuessedCodePage) {
        this.warn(
          `Names that are not UTF-8, such as ${
            quoted(name)
          }, were read as Windows-1252. Set the code page if that is wrong.`,
        );
        this.#hasGuessedCodePage = true;
      }
      return name;
    }
  }

  warn(warning: string): void {
    this.warnings.add(warning);
  }

  /** Warns of something in the file that a mesh has no place for. */
  leaveOut(what: string): void {
    this.warn(`Not kept: ${what}.`);
  }

  /** Warns of an attribute's values that cannot be used, once for each kind, with the place of the first. */
  leaveOutDamaged(what: string, { line, offset }: ErrorDetails = {}): void {
    if (this.#damaged.has(what)) return;
    this.#damaged.add(what);
    const place = line !== undefined ? `on line ${line}` : offset !== undefined && `at offset ${offset}`;
    this.leaveOut(`damaged ${what}${place ? `, first ${place}` : ""}`);
  }

  leaveOutNormals(): void {
    this.leaveOut("normals and smoothing, which are computed from the faces");
  }

  /** Reports the share of the file that is parsed. Repair takes the last fifth of the whole. */
  progress(fraction: number): void {
    this.options.onProgress?.(0.8 * fraction);
  }

  /** Throws a {@linkcode FormatError}. `cause` is a sentence that starts in lower case. */
  fail(cause: string, fault: ErrorDetails = {}): never {
    const { line, offset } = fault, { name } = this.options;
    const place = line !== undefined ? `line ${line}` : offset !== undefined ? `offset ${offset}` : undefined;
    const prefix = [name, place].filter(Boolean).join(", ");
    const message = prefix ? `${prefix}: ${cause}` : cause;
    throw new FormatError(name ? message : message[0].toUpperCase() + message.slice(1), {
      ...fault,
      format: this.format,
    });
  }

  /** Refuses counts, found or only claimed, above the size limit. */
  checkSize(
    { faces = 0, vertices = 0, corners = 0 }: Record<string, number>,
    fault: ErrorDetails = {},
  ): void {
    if (faces <= MAX_FACES && vertices <= MAX_CORNERS && corners <= MAX_CORNERS) return;
    const [count, limit, what] = faces > MAX_FACES
      ? [faces, MAX_FACES, "faces"]
      : [Math.max(vertices, corners), MAX_CORNERS, vertices > corners ? "vertices" : "corners"];
    const size = count > limit + 1
      ? `has or claims ${counted(count, what, what)}, which is over`
      : "goes over";
    const cause = `the file ${size} the limit of ${
      counted(limit, what, what)
    }. Decimate the model or split it.`;
    this.fail(cause, { ...fault, code: "too-large" });
  }
}
