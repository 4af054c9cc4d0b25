/** The part of Draco's decoder that is used. Its objects live in WebAssembly memory. */
export interface DracoMesh {
  num_faces(): number;
  num_points(): number;
}

export interface DracoAttribute {
  ptr: number;
  num_components(): number;
}

export interface DracoDecoder {
  DecodeArrayToMesh(
    bytes: Uint8Array,
    length: number,
    mesh: DracoMesh,
  ): { ok(): boolean; error_msg(): string };
  GetTrianglesUInt32Array(mesh: DracoMesh, length: number, address: number): boolean;
  GetAttributeByUniqueId(mesh: DracoMesh, id: number): DracoAttribute;
  GetAttributeDataArrayForAllPoints(
    mesh: DracoMesh,
    attribute: DracoAttribute,
    type: number,
    length: number,
    address: number,
  ): boolean;
}

export type DracoType = "DT_INT8" | "DT_UINT8" | "DT_INT16" | "DT_UINT16" | "DT_UINT32" | "DT_FLOAT32";

export interface DracoModule extends Record<DracoType, number> {
  Decoder: new () => DracoDecoder;
  Mesh: new () => DracoMesh;
  HEAPU8: Uint8Array<ArrayBuffer>;
  _malloc(length: number): number;
  _free(address: number): void;
  destroy(object: object): void;
}

export default function createDecoderModule(
  settings: { wasmBinary?: Uint8Array; printErr(text: string): void },
): Promise<DracoModule>;
