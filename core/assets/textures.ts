import { digest } from "lib0/hash/sha256";
import { HEX } from "../mesh/hash.ts";

/** The bytes of an image file, with their type. */
export interface Texture {
  /** The file, unchanged. */
  bytes: Uint8Array;
  /** Such as `image/png`. */
  mimeType: string;
}

/** Keeps images by their {@linkcode textureHash}. A document holds only the hashes, so it is editable without them. */
export interface TextureStore {
  /** The image, or `undefined` if it is not to be had now. */
  get(hash: string): Promise<Texture | undefined>;
  /** Keeps an image. Putting the same one again does no harm. */
  put(hash: string, texture: Texture): Promise<void>;
}

/** The SHA-256 of an image file, as 64 hexadecimal digits. */
export function textureHash(bytes: Uint8Array): string {
  // `crypto.subtle` is asynchronous, and pages served over plain HTTP have none.
  return Array.from(digest(bytes), (byte: number) => HEX[byte]).join("");
}

/** A store that lasts as long as it is referred to. Documents that share one see each other's images. */
export class MemoryTextureStore implements TextureStore {
  readonly #textures = new Map<string, Texture>();

  /** The image, if it was put. */
  get(hash: string): Promise<Texture | undefined> {
    return Promise.resolve(this.#textures.get(hash));
  }

  /** Keeps a copy of an image. */
  put(hash: string, { bytes, mimeType }: Texture): Promise<void> {
    this.#textures.set(hash, { bytes: new Uint8Array(bytes), mimeType });
    return Promise.resolve();
  }
}
