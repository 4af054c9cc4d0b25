import { isZip } from "../archive/signatures.ts";
import type { Codec } from "../format.ts";

export const threeMf: Codec = {
  name: "3mf",
  // Any other ZIP archive has been unpacked by now.
  recognizes: isZip,
  read: async (file) => (await import("./read_3mf.ts")).read3mf(file),
  write: async (polygons, file) => (await import("./write_3mf.ts")).write3mf(polygons, file),
};
