/**
 * The server decides what an exception in replay means, for every peer. An exception that does not come again was an
 * accident. One that comes again on a fresh replay belongs to the edit, whose outcome is then `failed`.
 */
import * as Y from "yjs";
import { MeshDocument } from "../../core/mod.ts";
import { faultsOf } from "../../core/protocol.ts";
import { JobTextures } from "./job_textures.ts";

export function newDocument(): MeshDocument {
  return new MeshDocument(new Y.Doc(), {
    undoLimit: 0,
    preferVersion: "document",
    textures: new JobTextures(),
  });
}

export function destroyDocument(document: MeshDocument): void {
  document.destroy();
  document.ydoc.destroy();
}

/**
 * Replays an `unverified` document's entries afresh until no fault is left, and returns the new document. The one given
 * is left as it is. The edits that threw again are in `faultsOf(result).accepted`.
 *
 * Each pass gives some edit a ruling, or a stricter one, so the passes end. Throws if a fault that belongs to no edit
 * comes twice.
 */
export function arbitrate(unverified: MeshDocument): MeshDocument {
  const entries = Y.encodeStateAsUpdate(unverified.ydoc);
  let document = unverified;
  let hasHaltedWithoutEdit = false;
  while (document.status === "unverified") {
    const { provisional, fatal, rulings, accepted } = faultsOf(document);
    if (document !== unverified) destroyDocument(document);
    for (const { edit } of provisional) rulings.set(edit!, "accept-failure");
    if (fatal?.edit !== undefined && rulings.get(fatal.edit) !== "exclude") {
      const hasThrownBefore = rulings.has(fatal.edit) && !provisional.some(({ edit }) => edit === fatal.edit);
      rulings.set(fatal.edit, hasThrownBefore ? "exclude" : "accept-failure");
      if (hasThrownBefore) accepted.set(fatal.edit, fatal);
    } else if (fatal) {
      if (hasHaltedWithoutEdit) {
        throw new Error(`Replay threw twice: ${fatal.message}`, { cause: fatal.error });
      }
      hasHaltedWithoutEdit = true;
    }
    document = newDocument();
    for (const [edit, ruling] of rulings) faultsOf(document).rulings.set(edit, ruling);
    for (const [edit, fault] of accepted) faultsOf(document).accepted.set(edit, fault);
    Y.applyUpdate(document.ydoc, entries);
  }
  return document;
}
