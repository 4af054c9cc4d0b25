import { OBJLoader } from "three/addons/loaders/OBJLoader.js";
// Its main file is a UMD bundle that Deno cannot take for a module.
import { HalfedgeDS } from "three-mesh-halfedge/build/index.esm.js";
import { measureLoad } from "./measure_load.ts";

await measureLoad((bytes) => {
  const mesh = new HalfedgeDS();
  mesh.setFromGeometry(new OBJLoader().parse(new TextDecoder().decode(bytes)).children[0].geometry);
  return mesh;
});
