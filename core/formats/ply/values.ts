import { counted } from "../../repair/report.ts";
import type { PlyElement, PlyHeader, PlyType } from "./header.ts";
import { type ErrorDetails, MISSING_LAST_LINE, type ReadContext } from "../reading.ts";
import type { TextScanner } from "../text_scanner.ts";

/** The body of a PLY file, value by value, in either encoding. */
export interface PlyValues {
  /** Moves to row `index` of an element. False if that is the last line, and the model can do without it. */
  startRow(element: PlyElement, index: number): boolean;
  /** Whether the row may have another value. */
  hasValue(): boolean;
  /** `what` names the value in errors. Without it, one that is damaged or missing is NaN. */
  read(type: PlyType, what?: string): number;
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
  /** If the header counts too many vertices, faces are read as vertices, and their lines have the wrong length. */
  #hasOddLines = false;

  constructor(text: TextScanner) {
    this.#text = text;
  }

  startRow(element: PlyElement, index: number): boolean {
    if (this.#text.nextLine()) return true;
    const isSpare = element.name !== "vertex" && (index > 0 || element.name !== "face");
    if (this.#hasOddLines) this.#text.fail(`${truncation(element, index)} Check the header's counts.`);
    if (!isSpare || index < element.count - 1) this.#text.fail(truncation(element, index));
    this.#text.file.warn(MISSING_LAST_LINE);
    return false;
  }

  hasValue(): boolean {
    if (this.#text.hasWord()) return true;
    this.#noteOddLine("or missing values that the header lists");
    return false;
  }

  read(_type: PlyType, what?: string): number {
    return what !== undefined || this.hasValue() ? this.#text.number(what) : NaN;
  }

  skip(): void {
    if (this.hasValue()) this.#text.skipWord();
  }

  endRow(): void {
    if (this.#text.hasWord()) this.#noteOddLine("or extra values beyond those that the header lists");
  }

  #noteOddLine(what: string): void {
    this.#hasOddLines = true;
    this.#text.file.leaveOutDamaged(what, this.where());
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

  startRow(element: PlyElement, index: number): boolean {
    this.#element = element;
    this.#index = index;
    this.#rowStart = this.#offset;
    if (index % 65_536 === 0) this.#file.progress(this.#offset / this.#view.byteLength);
    return true;
  }

  hasValue(): boolean {
    return true;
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
