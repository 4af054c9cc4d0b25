import type { Codec } from "../format.ts";
import { hasSizeOfBinaryStl, readStl } from "./read_stl.ts";
import { writeStl } from "./write_stl.ts";

export const stl: Codec = {
  name: "stl",
  isSoup: true,
  recognizes: (file) => hasSizeOfBinaryStl(file) || /^(solid|facet\s+normal)\b/i.test(file.firstWords),
  read: readStl,
  write: writeStl,
};
