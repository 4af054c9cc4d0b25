import type { Codec } from "../format.ts";
import { readPly } from "./read_ply.ts";
import { writePly } from "./write_ply.ts";

export const ply: Codec = {
  name: "ply",
  recognizes: (file) => /^ply\s/i.test(file.firstWords),
  read: readPly,
  write: writePly,
};
