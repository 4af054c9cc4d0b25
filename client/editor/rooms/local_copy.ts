/** The browser's own copy of a room, in IndexedDB. It is what keeps unsaved edits through a reload. */
import { clearDocument, IndexeddbPersistence } from "y-indexeddb";
import type { Doc } from "yjs";

function databaseOf(room: string): string {
  return `meshloom.room.${room}`;
}

/** Loads the copy into `ydoc` and keeps it up to date. Resolves to `undefined` where the browser forbids storage. */
export async function keepLocalCopy(room: string, ydoc: Doc): Promise<IndexeddbPersistence | undefined> {
  try {
    // y-indexeddb never reports that it could not open its database, so that is tried first.
    await indexedDB.databases();
    const copy = new IndexeddbPersistence(databaseOf(room), ydoc);
    await copy._db;
    return await copy.whenSynced;
  } catch {
    return undefined;
  }
}

/** Other tabs let go of the database when asked, so this does not wait for them to close. */
export async function discardLocalCopy(room: string): Promise<void> {
  try {
    await clearDocument(databaseOf(room));
  } catch { /* Without storage there is no copy. */ }
}
