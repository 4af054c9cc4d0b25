/** The images of a file's materials. They are told by their first bytes, and never decoded. */
import type { AssetImage } from "../assets/model.ts";
import { textureHash } from "../assets/textures.ts";
import { listed, type ReadContext } from "./reading.ts";

const MAX_IMAGE_BYTES = 256 * 2 ** 20;

/** Each type with its file extension and how it starts. TGA has no signature, only a small header. */
const IMAGE_TYPES: [mimeType: string, extension: string, start: RegExp][] = [
  ["image/png", "png", /^\x89PNG/],
  ["image/jpeg", "jpg", /^\xff\xd8\xff/],
  ["image/webp", "webp", /^RIFF[^]{4}WEBP/],
  ["image/ktx2", "ktx2", /^\xabKTX 20/],
  ["image/avif", "avif", /^[^]{4}ftypavi[fs]/],
  ["image/gif", "gif", /^GIF8[79]a/],
  ["image/bmp", "bmp", /^BM[^]{4}\0{4}/],
  ["image/tiff", "tif", /^(II\*\0|MM\0\*)/],
  ["image/vnd-ms.dds", "dds", /^DDS \|/],
  ["image/x-exr", "exr", /^v\/1[^ -~]/],
  // deno-lint-ignore no-control-regex
  ["image/x-tga", "tga", /^[^][\0\x01][\x01-\x03\x09-\x0b][^]{13}[\x08\x0f\x10\x18\x20]/],
];

/** The type of an image file, or `undefined` for anything else. */
export function imageTypeOf(bytes: Uint8Array): { mimeType: string; extension: string } | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 18));
  const found = IMAGE_TYPES.find(([, , start]) => start.test(head));
  return found && { mimeType: found[0], extension: found[1] };
}

/** Collects images by their hash. A model may name any file beside it, so what is no image is not taken in. */
export class ImageTable {
  readonly #file: ReadContext;
  readonly #images = new Map<string, AssetImage>();
  readonly #lost = new Map<string, Set<string>>();
  #bytes = 0;

  constructor(file: ReadContext) {
    this.#file = file;
  }

  /** The start of a texture slot for an image, unless it cannot be kept. */
  add(name: string, bytes: Uint8Array | undefined): { image: string; mimeType: string } | undefined {
    if (!bytes) return this.#lose(name, "are missing");
    const mimeType = imageTypeOf(bytes)?.mimeType;
    if (!mimeType) return this.#lose(name, "are not images of a known type");
    if (this.#bytes + bytes.length > MAX_IMAGE_BYTES) return this.#lose(name, "go over 256 MiB of images");
    this.#bytes += bytes.length;
    const key = textureHash(bytes);
    // A copy, or the image would keep the whole file in memory.
    if (!this.#images.has(key)) this.#images.set(key, { key, mimeType, bytes: new Uint8Array(bytes) });
    return { image: key, mimeType };
  }

  #lose(name: string, why: string): undefined {
    this.#lost.set(why, (this.#lost.get(why) ?? new Set<string>()).add(name));
  }

  /** The images. Warns of those that were not kept. */
  finish(): AssetImage[] {
    for (const [why, names] of this.#lost) this.#file.leaveOut(`the textures ${listed(names)}, which ${why}`);
    return [...this.#images.values()];
  }
}
