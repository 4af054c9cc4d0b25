/** The options of `readMesh` and `writeMesh`, as query parameters. */
import { z } from "zod";
import { formats } from "../../core/formats/registry.ts";

const flag = z.stringbool();
const number = z.string().min(1).transform(Number).pipe(z.number());
const list = z.string().transform((text) => text.split(","));
const format = z.string().toLowerCase().pipe(z.enum(formats.map(({ name }) => name)));

export const importOptions = z.strictObject({
  format,
  name: z.string().max(255),
  replace: flag,
  codePage: z.string(),
  weld: flag,
  tolerance: number.pipe(z.number().min(0).lt(1)),
  closeTJunctions: flag,
  splitComponents: flag,
  dropUnusedVertices: flag,
  strict: flag,
}).partial();

export const exportOptions = z.strictObject({
  format,
  faces: list,
  encoding: z.enum(["ascii", "binary", "binary-big-endian"]),
  triangulate: flag,
}).partial();
