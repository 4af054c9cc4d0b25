import type { Texture, TextureStore } from "../../../core/mod.ts";
import type { LocalCopy } from "./local_copy.ts";

/**
 * Keeps a room's images with its copy in this browser, so that they are there offline and outlast a reload. One that
 * the server lacks is guarded like an edit. Any other can be fetched again, and is left out if it does not fit.
 */
export function textureCacheOf(copy: LocalCopy, isUnsaved: (hash: string) => boolean): TextureStore {
  return {
    get: (hash) => copy.readValue(`texture/${hash}`) as Promise<Texture | undefined>,
    put(hash, { bytes, mimeType }): Promise<void> {
      // A view would be stored with all of its buffer, which may be a whole model.
      const texture = { bytes: bytes.slice(), mimeType };
      if (isUnsaved(hash)) copy.keepValue(`texture/${hash}`, texture, () => isUnsaved(hash));
      else copy.writeValue(`texture/${hash}`, texture);
      return Promise.resolve();
    },
  };
}
