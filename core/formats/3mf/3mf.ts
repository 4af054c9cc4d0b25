import { isZip } from "../archive/signatures.ts";
import type { Format } from "../format.ts";

export const threeMf: Format = {
  name: "3mf",
  label: "3MF",
  extensions: [".3mf"],
  mediaType: "model/3mf",
  // Any other ZIP archive has been unpacked by now.
  recognizes: isZip,
  read: async (file) => (await import("./read_3mf.ts")).read3mf(file),
  write: async (polygons, file) => (await import("./write_3mf.ts")).write3mf(polygons, file),
};
