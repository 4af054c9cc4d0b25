/** Apart from the codecs, so that a bundle which only lists the formats holds no reader or writer. */
import type { FormatInfo } from "./format.ts";

/** Every format that can be read and written. */
export const formats: readonly FormatInfo[] = [
  { name: "3mf", label: "3MF", extensions: [".3mf"], mediaType: "model/3mf" },
  { name: "dxf", label: "DXF", extensions: [".dxf"], mediaType: "image/vnd.dxf" },
  { name: "glb", label: "GLB", extensions: [".glb"], mediaType: "model/gltf-binary" },
  { name: "gltf", label: "glTF", extensions: [".gltf"], mediaType: "model/gltf+json" },
  { name: "obj", label: "OBJ", extensions: [".obj"], mediaType: "model/obj" },
  { name: "off", label: "OFF", extensions: [".off"], mediaType: "text/plain" },
  { name: "ply", label: "PLY", extensions: [".ply"], mediaType: "application/octet-stream" },
  { name: "stl", label: "STL", extensions: [".stl"], mediaType: "model/stl" },
  { name: "svg", label: "SVG", extensions: [".svg"], mediaType: "image/svg+xml" },
];
