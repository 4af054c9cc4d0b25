/**
 * Splits a file into records. DXF is pairs of lines, a group code and its value, and code 0 starts a record. The
 * library that reads the entities checks nothing and knows no line numbers, so numbers and sizes are checked here.
 */
import { quoted, type ReadContext } from "../reading.ts";

export interface DxfRecord {
  /** Such as `LINE` or `LAYER`. */
  type: string;
  line: number;
  groups: [code: number, value: string][];
  /** The `VERTEX` records of a `POLYLINE`. */
  vertices?: DxfRecord[];
}

export interface Block {
  header: DxfRecord;
  entities: DxfRecord[];
}

/** Names are in upper case, since DXF does not tell cases apart. */
export interface DxfDocument {
  /** The value of `$INSUNITS`. */
  unitCode: number | undefined;
  layers: Map<string, DxfRecord>;
  blocks: Map<string, Block>;
  entities: DxfRecord[];
}

const MAX_BYTES = 64 * 2 ** 20;
const MAX_GROUPS = 2_000_000;
const MAX_RECORDS = 300_000;
const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const SECTIONS = ["HEADER", "TABLES", "BLOCKS", "ENTITIES"];
const COMMENT = 999;
/** The numbers without which an entity still has its outline, and what a warning calls them. */
const ATTRIBUTES = new Map([[39, "thicknesses"], [48, "line type scales"], [62, "colors"], [420, "colors"]]);

export function textOf({ groups }: DxfRecord, code: number): string | undefined {
  return groups.find((group) => group[0] === code)?.[1];
}

export function numberOf(record: DxfRecord, code: number): number | undefined {
  const text = textOf(record, code);
  return text === undefined ? undefined : Number(text);
}

export function parseDxf(file: ReadContext): DxfDocument {
  const document: DxfDocument = { unitCode: undefined, layers: new Map(), blocks: new Map(), entities: [] };
  let entities: DxfRecord[] | undefined;
  for (const record of recordsOf(file)) {
    const name = textOf(record, 2)?.toUpperCase() ?? "";
    if (record.type === "SECTION") {
      entities = name === "ENTITIES" ? document.entities : undefined;
      const at = record.groups.findIndex(([code, value]) =>
        code === 9 && value.toUpperCase() === "$INSUNITS"
      );
      if (at >= 0) document.unitCode = Number(record.groups[at + 1]?.[1]);
    } else if (record.type === "LAYER") document.layers.set(name, record);
    else if (record.type === "BLOCK") document.blocks.set(name, { header: record, entities: entities = [] });
    else if (record.type === "ENDBLK" || record.type === "ENDSEC") entities = undefined;
    else if (record.type === "VERTEX" && entities?.at(-1)?.type === "POLYLINE") {
      (entities.at(-1)!.vertices ??= []).push(record);
    } else if (record.type !== "SEQEND") entities?.push(record);
  }
  return document;
}

/** The records of the sections that hold geometry. */
function* recordsOf(file: ReadContext): Iterable<DxfRecord> {
  let record: DxfRecord | undefined;
  let section: string | undefined;
  let hasEntities = false;
  let groups = 0;
  let records = 0;
  for (const [code, value, line] of groupsOf(file)) {
    if (code === 0) {
      if (record) yield record;
      const type = value.toUpperCase();
      if (type === "EOF") break;
      record = type === "SECTION" || SECTIONS.includes(section ?? "")
        ? { type, line, groups: [] }
        : undefined;
      if (type === "ENDSEC" && section === "ENTITIES") hasEntities = true;
      if (type === "ENDSEC") section = undefined;
      if (record) records++;
    } else if (record) {
      if (record.type === "SECTION" && code === 2) section ??= value.toUpperCase();
      const isNumber = (code >= 10 && code < 100) || (code >= 210 && code < 240) || code === 420;
      if (isNumber && record.type !== "SECTION" && !(NUMBER.test(value) && Number.isFinite(Number(value)))) {
        if (ATTRIBUTES.has(code)) {
          file.leaveOutDamaged(ATTRIBUTES.get(code)!, { line: line + 1 });
          continue;
        }
        const expected = /\d,\d/.test(value) ? "written with a decimal point, not a comma" : "a number";
        file.fail(`the ${quoted(record.type)} has ${quoted(value)}, which should be ${expected}.`, {
          line: line + 1,
        });
      }
      record.groups.push([code, value]);
      groups++;
    }
    if (groups > MAX_GROUPS || records > MAX_RECORDS) {
      const cause =
        "the drawing has over 300,000 entities or 2 million values. Export only the parts to cut.";
      file.fail(cause, { line, code: "too-large" });
    }
  }
  if (section === "ENTITIES" || (section !== undefined && !hasEntities)) {
    file.fail("the file is cut short: its last section has no end. Export or download it again.");
  }
}

/** Each group's code, its value, and the line of the code. */
function* groupsOf(file: ReadContext): Iterable<[number, string, number]> {
  if (file.head.startsWith("AutoCAD Binary DXF")) {
    file.fail("the file is binary DXF. Save it as ASCII DXF.", { code: "unsupported" });
  }
  if (/^AC10\d\d/.test(file.head)) file.fail("the file is DWG. Save it as DXF.", { code: "unknown-format" });
  if (file.bytes.length > MAX_BYTES) {
    file.fail("the drawing is over the limit of 64 MiB. Export only the parts to cut.", {
      code: "too-large",
    });
  }
  const bytes = file.text;
  // One character a byte, so that a place in the text is also one in the bytes.
  const text = new TextDecoder("latin1").decode(bytes);
  const nextLine = /([^\r\n]*)(?:\r{0,2}\n|\r|$)/y;
  for (let line = 1; nextLine.lastIndex < text.length; line++) {
    const code = nextLine.exec(text)![1].trim();
    // deno-lint-ignore no-control-regex
    if (/^[\0\x1a]*$/.test(code)) continue;
    if (!/^-?\d{1,4}$/.test(code)) {
      file.fail(`${quoted(code)} stands where a group code should. Export the drawing again.`, { line });
    }
    const start = nextLine.lastIndex;
    const raw = nextLine.exec(text)![1];
    const isName = Number(code) === 2 || Number(code) === 8;
    const value = isName && /[^ -~]|\\U/.test(raw)
      ? nameOf(bytes.subarray(start, start + raw.length), file)
      : raw;
    if (Number(code) !== COMMENT) yield [Number(code), value.trim(), line];
    line++;
  }
}

/** Before 2007, AutoCAD wrote letters beyond its code page as `\U+00E9`. */
function nameOf(bytes: Uint8Array, file: ReadContext): string {
  return file.decodeName(bytes).replace(
    /\\U\+([\dA-F]{4})/gi,
    (_, hex: string) => String.fromCharCode(parseInt(hex, 16)),
  );
}
