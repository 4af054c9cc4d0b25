/**
 * The IndexedDB database of one room's copy. Its layout is y-indexeddb's, which earlier releases used: Yjs updates
 * under rising keys in the store `updates`, and named values in `custom`.
 */
import { storageName } from "../site.ts";

export const UPDATES = "updates";
export const VALUES = "custom";

function nameOf(room: string): string {
  return storageName(`room.${room}`);
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export function openDatabase(room: string): Promise<IDBDatabase> {
  const request = indexedDB.open(nameOf(room));
  request.onupgradeneeded = () => {
    request.result.createObjectStore(UPDATES, { autoIncrement: true });
    request.result.createObjectStore(VALUES);
  };
  return resultOf(request);
}

export async function deleteDatabase(room: string): Promise<void> {
  await resultOf(indexedDB.deleteDatabase(nameOf(room)));
}

/**
 * Runs requests in one transaction, and resolves with their results once it has committed. A request's own success
 * proves nothing: a full quota shows only when the transaction aborts.
 */
export function transact(
  database: IDBDatabase,
  store: string,
  mode: IDBTransactionMode,
  makeRequests: (store: IDBObjectStore) => IDBRequest[],
): Promise<unknown[]> {
  return new Promise((resolve, reject) => {
    const transaction = database.transaction(store, mode);
    transaction.onabort = () => reject(transaction.error ?? new Error("The browser gave up the write."));
    try {
      const requests = makeRequests(transaction.objectStore(store));
      transaction.oncomplete = () => resolve(requests.map(({ result }) => result));
      // Committing now lets a write finish although the page is closing.
      transaction.commit();
    } catch (error) {
      reject(error);
      transaction.abort();
    }
  });
}
