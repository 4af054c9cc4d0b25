/**
 * The library trusts its input: it allocates what a count claims, and reads past the end of a buffer view. So each
 * accessor is checked here, and handed to it with only the data that it needs, already decompressed.
 */
import { Accessor, GLB_BUFFER, type GLTF } from "@gltf-transform/core";
import type { MeshoptDecoder } from "meshoptimizer/decoder";
import { counted } from "../../repair/report.ts";
import { checkExpansion } from "../archive/limit.ts";
import { FormatError } from "../format_error.ts";
import { quoted, type ReadContext } from "../reading.ts";
import { MemoryIO } from "./io.ts";
import { named } from "./screening.ts";

interface MeshoptExtension {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
  byteStride: number;
  count: number;
  mode: string;
  filter?: string;
}

function meshoptOf(view: GLTF.IBufferView): MeshoptExtension | undefined {
  const { EXT_meshopt_compression, KHR_meshopt_compression } = view.extensions ?? {};
  return (KHR_meshopt_compression ?? EXT_meshopt_compression) as MeshoptExtension | undefined;
}

async function loadMeshopt(file: ReadContext): Promise<typeof MeshoptDecoder> {
  try {
    const { MeshoptDecoder } = await import("meshoptimizer/decoder");
    await MeshoptDecoder.ready;
    return MeshoptDecoder;
  } catch (error) {
    const cause = `the file is compressed with meshopt, whose decoder could not be loaded: ${
      quoted(String(error))
    }.`;
    file.fail(`${cause} Export it without compression.`, { code: "unsupported" });
  }
}

/** The binary data of a glTF file. */
export class Buffers {
  readonly accessors: GLTF.IAccessor[];
  readonly #file: ReadContext;
  readonly #buffers: Uint8Array[];
  readonly #views: GLTF.IBufferView[];
  /** The content of each buffer view that has been asked for. */
  readonly #contents = new Map<number, Uint8Array>();
  readonly #meshopt: typeof MeshoptDecoder | undefined;
  /** How many more bytes accessors may claim. They can overlap, or have no data at all. */
  #budget: number;

  private constructor(
    file: ReadContext,
    json: GLTF.IGLTF,
    buffers: Uint8Array[],
    meshopt?: typeof MeshoptDecoder,
  ) {
    this.#file = file;
    this.#buffers = buffers;
    this.#views = [...json.bufferViews ?? []];
    this.accessors = [...json.accessors ?? []];
    this.#meshopt = meshopt;
    this.#budget = 2 ** 22 + 16 * [...new Set(buffers)].reduce((sum, bytes) => sum + bytes.length, 0);
  }

  static async open(file: ReadContext, json: GLTF.IGLTF, buffers: Uint8Array[]): Promise<Buffers> {
    return new Buffers(
      file,
      json,
      buffers,
      json.bufferViews?.some(meshoptOf) ? await loadMeshopt(file) : undefined,
    );
  }

  /** Room for decompressed data, within the limit on expansion. */
  allocate(length: number): Uint8Array {
    checkExpansion(this.#file, length);
    this.#file.expanded.bytes += length;
    this.#budget += 2 * length;
    return new Uint8Array(length);
  }

  /** Adds an accessor of the given bytes, and returns its index. */
  addAccessor(accessor: GLTF.IAccessor, bytes: Uint8Array): number {
    const bufferView = this.#views.push({ buffer: -1, byteLength: bytes.length }) - 1;
    this.#contents.set(bufferView, bytes);
    return this.accessors.push({ ...accessor, bufferView }) - 1;
  }

  #checkFits(what: string, numbers: number[], end: number, size: number): void {
    if (!numbers.every((number) => Number.isSafeInteger(number) && number >= 0)) {
      this.#file.fail(`${what} has a count, length or offset that is not a whole number from 0 up.`);
    }
    if (end <= size) return;
    const cause = `${what} needs ${counted(end, "byte")}, but its data has ${counted(size, "byte")}.`;
    this.#file.fail(`${cause} The file seems to be truncated or damaged.`);
  }

