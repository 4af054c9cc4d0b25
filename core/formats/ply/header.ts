import { quoted } from "../reading.ts";
import type { TextScanner } from "../text_scanner.ts";

/** A number type of PLY. */
export interface PlyType {
  name: string;
  size: number;
  /** The value that stands for full intensity in a colour; none for floats. */
  full?: number;
  get(view: DataView, offset: number, littleEndian: boolean): number;
}

export interface PlyProperty {
  name: string;
  type: PlyType;
  /** The type of the length, if the property is a list. */
  lengthType?: PlyType;
}

export interface PlyElement {
  name: string;
  count: number;
  /** Where the header declares it. */
  line: number;
  properties: PlyProperty[];
}

export interface PlyHeader {
  encoding: "ascii" | "binary_little_endian" | "binary_big_endian";
  elements: PlyElement[];
  comments: string[];
}

/** Each type under its two names. */
const TYPES: [string, PlyType][] = [
  ["int8", { name: "char", size: 1, full: 255, get: (view, at) => view.getInt8(at) }],
  ["uint8", { name: "uchar", size: 1, full: 255, get: (view, at) => view.getUint8(at) }],
  ["int16", { name: "short", size: 2, full: 255, get: (view, at, little) => view.getInt16(at, little) }],
  ["uint16", {
    name: "ushort",
    size: 2,
    full: 65_535,
    get: (view, at, little) => view.getUint16(at, little),
  }],
  ["int32", { name: "int", size: 4, full: 255, get: (view, at, little) => view.getInt32(at, little) }],
  ["uint32", { name: "uint", size: 4, full: 255, get: (view, at, little) => view.getUint32(at, little) }],
  ["int64", {
    name: "long",
    size: 8,
    full: 255,
    get: (view, at, little) => Number(view.getBigInt64(at, little)),
  }],
  ["uint64", {
    name: "ulong",
    size: 8,
    full: 255,
    get: (view, at, little) => Number(view.getBigUint64(at, little)),
  }],
  ["float32", { name: "float", size: 4, get: (view, at, little) => view.getFloat32(at, little) }],
  ["float64", { name: "double", size: 8, get: (view, at, little) => view.getFloat64(at, little) }],
];

function readType(text: TextScanner): PlyType {
  const word = text.word().toLowerCase();
  const found = TYPES.find(([alias, { name }]) => word === alias || word === name);
  return found?.[1] ?? text.fail(`${quoted(word)} is not a number type of PLY.`);
}

/** Reads up to the word "end_header". Names are put in lower case. */
export function readPlyHeader(text: TextScanner): PlyHeader {
  if (!text.nextLine() || !text.takes("ply")) {
    text.fail('this is not a PLY file: it does not start with "ply".');
  }
  const elements: PlyElement[] = [], comments: string[] = [];
  let encoding: PlyHeader["encoding"] | undefined;
  while (text.nextLine()) {
    const keyword = text.word().toLowerCase();
    if (keyword === "end_header") {
      return { encoding: encoding ?? text.fail('the header has no "format" line.'), elements, comments };
    } else if (keyword === "format") {
      const word = text.word().toLowerCase();
      encoding = word === "ascii" || word === "binary_little_endian" || word === "binary_big_endian"
        ? word
        : text.fail(`${quoted(word)} is not a format of PLY.`);
    } else if (keyword === "element") {
      const name = text.word().toLowerCase(), count = text.integer("the number of elements");
      if (count < 0) text.fail(`the number of elements is ${count}, which is negative.`);
      elements.push({ name, count, line: text.line, properties: [] });
    } else if (keyword === "property") {
      const element = elements.at(-1) ?? text.fail("a property comes before any element.");
      const lengthType = text.takes("list") ? readType(text) : undefined;
      element.properties.push({ lengthType, type: readType(text), name: text.word().toLowerCase() });
    } else if (/^[-+.\d]|[^ -~]/.test(keyword)) text.fail('data begins before "end_header".');
    // Some programs leave out the word "comment".
    else comments.push(text.rest().trim());
  }
  return text.fail('the file ends before "end_header". It seems to be truncated.');
}
