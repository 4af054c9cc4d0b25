/** Builds 3MF packages and compressed glTF files for tests. */
import { zipSync } from "fflate";
import { MeshoptEncoder } from "meshoptimizer/encoder";
import { createEncoderModule } from "draco3dgltf";
import { CUBE_FACES, CUBE_POSITIONS } from "../repair/shapes.ts";

const encode = (text: string) => new TextEncoder().encode(text);
const TRIANGLES = CUBE_FACES.flatMap(([a, b, c, d]) => [[a, b, c], [a, c, d]]);

/** The `<mesh>` of a unit cube, with further attributes for its first triangles. */
export function cubeMesh(...attributes: string[]) {
  const vertices = CUBE_POSITIONS.map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`);
  const triangles = TRIANGLES.map(([a, b, c], i) =>
    `<triangle v1="${a}" v2="${b}" v3="${c}" ${attributes[i] ?? ""}/>`
  );
  return `<mesh><vertices>${vertices.join("")}</vertices><triangles>${triangles.join("")}</triangles></mesh>`;
}

/** A model part. Its prefixes are not the usual ones, as they need not be. */
export function modelPart(resources: string, build = '<item objectid="1"/>', attributes = "") {
  const root = "http://schemas.microsoft.com/3dmanufacturing";
  return encode(`<?xml version="1.0"?>
<model xmlns="${root}/core/2015/02" xmlns:prod="${root}/production/2015/06" xmlns:mat="${root}/material/2015/02"
 xmlns:b="${root}/beamlattice/2017/02" ${attributes}>
<resources>${resources}</resources>
<build>${build}</build></model>`);
}

export function packageOf(root: Uint8Array, others: Record<string, Uint8Array> = {}) {
  const type = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";
  const relationships =
    `<Relationships><Relationship Type="${type}" Target="/3D/My%20part.model"/></Relationships>`;
  return zipSync({ "_rels/.rels": encode(relationships), "3D/My part.model": root, ...others }, { level: 1 });
}

export function glbOf(json: object, binary: Uint8Array) {
  const text = encode(JSON.stringify({ asset: { version: "2.0" }, nodes: [{ mesh: 0 }], ...json }));
  const words = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
  const parts = [
    words(0x46546c67, 2, 28 + text.length + binary.length, text.length, 0x4e4f534a),
    text,
    words(binary.length, 0x004e4942),
    binary,
  ];
  return Uint8Array.from(parts.flatMap((part) => [...part]));
}

const POSITIONS = Float32Array.from(CUBE_POSITIONS.flat());
const INDICES = Uint32Array.from(TRIANGLES.flat());
const ACCESSORS = [{ type: "VEC3", componentType: 5126, count: 8 }, {
  type: "SCALAR",
  componentType: 5125,
  count: 36,
}];

/** A unit cube, compressed by meshoptimizer's own encoder. `change` is merged into the positions' extension. */
export async function meshoptCube(extension = "EXT_meshopt_compression", change = {}) {
  await MeshoptEncoder.ready;
  const filtered = MeshoptEncoder.encodeFilterExp(POSITIONS, 8, 12, 15);
  const positions = MeshoptEncoder.encodeGltfBuffer(filtered, 8, 12, "ATTRIBUTES");
  const indices = MeshoptEncoder.encodeGltfBuffer(new Uint8Array(INDICES.buffer), 36, 4, "TRIANGLES");
  const views = [
    {
      byteLength: positions.length,
      byteStride: 12,
      count: 8,
      mode: "ATTRIBUTES",
      filter: "EXPONENTIAL",
      ...change,
    },
    { byteOffset: positions.length, byteLength: indices.length, byteStride: 4, count: 36, mode: "TRIANGLES" },
  ];
  return glbOf({
    extensionsUsed: [extension],
    extensionsRequired: [extension],
    buffers: [{}, { uri: "fallback.bin", extensions: { [extension]: { fallback: true } } }],
    bufferViews: views.map((view, i) => (
      {
        buffer: 1,
        byteOffset: 96 * i,
        byteLength: 96 + 48 * i,
        extensions: { [extension]: { buffer: 0, ...view } },
      }
    )),
    accessors: ACCESSORS.map((accessor, bufferView) => ({ ...accessor, bufferView })),
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
  }, Uint8Array.of(...positions, ...indices));
}

/** A unit cube whose colours are its positions, compressed by Draco's own encoder. */
export async function dracoCube({ isSequential = false, change = (bytes: Uint8Array) => bytes } = {}) {
  const draco = await createEncoderModule({});
  const mesh = new draco.Mesh(), builder = new draco.MeshBuilder(), encoder = new draco.Encoder();
  builder.AddFacesToMesh(mesh, 12, INDICES);
  const attributes = {
    POSITION: builder.AddFloatAttribute(mesh, draco.POSITION, 8, 3, POSITIONS),
    COLOR_0: builder.AddUInt8Attribute(mesh, draco.COLOR, 8, 3, Uint8Array.from(POSITIONS, (x) => 255 * x)),
  };
  encoder.SetEncodingMethod(isSequential ? draco.MESH_SEQUENTIAL_ENCODING : draco.MESH_EDGEBREAKER_ENCODING);
  const output = new draco.DracoInt8Array(), length = encoder.EncodeMeshToDracoBuffer(mesh, output);
  const bytes = change(Uint8Array.from({ length }, (_, i) => output.GetValue(i)));
  const extensions = { KHR_draco_mesh_compression: { bufferView: 0, attributes } };
  return glbOf({
    extensionsUsed: Object.keys(extensions),
    extensionsRequired: Object.keys(extensions),
    buffers: [{}],
    bufferViews: [{ buffer: 0, byteLength: bytes.length }],
    accessors: [...ACCESSORS, { type: "VEC3", componentType: 5121, normalized: true, count: 8 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, COLOR_0: 2 }, indices: 1, extensions }] }],
  }, bytes);
}
