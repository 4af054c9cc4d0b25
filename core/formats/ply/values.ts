import { counted } from "../../repair/report.ts";
import type { PlyElement, PlyHeader, PlyType } from "./header.ts";
import type { ErrorDetails, ReadContext } from "../reading.ts";
import type { TextScanner } from "../text_scanner.ts";

/** The body of a PLY file, value by value, in either encoding. */
export interface PlyValues {
  /** Moves to row `index` of an element. */
  startRow(element: PlyElement, index: number): void;
  read(type: PlyType, what: string): number;
  /** Passes over a value, which may be NaN. */
  skip(type: PlyType): void;
  endRow(): void;
  /** Call after the last row. */
  end(): void;
  where(): ErrorDetails;
}

function truncation({ name, count }: PlyElement, index: number): string {
  const claim = name === "vertex"
    ? counted(count, name, "vertices")
    : counted(count, name === "face" ? name : "element");
  return `the header claims ${claim}, but the file ends after ${index}. It seems to be truncated.`;
}

class AsciiValues implements PlyValues {
  readonly #text: TextScanner;

  constructor(text: TextScanner) {
    this.#text = text;
  }

  startRow(element: PlyElement, index: number): void {
    if (!this.#text.nextLine()) this.#text.fail(truncation(element, index));
  }

  read(_type: PlyType, what: string): number {
    return this.#text.number(what);
  }

  skip(): void {
    if (this.#text.hasWord()) this.#text.skipWord();
    else this.#text.number("a value that the header lists");
  }

  endRow(): void {
    if (this.#text.hasWord()) {
      this.#text.fail("the line has more values than the header lists. Check the header's counts.");
    }
  }

  end(): void {
    const text = this.#text;
    if (text.nextLine()) {
      text.file.leaveOut(`what follows the elements that the header counts, from line ${text.line}`);
    }
    text.settleCommas();
  }

  where(): ErrorDetails {
    return { line: this.#text.line };
  }
}

class BinaryValues implements PlyValues {
  readonly #file: ReadContext;
  readonly #view: DataView;
  readonly #littleEndian: boolean;
  #offset: number;
  #rowStart: number;
  #element: PlyElement | undefined;
  #index = 0;

  constructor(file: ReadContext, offset: number, littleEndian: boolean) {
    this.#file = file;
    this.#view = new DataView(file.text.buffer, file.text.byteOffset, file.text.length);
    this.#offset = this.#rowStart = offset;
    this.#littleEndian = littleEndian;
  }

  startRow(element: PlyElement, index: number): void {
    this.#element = element;
    this.#index = index;
    this.#rowStart = this.#offset;
    if (index % 65_536 === 0) this.#file.progress(this.#offset / this.#view.byteLength);
  }

  read(type: PlyType): number {
    this.skip(type);
    return type.get(this.#view, this.#offset - type.size, this.#littleEndian);
  }

  skip({ size }: PlyType): void {
    this.#offset += size;
    const { byteLength } = this.#view;
    if (this.#offset > byteLength) {
      this.#file.fail(truncation(this.#element!, this.#index), { offset: byteLength });
    }
  }

  endRow(): void {}

  end(): void {
    const rest = this.#file.text.subarray(this.#offset);
    if (rest.length > 2 || rest.some((byte) => byte !== 10 && byte !== 13)) {
      this.#file.leaveOut(`${counted(rest.length, "byte")} after the elements that the header counts`);
    }
  }

  where(): ErrorDetails {
    return { offset: this.#rowStart };
  }
}

/** The values after the header, which `text` has just read. */
export function plyValuesOf(text: TextScanner, { encoding }: PlyHeader): PlyValues {
  if (encoding === "ascii") return new AsciiValues(text);
  // The data may begin with a byte that looks like a line ending, so CR LF counts only if the header uses it.
  const { bytes } = text;
  let at = text.at;
  while (bytes[at] === 32 || bytes[at] === 9) at++;
  const lineFeed = bytes.subarray(0, at).indexOf(10);
  at += bytes[at] === 13 && bytes[at + 1] === 10 && lineFeed >= 0 ? 2 : 1;
  return new BinaryValues(text.file, Math.min(at, bytes.length), encoding === "binary_little_endian");
}
