import type { Format } from "../format.ts";
import { hasSizeOfBinaryStl, readStl } from "./read_stl.ts";
import { writeStl } from "./write_stl.ts";

export const stl: Format = {
  name: "stl",
  label: "STL",
  extensions: [".stl"],
  mediaType: "model/stl",
  isSoup: true,
  recognizes: (file) => hasSizeOfBinaryStl(file) || /^(solid|facet\s+normal)\b/i.test(file.firstWords),
  read: readStl,
  write: writeStl,
};
