import { MeshDocument, readMesh } from "../../core/mod.ts";
import { measureLoad } from "../peers/measure_load.ts";

await measureLoad(async (bytes) => {
  const doc = new MeshDocument();
  doc.import((await readMesh(bytes, { format: "obj" })).polygons);
  return doc;
});
