import type { Codec } from "../format.ts";

/** Whitespace, processing instructions and comments, then the root element or a document type that names it. */
const SVG_START = /^(?:\s|<\?[^>]*>|<!--(?:(?!-->)[^])*-->)*<(?:!DOCTYPE\s+)?(?:\w+:)?svg[\s>/[]/i;

/** The parsers for XML, CSS and colours are loaded with the first drawing. */
export const svg: Codec = {
  name: "svg",
  recognizes: (file) => SVG_START.test(file.head),
  read: async (file) => (await import("./read_svg.ts")).readSvg(file),
  write: async (polygons, file) => (await import("./write_svg.ts")).writeSvg(polygons, file),
};
