/** The fields of the import dialog, and the options of `readMesh` that they stand for. */
import { formats, type ReadOptions } from "../../../core/mod.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";

export const FORMAT_LABELS: Record<string, string> = Object.fromEntries(
  formats.map(({ name, label }) => [name, label]),
);

const FORMAT = {
  format: { label: "Format", initial: "", options: { "": "Tell from the file", ...FORMAT_LABELS } },
} satisfies Fields;

const ARCHIVE = {
  entry: { label: "Model in the archive", initial: "" },
} satisfies Fields;

const REPAIR = {
  weld: {
    label: "Weld vertices",
    initial: "",
    options: { "": "For STL and glTF", always: "Always", never: "Never" },
  },
  tolerance: { label: "Weld within", initial: NaN, placeholder: "A share of the model's size" },
  codePage: { label: "Code page", initial: "", placeholder: "windows-1252" },
  closeTJunctions: { label: "Close T-junctions", initial: false },
  splitComponents: { label: "Separate parts that touch at a vertex", initial: false },
  dropUnusedVertices: { label: "Drop vertices that no face uses", initial: false },
  keepInsideOut: { label: "Leave closed surfaces facing inward", initial: false },
  strict: { label: "Refuse the file if it needs repair", initial: false },
} satisfies Fields;

const DRAWING = {
  curves: { label: "Curves within (mm)", initial: NaN, placeholder: "To suit the size" },
  excludeColors: { label: "Leave out colours", initial: "", placeholder: "red #0000ff" },
  cutColors: { label: "Cut only colours", initial: "", placeholder: "All" },
  gap: { label: "Close gaps up to (mm)", initial: NaN, placeholder: "The stroke's width" },
  cutWidth: { label: "Drop loops under (mm)", initial: NaN, placeholder: "The stroke's width" },
} satisfies Fields;

const SVG = {
  ...DRAWING,
  dpi: { label: "Pixels an inch", initial: NaN, placeholder: "96", quantity: "number" },
  keepWhite: { label: "Keep white shapes", initial: false },
} satisfies Fields;

const DXF = {
  ...DRAWING,
  gap: { ...DRAWING.gap, placeholder: "0.1" },
  cutWidth: { ...DRAWING.cutWidth, placeholder: "0.1" },
  layers: { label: "Cut only layers", initial: "", placeholder: "All that are shown" },
  excludeLayers: { label: "Leave out layers", initial: "", placeholder: "Names, with commas between" },
  dxfUnit: {
    label: "Unit",
    initial: "",
    options: {
      "": "Tell from the file",
      mm: "Millimetres",
      cm: "Centimetres",
      m: "Metres",
      in: "Inches",
      ft: "Feet",
    },
  },
} satisfies Fields;

export const IMPORT_FIELDS = { ...FORMAT, ...ARCHIVE, ...REPAIR, ...SVG, ...DXF };

/** The fields that have an effect on a file of this format. */
export function fieldsFor(format: string | undefined): Partial<typeof IMPORT_FIELDS> {
  return { ...FORMAT, ...format === "svg" ? SVG : format === "dxf" ? DXF : REPAIR };
}

/** A choice among the models of an archive. */
export function entryFieldFor(entries: readonly string[]): Partial<typeof IMPORT_FIELDS> {
  const options = { "": "Choose one", ...Object.fromEntries(entries.map((path) => [path, path])) };
  const entry = { ...ARCHIVE.entry, options };
  return { entry };
}

export function optionsOf(values: ValuesOf<typeof IMPORT_FIELDS>): ReadOptions {
  const { format, weld, tolerance, codePage, curves, dpi, excludeColors, keepWhite, ...rest } = values;
  const { cutColors, gap, cutWidth, layers, excludeLayers, dxfUnit, ...flags } = rest;
  const given = (value: number): number | undefined => Number.isNaN(value) ? undefined : value;
  const colors = (text: string): string[] => text.match(/[^\s,(]+(\([^)]*\))?/g) ?? [];
  const names = (text: string): string[] => text.split(",").filter((name) => name.trim());
  const drawing = {
    tolerance: given(curves),
    gap: given(gap),
    cutWidth: given(cutWidth),
    cutColors: colors(cutColors),
    excludeColors: colors(excludeColors),
  };
  return {
    ...flags,
    format: format || undefined,
    weld: weld ? weld === "always" : undefined,
    tolerance: given(tolerance),
    codePage: codePage.trim() || undefined,
    svg: { ...drawing, dpi: given(dpi), keepWhite },
    dxf: {
      ...drawing,
      unit: dxfUnit || undefined,
      layers: names(layers),
      excludeLayers: names(excludeLayers),
    },
  };
}
