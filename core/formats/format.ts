import type { Polygons } from "../mesh/polygons.ts";
import type { ReadContext } from "./reading.ts";
import type { WriteContext } from "./writing.ts";

/** A file format, as a file picker or an HTTP response needs it. */
export interface FormatInfo {
  /** What the `format` option takes, such as `"obj"`. */
  readonly name: string;
  /** What people call it. */
  readonly label: string;
  /** With the dot and in lower case, the usual one first. */
  readonly extensions: readonly string[];
  /** For `Content-Type`. */
  readonly mediaType: string;
}

/** The code that reads and writes a format. `registry.ts` lists them all. */
export interface Codec {
  /** The format's name in `format_list.ts`. */
  readonly name: string;
  /** Whether its faces share no vertices as a rule, so that welding is on by default. */
  readonly isSoup?: boolean;
  /** Whether the content shows that the file is of this format. */
  recognizes(file: ReadContext): boolean;
  /** The polygons as the file has them; repair comes afterwards. */
  read(file: ReadContext): Polygons | Promise<Polygons>;
  write(polygons: Polygons, file: WriteContext): Uint8Array | Promise<Uint8Array>;
}

/** A format with its code. */
export type Format = FormatInfo & Codec;
