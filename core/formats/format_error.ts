/** Why a file was refused. */
export type FormatErrorCode =
  | "unknown-format"
  | "malformed"
  | "unsupported"
  | "empty"
  | "too-large"
  | "needs-repair";

/** A file that cannot be read or written. The message names the cause, and the place where there is one. */
export class FormatError extends Error {
  /** Always `"FormatError"`. */
  override name = "FormatError";
  /** The kind of fault, for programs. */
  readonly code: FormatErrorCode;
  /** The line of the fault in a text file, counted from 1. */
  readonly line?: number;
  /** The byte offset of the fault in a binary file. */
  readonly offset?: number;
  /** The name of the format that the file was being read as, once that was known. */
  readonly format?: string;
  /** For an archive with several models: their paths, of which the option `entry` takes one. */
  readonly entries?: readonly string[];

  /** Makes an error with a whole message. */
  constructor(
    message: string,
    details: Partial<Pick<FormatError, "code" | "line" | "offset" | "format" | "entries">> = {},
  ) {
    super(message);
    this.code = details.code ?? "malformed";
    this.line = details.line;
    this.offset = details.offset;
    this.format = details.format;
    this.entries = details.entries;
  }
}
