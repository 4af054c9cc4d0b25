/** The options of `readMesh` and `writeMesh`, as query parameters. */
import { z } from "zod";
import { formats, type Plane } from "../../core/mod.ts";

const flag = z.stringbool();
const number = z.string().min(1).transform(Number).pipe(z.number());
const list = z.string().transform((text) => text.split(","));
/** A color such as `rgb(0,0,255)` has commas of its own. */
const colors = z.string().transform((text) => text.split(/,(?![^()]{0,60}\))/));
const plane = list.pipe(z.array(number).length(6, "Expected six numbers: a point, then a normal"))
  .transform(([x, y, z, nx, ny, nz]): Plane => ({ point: [x, y, z], normal: [nx, ny, nz] }));
const format = z.string().toLowerCase().pipe(z.enum(formats.map(({ name }) => name)));

export const importOptions = z.strictObject({
  format,
  name: z.string().max(255),
  replace: flag,
  entry: z.string(),
  codePage: z.string(),
  weld: flag,
  tolerance: number.pipe(z.number().min(0).lt(1)),
  closeTJunctions: flag,
  splitComponents: flag,
  dropUnusedVertices: flag,
  keepInsideOut: flag,
  strict: flag,
  svgTolerance: number,
  dpi: number,
  excludeColors: colors,
  keepWhite: flag,
  cutColors: colors,
  gap: number,
  cutWidth: number,
  layers: list,
  excludeLayers: list,
  dxfUnit: z.string(),
}).partial().transform((query) => {
  const { svgTolerance, gap, cutWidth, cutColors, excludeColors, ...rest } = query;
  const { dpi, keepWhite, layers, excludeLayers, dxfUnit, ...options } = rest;
  const drawing = { tolerance: svgTolerance, gap, cutWidth, cutColors, excludeColors };
  return {
    ...options,
    svg: { ...drawing, dpi, keepWhite },
    dxf: { ...drawing, layers, excludeLayers, unit: dxfUnit },
  };
});

export const pushOptions = z.strictObject({
  format,
  name: z.string().max(255),
  rounding: number.pipe(z.number().min(0)),
  triangulated: flag,
}).partial();

export const exportOptions = z.strictObject({
  format,
  faces: list,
  encoding: z.enum(["ascii", "binary", "binary-big-endian"]),
  triangulate: flag,
  kerf: number,
  section: plane,
  inPlace: flag,
}).partial();
