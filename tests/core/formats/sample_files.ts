import assert from "node:assert/strict";
import { FormatError, readMesh, type ReadOptions, type WriteOptions } from "../../../core/formats/public.ts";
import type { Polygons } from "../../../core/mesh/polygons.ts";
import { cube } from "../repair/shapes.ts";

export const encode = (text: string) => new TextEncoder().encode(text);
export const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

/** Every form that can be written. */
export const FORMS: Record<string, WriteOptions> = {
  "OBJ": { format: "obj" },
  "ASCII STL": { format: "stl", encoding: "ascii" },
  "binary STL": { format: "stl" },
  "ASCII PLY": { format: "ply", encoding: "ascii" },
  "little-endian PLY": { format: "ply" },
  "big-endian PLY": { format: "ply", encoding: "binary-big-endian" },
  "OFF": { format: "off" },
  "GLB": { format: "glb" },
  "glTF": { format: "gltf" },
  "3MF": { format: "3mf" },
};

/** A box of 2 by 3 by 0.5, with UV seams and every attribute. Some faces have no colour, UVs or group. */
export function decoratedBox(): Polygons {
  return {
    ...cube(),
    positions: cube().positions.map((value, i) => value * [2, 3, 0.5][i % 3] - 0.25),
    uvs: Float64Array.from({ length: 48 }, (_, i) => i < 40 ? i / 64 : NaN),
    vertexColors: Float64Array.from({ length: 24 }, (_, i) => i * 10 / 255),
    faceColors: Float64Array.of(1, 0, 0, NaN, NaN, NaN, 1, 1, 1, 0, 0, 1, 0, 0, 1, NaN, NaN, NaN),
    groups: { names: ["lid #2", "Käfig 側面"], ofFace: Int32Array.of(0, -1, 1, 1, 0, -1) },
  };
}

/** A small file that was made to show one fault. */
export function caseFile(name: string) {
  return Deno.readFileSync(new URL(`files/${name}`, import.meta.url));
}

export function read(file: string | Uint8Array, options: ReadOptions = {}) {
  return readMesh(typeof file === "string" ? encode(file) : file, options);
}

export async function assertRefused(
  file: string | Uint8Array,
  options: ReadOptions,
  message: RegExp,
  details = {},
) {
  await assert.rejects(read(file, options), (error: FormatError) => {
    assert.ok(error instanceof FormatError, error.stack);
    assert.match(error.message, message);
    assert.deepEqual({ ...error, ...details }, { ...error });
    return true;
  });
}

/** A copy of the bytes, changed through a view. */
export function patched(bytes: Uint8Array, change: (view: DataView) => void) {
  const copy = bytes.slice();
  change(new DataView(copy.buffer));
  return copy;
}
