import type { Format } from "../format.ts";
import { readPly } from "./read_ply.ts";
import { writePly } from "./write_ply.ts";

export const ply: Format = {
  name: "ply",
  label: "PLY",
  extensions: [".ply"],
  mediaType: "application/octet-stream",
  recognizes: (file) => /^ply\s/i.test(file.firstWords),
  read: readPly,
  write: writePly,
};
