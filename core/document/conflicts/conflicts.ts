import { restoreImages } from "../../diff/restore.ts";
import { parseRequests, type Request, requestFor } from "../../operations/compose.ts";
import { EditError } from "../../operations/edit_error.ts";
import { RESOLUTION_PREFIX } from "../../replay/body.ts";
import { addPrimitiveOperation } from "../../replay/v1/add_primitive.ts";
import type { EditResult, YjsBinding } from "../yjs_binding.ts";
import { Log } from "./author_view.ts";
import { type ConflictPreview, copyOfMyPart, InPlace } from "./bringing_back.ts";
import { type Conflict, describeConflict, inOrderOfEdits, openLosses } from "./listing.ts";
import { findLostWork, type LostWork } from "./lost_work.ts";

/**
 * How to resolve a conflict. `theirs` leaves the mesh as it is. `mine` brings the lost work back in its place, and
 * overrides other work only where the two clash. `both` adds the author's version as a separate part.
 */
export type Resolution = "theirs" | "mine" | "both";

/** Where to find edits that compaction has taken out of the document. */
export interface HistoryOptions {
  /** What a server answers to `GET /log`. */
  history?: Uint8Array;
}

/**
 * Work that could not be merged. The event `conflicts` tells when the list changes.
 *
 * ```ts
 * import * as Y from "yjs";
 * import { MeshDocument } from "@meshloom/meshloom";
 *
 * const [ann, bob] = [new MeshDocument(), new MeshDocument()];
 * const { faces: [face] } = ann.edit({ op: "addPrimitive", shape: "cube" });
 * Y.applyUpdate(bob.ydoc, Y.encodeStateAsUpdate(ann.ydoc));
 * ann.edit({ op: "removeFaces", faces: [face] });
 * bob.edit({ op: "poke", faces: [face] });
 * Y.applyUpdate(bob.ydoc, Y.encodeStateAsUpdate(ann.ydoc));
 *
 * const [conflict] = bob.conflicts.list();
 * bob.conflicts.resolve(conflict.id, "mine");
 * console.log(bob.mesh.faceCount); // 9
 * ```
 */
export interface Conflicts {
  /** The open conflicts of all authors, oldest first. */
  list(): Conflict[];
  /** An open conflict. */
  get(id: string): Conflict | undefined;
  /** Both versions of the place, as the mesh is now. Throws as `resolve` does. */
  preview(id: string, options?: HistoryOptions): ConflictPreview;
  /**
   * Closes a conflict by one edit, whose undo opens it again. Throws {@linkcode EditError} if it is not open, and
   * {@linkcode MissingHistoryError} if the author's version is needed and cannot be rebuilt.
   */
  resolve(id: string, keep: Resolution, options?: HistoryOptions): EditResult;
}

const RESOLUTIONS: readonly string[] = ["theirs", "mine", "both"] satisfies Resolution[];

/** `keepingPins` runs an edit as `MeshDocument.edit` would. */
export function conflictsOf(
  binding: YjsBinding,
  keepingPins: (edit: () => EditResult) => EditResult,
): Conflicts {
  const { losses } = binding.replica;
  /** A preview is drawn again after every change, and finding the work takes a replay. */
  let cached: { key: string; work: WeakRef<LostWork> } | undefined;

  function requireOpen(id: string): Conflict {
    const conflict = describeConflict(losses, binding.state, id);
    if (!conflict) throw new EditError("missing", `There is no open conflict ${JSON.stringify(id)}.`);
    return conflict;
  }

  function workOf(id: string, { history }: HistoryOptions): LostWork {
    const open = inOrderOfEdits(openLosses(losses, binding.state, id));
    const key = `${requireOpen(id).edits} ${open.map(({ kind }) => kind)}`;
    const work = cached?.key === key && cached.work.deref() ||
      findLostWork(new Log(binding.ydoc, history), open);
    cached = { key, work: new WeakRef(work) };
    return work;
  }

  function resolve(id: string, keep: Resolution, options: HistoryOptions = {}): EditResult {
    if (!RESOLUTIONS.includes(keep)) {
      throw new EditError("invalid-input", 'Cannot resolve the conflict: keep "theirs", "mine" or "both".');
    }
    requireOpen(id);
    const fields = { keep, settled: losses.conflicts.get(id)!.length };
    const mark = parseRequests({ op: "setResource", key: RESOLUTION_PREFIX + id, fields });
    const commit = (...changes: Request[]): EditResult =>
      keepingPins(() => binding.commit([...changes, ...mark]));
    if (keep === "theirs") return commit();

    const work = workOf(id, options);
    if (keep === "both") {
      const { polygons, imagesFor } = copyOfMyPart(work, binding.state);
      if (polygons.positions.length === 0) return commit();
      const adding = requestFor(addPrimitiveOperation, polygons);
      if (!polygons.channels) return commit(adding);
      // Only an import stores channels with its polygons, and a batch cannot hold one. So a second member sets them.
      const author = binding.ydoc.clientID;
      const sequence = binding.replica.log.nextSequence(author) ?? 0;
      return commit(adding, restoreImages(imagesFor({ author, sequence })));
    }
    const inPlace = (isWide: boolean): Request => ({
      ...restoreImages(new InPlace(work, binding.state, isWide).images()),
      verb: "bring the work back",
    });
    try {
      return commit(inPlace(false));
    } catch (error) {
      if (!(error instanceof EditError) || error.code === "read-only") throw error;
      return commit(inPlace(true));
    }
  }

  return {
    list: () =>
      [...losses.conflicts.keys()].flatMap((id) => describeConflict(losses, binding.state, id) ?? []),
    get: (id) => describeConflict(losses, binding.state, id),
    preview: (id, options = {}) => new InPlace(workOf(id, options), binding.state, false).preview(),
    resolve,
  };
}
