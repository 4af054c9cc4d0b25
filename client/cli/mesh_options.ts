/** The options of `readMesh` and `writeMesh`, as every command that reads or writes a file takes them. */
import { formats, type ReadOptions, type Space, type WriteOptions } from "../../core/mod.ts";
import { type Invocation, type Option, usageError } from "./command.ts";

const FORMAT_NAMES = formats.map(({ name }) => name);
const ENCODINGS = ["ascii", "binary", "binary-big-endian"] as const;
const AXES = ["x", "y", "z"];
const UNITS = ["um", "mm", "cm", "m", "in", "ft"] as const;

const SPACE_OPTIONS: Record<string, Option> = {
  "unit": {
    value: "UNIT",
    help: `The unit of a model that does not say, or else the one to convert to: ${UNITS.join(", ")}`,
  },
  "up-axis": { value: "AXIS", help: "The same for the axis that points up: y or z" },
};

export const READ_OPTIONS: Record<string, Option> = {
  "from": {
    value: "FORMAT",
    help: `The format to read, if the file does not tell: ${FORMAT_NAMES.join(", ")}`,
  },
  "entry": { value: "PATH", help: "The model to read, in a ZIP archive that holds several" },
  "code-page": { value: "NAME", help: "The code page of names that are not UTF-8, by default windows-1252" },
  "weld": { help: "Merge vertices by position, as is the default for STL and glTF" },
  "no-weld": { help: "Merge no vertices" },
  "tolerance": { value: "SHARE", help: "How near counts as one place, as a share of the model's diagonal" },
  "close-t-junctions": { help: "Split a boundary edge where another that lies along it ends" },
  "split-components": { help: "Separate parts that touch at a vertex" },
  "drop-unused-vertices": { help: "Leave out vertices that no face uses" },
  "keep-inside-out": { help: "Leave a closed surface facing inward, as in a room or a sky box" },
  "strict": { help: "Refuse a file that needs repair" },
  "curve-tolerance": { value: "MM", help: "Drawings: how far an edge may stray from its curve" },
  "dpi": { value: "NUMBER", help: "SVG: pixels to the inch, for a drawing without a physical size" },
  "exclude-colors": { value: "COLORS", help: "Drawings: leave out shapes of these colours, as in red,#00f" },
  "cut-colors": { value: "COLORS", help: "Drawings: cut only lines of these colours" },
  "gap": { value: "MM", help: "Drawings: join the ends of lines that are this near" },
  "cut-width": { value: "MM", help: "Drawings: loops smaller than this are no holes or parts" },
  "keep-white": { help: "SVG: take white fills as material" },
  "layers": { value: "NAMES", help: "DXF: read only these layers, as in Outline,Holes" },
  "exclude-layers": { value: "NAMES", help: "DXF: leave out these layers" },
  "dxf-unit": { value: "UNIT", help: "DXF: the drawing's unit: mm, cm, m, in or ft" },
  ...SPACE_OPTIONS,
};

export const WRITE_OPTIONS: Record<string, Option> = {
  format: { value: "FORMAT", help: `The format to write, if not the name's: ${FORMAT_NAMES.join(", ")}` },
  encoding: { value: "NAME", help: `STL and PLY: ${ENCODINGS.join(", ")}; by default binary` },
  triangulate: { help: "Write only triangles" },
  kerf: { value: "MM", help: "Drawings: the width of the cut" },
  section: { value: "AXIS=AT", help: "Drawings: write the cross-section with a plane, as in z=1.5" },
  "in-place": { help: "Drawings: leave the parts where they are, and do not pack them" },
  ...SPACE_OPTIONS,
};

function spaceOf(invocation: Invocation): Space {
  return {
    unit: invocation.choice("unit", UNITS),
    upAxis: invocation.choice("up-axis", ["y", "z"] as const),
  };
}

function sectionOf(text: string | undefined): WriteOptions["section"] {
  if (text === undefined) return undefined;
  const [, axis, at] = text.toLowerCase().match(/^([xyz])=(\S+)$/) ?? [];
  if (!Number.isFinite(Number(at))) throw usageError(`--section takes a plane such as z=1.5, not "${text}".`);
  const along = (length: number): [number, number, number] =>
    AXES.map((name) => name === axis ? length : 0) as [number, number, number];
  return { point: along(Number(at)), normal: along(1) };
}

export function readOptionsOf(invocation: Invocation): ReadOptions {
  const { flag, number, text } = invocation;
  if (flag("weld") && flag("no-weld")) throw usageError("Give --weld or --no-weld, not both.");
  // Commas inside rgb(...) do not separate colours.
  const colors = (name: string): string[] | undefined =>
    text(name)?.split(/,(?![^(]*\))/).map((color) => color.trim());
  const drawing = {
    tolerance: number("curve-tolerance"),
    gap: number("gap"),
    cutWidth: number("cut-width"),
    cutColors: colors("cut-colors"),
    excludeColors: colors("exclude-colors"),
  };
  return {
    format: invocation.choice("from", FORMAT_NAMES),
    entry: text("entry"),
    codePage: text("code-page"),
    weld: flag("no-weld") ? false : flag("weld") || undefined,
    tolerance: number("tolerance"),
    closeTJunctions: flag("close-t-junctions"),
    splitComponents: flag("split-components"),
    dropUnusedVertices: flag("drop-unused-vertices"),
    keepInsideOut: flag("keep-inside-out"),
    strict: flag("strict"),
    ...spaceOf(invocation),
    svg: { ...drawing, dpi: number("dpi"), keepWhite: flag("keep-white") },
    dxf: {
      ...drawing,
      unit: text("dxf-unit"),
      layers: text("layers")?.split(","),
      excludeLayers: text("exclude-layers")?.split(","),
    },
  };
}

/** Settles the format before any work is done: from `--format`, or else from the name of the file to write. */
export function writeOptionsOf(invocation: Invocation, path: string): WriteOptions & { format: string } {
  const named = formats.find(({ extensions }) => extensions.some((end) => path.toLowerCase().endsWith(end)));
  const format = invocation.choice("format", FORMAT_NAMES) ?? (path === "-" ? "obj" : named?.name);
  if (!format) throw usageError(`The name "${path}" does not tell the format. Give --format.`);
  if (path === "-" && invocation.json) {
    throw usageError("--json needs a file to write, since both would be printed.");
  }
  return {
    format,
    encoding: invocation.choice("encoding", ENCODINGS),
    triangulate: invocation.flag("triangulate"),
    kerf: invocation.number("kerf"),
    inPlace: invocation.flag("in-place"),
    section: sectionOf(invocation.text("section")),
    ...spaceOf(invocation),
  };
}
