import type { Codec } from "../format.ts";

/** Comments, then the first section; or the mark of binary DXF, which the reader explains. */
const DXF_START = /^(?:\s*(?:999[ \t]*(?:\r\n?|\n)[^\r\n]*[\r\n]\s*)*0\s+SECTION\s+2\s|AutoCAD Binary DXF)/i;

/** The parser is loaded with the first drawing. */
export const dxf: Codec = {
  name: "dxf",
  recognizes: (file) => DXF_START.test(file.head),
  read: async (file) => (await import("./read_dxf.ts")).readDxf(file),
  write: async (polygons, file) => (await import("./write_dxf.ts")).writeDxf(polygons, file),
};
