import type { LengthUnit, UpAxis } from "../assets/model.ts";
import type { RepairOptions } from "../repair/repair.ts";
import type { DxfReadOptions } from "./dxf/options.ts";
import type { SvgReadOptions, SvgWriteOptions } from "./svg/options.ts";

/** How {@linkcode readMesh} reads a file. */
export interface ReadOptions extends RepairOptions {
  /** The name of one of {@linkcode formats}. Content that is plainly of another format overrules it. */
  format?: string;
  /** The file's name, for messages, and for its extension where the content does not tell the format. */
  name?: string;
  /**
   * Supplies a file that this one names: an OBJ's `.mtl`, a glTF's `.bin`, or a texture. Return `undefined` for one that
   * is missing. The name comes from the file, so do not trust it as a path. Nothing is ever fetched.
   */
  companion?: (name: string) => Uint8Array | undefined | Promise<Uint8Array | undefined>;
  /** The path of the model to read, in a ZIP archive that holds several. */
  entry?: string;
  /**
   * Supplies `draco_decoder_gltf.wasm` of the package `draco3dgltf`, when a glTF file needs it. Deno and Node find
   * it themselves; a program that is bundled must give it.
   */
  dracoWasm?: () => Uint8Array | Promise<Uint8Array>;
  /** The code page of names that are not UTF-8, such as `"shift_jis"`. By default `"windows-1252"`. */
  codePage?: string;
  /** The unit that the model is to have. It is converted if its format prescribes another, and otherwise taken to be in it. */
  unit?: LengthUnit;
  /** The same for the axis that points up. */
  upAxis?: UpAxis;
  /** For SVG drawings. */
  svg?: SvgReadOptions;
  /** For DXF drawings. */
  dxf?: DxfReadOptions;
  /** Called with the share of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** How {@linkcode writeMesh} writes a file. */
export interface WriteOptions extends SvgWriteOptions {
  /** The name of one of {@linkcode formats}. By default, that of the extension of `name`. */
  format?: string;
  /** The file's name, from which an OBJ's `.mtl` takes its own. */
  name?: string;
  /** For STL and PLY, which are binary by default. Only PLY can be big-endian. */
  encoding?: "ascii" | "binary" | "binary-big-endian";
  /** Writes only triangles, for programs that read nothing else. */
  triangulate?: boolean;
  /** The ids of the faces to write, when the source is a mesh. By default, all. */
  faces?: Iterable<string>;
  /**
   * For a source that has a unit, the one to write in, unless the format prescribes its own. Any other source is taken
   * to be in this unit, and converted to the format's.
   */
  unit?: LengthUnit;
  /** The same for the axis that points up. */
  upAxis?: UpAxis;
  /** Receives a file to store beside this one: an OBJ's `.mtl`, and each of its textures. */
  onCompanion?: (name: string, bytes: Uint8Array) => void;
  /** Told of whatever the format cannot hold. */
  onWarning?: (warning: string) => void;
  /** Called with the share of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}
