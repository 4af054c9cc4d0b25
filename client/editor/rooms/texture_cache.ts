import type { Texture, TextureStore } from "../../../core/mod.ts";
import { openDatabase, transact, VALUES } from "./copy_database.ts";

/** Keeps a room's images with its copy in this browser, so that they are there offline and outlast a reload. */
export function textureCacheOf(room: string): TextureStore {
  async function request(
    mode: IDBTransactionMode,
    make: (store: IDBObjectStore) => IDBRequest,
  ): Promise<unknown> {
    const database = await openDatabase(room);
    const [result] = await transact(database, VALUES, mode, (store) => [make(store)]).finally(() =>
      database.close()
    );
    return result;
  }
  return {
    get: (hash) =>
      request("readonly", (store) => store.get(`texture/${hash}`)) as Promise<Texture | undefined>,
    async put(hash, { bytes, mimeType }): Promise<void> {
      // A view would be stored with all of its buffer, which may be a whole model.
      await request("readwrite", (store) => store.put({ bytes: bytes.slice(), mimeType }, `texture/${hash}`));
    },
  };
}
