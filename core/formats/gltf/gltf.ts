import type { Codec } from "../format.ts";

// The library is large, so the modules that use it are loaded with the first glTF file.
const read: Codec["read"] = async (file) => (await import("./read_gltf.ts")).readGltf(file);

export const glb: Codec = {
  name: "glb",
  isSoup: true,
  recognizes: (file) => file.head.startsWith("glTF") && file.bytes[5] === 0,
  read,
  write: async (polygons, file) => (await import("./write_gltf.ts")).writeGlb(polygons, file),
};

export const gltf: Codec = {
  name: "gltf",
  isSoup: true,
  recognizes: (file) =>
    file.firstWords.startsWith("{") && /"(asset|accessors|buffers|meshes|nodes|scenes)"\s*:/.test(file.head),
  read,
  write: async (polygons, file) => (await import("./write_gltf.ts")).writeEmbeddedGltf(polygons, file),
};
