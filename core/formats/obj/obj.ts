import type { Codec } from "../format.ts";
import { readObj } from "./read_obj.ts";
import { writeObj } from "./write_obj.ts";

export const obj: Codec = {
  name: "obj",
  recognizes: (file) => !file.isBinary && /^[ \t]*(v[tn]?[ \t]+[-+.\d]|mtllib[ \t])/im.test(file.head),
  read: readObj,
  write: writeObj,
};