  /** The bytes of a buffer view, decompressed if need be. `user` names what asks for it. */
  view(index: number, user: string): Uint8Array {
    const view = named(this.#file, this.#views, index, user, "buffer view");
    if (this.#contents.has(index)) return this.#contents.get(index)!;
    const what = `buffer view ${index}`;
    const compression = meshoptOf(view);
    const { buffer, byteOffset = 0, byteLength, byteStride = 0 } = compression ?? view;
    const whole = named(this.#file, this.#buffers, buffer, what, "buffer");
    const numbers = [byteOffset, byteLength, byteStride, view.byteStride ?? 0, compression?.count ?? 0];
    this.#checkFits(what, numbers, byteOffset + byteLength, whole.length);
    const stored = whole.subarray(byteOffset, byteOffset + byteLength);
    this.#contents.set(index, compression ? this.#decompressed(what, stored, compression) : stored);
    return this.#contents.get(index)!;
  }

  #decompressed(what: string, stored: Uint8Array, extension: MeshoptExtension): Uint8Array {
    const { count, byteStride: stride, mode, filter = "NONE" } = extension;
    const bytes = this.allocate(count * stride);
    // The decoder takes these rules for granted, and is shared by all files.
    const strideFitsFilter: Record<string, boolean> = {
      NONE: true,
      EXPONENTIAL: true,
      QUATERNION: stride === 8,
      OCTAHEDRAL: stride === 4 || stride === 8,
      COLOR: stride === 4 || stride === 8,
    };
    const isAllowed = mode === "ATTRIBUTES"
      ? stride > 0 && stride <= 256 && stride % 4 === 0 && strideFitsFilter[filter] === true
      : (stride === 2 || stride === 4) && filter === "NONE" && (mode === "INDICES" || count % 3 === 0);
    if (!isAllowed) this.#file.fail(`${what} has a mode, filter or stride that meshopt does not allow.`);
    try {
      this.#meshopt!.decodeGltfBuffer(bytes, count, stride, stored, mode, filter);
    } catch {
      this.#file.fail(`the meshopt data of ${what} is damaged.`);
    }
    return bytes;
  }

  /** Refuses an accessor that reaches past its data, or that would unpack to far more than the file holds. */
  #checked(index: number, user: string): GLTF.IAccessor {
    const what = `accessor ${index}`;
    const check = ({ bufferView, byteOffset = 0, count, type, componentType }: GLTF.IAccessor): void => {
      const size = Accessor.getElementSize(type) * Accessor.getComponentSize(componentType);
      const available = bufferView === undefined ? Infinity : this.view(bufferView, what).length;
      const stride = this.#views[bufferView ?? -1]?.byteStride ?? size;
      this.#checkFits(what, [byteOffset, count], byteOffset + (count - 1) * stride + size, available);
      if (count * size > this.#budget) {
        this.#file.fail(`${what} claims ${counted(count, "element")}, far more than the file holds.`);
      }
      this.#budget -= count * size;
    };
    const accessor = named(this.#file, this.accessors, index, user, "accessor");
    const { bufferView, byteOffset, count, type, componentType, normalized, sparse } = accessor;
    check(accessor);
    if (sparse) {
      // The library would otherwise take these offsets from the accessor itself.
      sparse.indices.byteOffset ??= 0;
      sparse.values.byteOffset ??= 0;
      named(this.#file, this.#views, sparse.indices.bufferView, what, "buffer view");
      named(this.#file, this.#views, sparse.values.bufferView, what, "buffer view");
      check({ ...accessor, ...sparse.indices, count: sparse.count, type: "SCALAR" });
      check({ ...accessor, ...sparse.values, count: sparse.count });
    }
    return { bufferView, byteOffset, count, type, componentType, normalized, sparse };
  }

  /**
   * Reads accessors. `essential` has those whose damage refuses the file, each with the name of what uses it. Damaged
   * ones among `optional` are missing from the result.
   */
  async read(essential: Map<number, string>, optional: Set<number>): Promise<Map<number, Accessor>> {
    const checked = new Map([...essential].map(([index, user]) => [index, this.#checked(index, user)]));
    for (const index of optional) {
      try {
        if (!checked.has(index)) checked.set(index, this.#checked(index, "an attribute"));
      } catch (error) {
        if (error instanceof FormatError && error.code === "too-large") throw error;
      }
    }
    // Each view is a buffer of its own.
    const contents = this.#views.map((_, index) => this.#contents.get(index) ?? new Uint8Array());
    const uriOf = (index: number): string => `${GLB_BUFFER}${index}`;
    const document = await new MemoryIO().readJSON({
      json: {
        asset: { version: "2.0" },
        buffers: contents.map(({ length }, index) => ({ uri: uriOf(index), byteLength: length })),
        bufferViews: contents.map(({ length }, buffer) => (
          { buffer, byteLength: length, byteStride: this.#views[buffer].byteStride }
        )),
        accessors: [...checked.values()],
      },
      resources: Object.fromEntries(
        contents.map((bytes, index) => [uriOf(index), bytes as Uint8Array<ArrayBuffer>]),
      ),
    });
    const accessors = document.getRoot().listAccessors();
    return new Map([...checked.keys()].map((index, i) => [index, accessors[i]]));
  }
}
