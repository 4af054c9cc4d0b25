import type { Texture, TextureStore } from "../../core/mod.ts";

/** Holds the images of one import or export. A worker has no storage, so they pass through the main thread. */
export class JobTextures implements TextureStore {
  readonly #textures = new Map<string, Texture>();

  get(hash: string): Promise<Texture | undefined> {
    return Promise.resolve(this.#textures.get(hash));
  }

  put(hash: string, texture: Texture): Promise<void> {
    this.#textures.set(hash, texture);
    return Promise.resolve();
  }

  take(): Uint8Array[] {
    const files = [...this.#textures.values()].map(({ bytes }) => bytes);
    this.#textures.clear();
    return files;
  }
}

/** Empties a document's store, and gives the files that it held. */
export function takeTextures(store: TextureStore): Uint8Array[] {
  return store instanceof JobTextures ? store.take() : [];
}
