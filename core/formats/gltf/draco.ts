/** KHR_draco_mesh_compression: gives the accessors of compressed primitives plain data. */
import { Accessor, type GLTF } from "@gltf-transform/core";
// @ts-types="./draco_decoder.d.ts"
import createDecoderModule from "draco3dgltf/draco_decoder_gltf_nodejs.js";
import { createDecoder, readUint16, readUint8, readVarUint } from "lib0/decoding";
import { FormatError } from "../format_error.ts";
import { quoted, type ReadContext } from "../reading.ts";
import type { Buffers } from "./buffers.ts";
import type { DracoDecoder, DracoMesh, DracoModule, DracoType } from "./draco_decoder.d.ts";

const DRACO_TYPES: Record<number, DracoType> = {
  5120: "DT_INT8",
  5121: "DT_UINT8",
  5122: "DT_INT16",
  5123: "DT_UINT16",
  5125: "DT_UINT32",
  5126: "DT_FLOAT32",
};
const HAS_METADATA = 0x8000;
const SEQUENTIAL = 0;

export interface DracoExtension {
  bufferView: number;
  /** Draco's id of each attribute. */
  attributes: Record<string, number>;
}

/** What the header of version 2.2, which glTF prescribes, claims. The decoder sets memory aside on its word. */
function claimedSize(bytes: Uint8Array): { faces: number; vertices: number } {
  const header = createDecoder(bytes);
  const skip = (length: number): number => header.pos += length;
  const skipMetadata = (): void => {
    for (let entries = readVarUint(header); entries > 0; entries--) {
      skip(readUint8(header));
      skip(readVarUint(header));
    }
    for (let children = readVarUint(header); children > 0; children--) {
      skip(readUint8(header));
      skipMetadata();
    }
  };
  if (String.fromCharCode(...bytes.subarray(0, 8)) !== "DRACO\x02\x02\x01") {
    throw new Error("It is not a mesh of version 2.2");
  }
  skip(8);
  const method = readUint8(header);
  if (readUint16(header) & HAS_METADATA) {
    for (let attributes = readVarUint(header); attributes > 0; attributes--) {
      readVarUint(header);
      skipMetadata();
    }
    skipMetadata();
  }
  if (method === SEQUENTIAL) return { faces: readVarUint(header), vertices: readVarUint(header) };
  skip(1);
  return { vertices: readVarUint(header), faces: readVarUint(header) };
}

/** One decoder for one file, so that its memory is given back, and a failure cannot affect the next file. */
export class DracoReader {
  readonly #file: ReadContext;
  readonly #buffers: Buffers;
  readonly #draco: DracoModule;
  readonly #decoder: DracoDecoder;
  readonly #total = { faces: 0, vertices: 0 };

  private constructor(file: ReadContext, buffers: Buffers, draco: DracoModule) {
    this.#file = file;
    this.#buffers = buffers;
    this.#draco = draco;
    this.#decoder = new draco.Decoder();
  }

  static async load(file: ReadContext, buffers: Buffers): Promise<DracoReader> {
    try {
      const wasmBinary = await file.options.dracoWasm?.();
      return new DracoReader(file, buffers, await createDecoderModule({ wasmBinary, printErr: () => {} }));
    } catch (error) {
      const cause = `the file is compressed with Draco, whose decoder could not be loaded: ${
        quoted(String(error))
      }.`;
      file.fail(`${cause} Export it without compression.`, { code: "unsupported" });
    }
  }

  /** Decodes a primitive, and points it at new accessors. `user` names it in errors. */
  decode(primitive: GLTF.IMeshPrimitive, extension: DracoExtension, user: string): void {
    const bytes = this.#buffers.view(extension.bufferView, user);
    try {
      const { faces, vertices } = claimedSize(bytes);
      this.#file.checkSize({ faces: this.#total.faces += faces, vertices: this.#total.vertices += vertices });
      const mesh = new this.#draco.Mesh();
      const status = this.#decoder.DecodeArrayToMesh(bytes, bytes.length, mesh);
      if (!status.ok()) throw new Error(status.error_msg());
      this.#replaceAccessors(primitive, extension, mesh);
      this.#draco.destroy(mesh);
    } catch (error) {
      if (error instanceof FormatError) throw error;
      this.#file.fail(`the Draco data of ${user} is damaged: ${quoted(String((error as Error).message))}.`);
    }
  }

  #replaceAccessors(primitive: GLTF.IMeshPrimitive, extension: DracoExtension, mesh: DracoMesh): void {
    const decoder = this.#decoder;
    primitive.mode = 4;
    primitive.indices = this.#addAccessor(
      { type: "SCALAR", componentType: 5125, count: 3 * mesh.num_faces() },
      (length, address) => decoder.GetTrianglesUInt32Array(mesh, length, address),
    );
    if (primitive.indices < 0) throw new Error("It has no triangles");
    for (const [semantic, index] of Object.entries(primitive.attributes)) {
      const id = extension.attributes[semantic];
      const declared = this.#buffers.accessors[index];
      if (id === undefined || !declared) continue;
      const { type, componentType, normalized } = declared;
      const attribute = decoder.GetAttributeByUniqueId(mesh, id);
      const dracoType = this.#draco[DRACO_TYPES[componentType]];
      const fits = attribute.ptr !== 0 && dracoType !== undefined &&
        attribute.num_components() === ["SCALAR", "VEC2", "VEC3", "VEC4"].indexOf(type) + 1;
      primitive.attributes[semantic] = !fits ? -1 : this.#addAccessor(
        { type, componentType, normalized, count: mesh.num_points() },
        (length, address) =>
          decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, dracoType, length, address),
      );
    }
    if (primitive.attributes.POSITION === -1) throw new Error("It has no positions");
  }

  /** The index of an accessor of what `fill` writes into the decoder's memory, or -1 if that fails. */
  #addAccessor(accessor: GLTF.IAccessor, fill: (length: number, address: number) => boolean): number {
    const draco = this.#draco;
    const { count, type, componentType } = accessor;
    const bytes = this.#buffers.allocate(
      count * Accessor.getElementSize(type) * Accessor.getComponentSize(componentType),
    );
    const address = draco._malloc(bytes.length);
    const isFilled = address !== 0 && fill(bytes.length, address);
    if (isFilled) bytes.set(draco.HEAPU8.subarray(address, address + bytes.length));
    draco._free(address);
    return isFilled ? this.#buffers.addAccessor(accessor, bytes) : -1;
  }
}
