/** Tells comments, which a commenter may store, from all other edits. */
import { type Member, readBody } from "../replay/body.ts";
import { decodeEntry, type EditEntry } from "../replay/entry.ts";
import type { EditKey } from "../replay/timeline.ts";
import { addPinOperation, removePinOperation, updatePinOperation } from "../replay/v1/pins.ts";
import { type Undo, undoOperation } from "../replay/v1/undo.ts";
import {
  type FieldUndo,
  removeResource,
  setResource,
  type StoredSetResource,
  undoResources,
} from "../replay/v2/resources.ts";

/** How the keys of the resources that hold comment threads start. */
export const THREAD_PREFIX = "thread/";
/** A larger edit is no comment, and is not even decoded. */
export const MAX_COMMENT_BYTES: number = 1024 * 1024;

function isThread(key: string): boolean {
  return key.startsWith(THREAD_PREFIX);
}

function holdsOnlyComments(edit: EditEntry, mayUndo: (undone: EditKey) => boolean): boolean {
  function isCommentMember({ operation, stored }: Member): boolean {
    switch (operation.code) {
      case addPinOperation.code:
      case updatePinOperation.code:
      case removePinOperation.code:
        return true;
      case setResource.code:
        return isThread((stored as StoredSetResource).key);
      case removeResource.code:
        return isThread(stored as string);
      case undoResources.code:
        return (stored as FieldUndo[]).every(({ key }) => isThread(key));
      case undoOperation.code: {
        const { vertices, faces, undoes } = stored as Undo;
        return vertices.length === 0 && faces.length === 0 && mayUndo(undoes);
      }
      default:
        return false;
    }
  }
  return edit.bytes.length <= MAX_COMMENT_BYTES &&
    readBody(edit, edit.version, edit.bytes, edit.bodyOffset).every(isCommentMember);
}

/**
 * Whether a well-formed edit can change only pins and threads.
 *
 * An undo that lists only pins is not enough: replay may use the inverse that it kept of the undone edit instead of the
 * listed values. So the undone edit must be a comment too, and `bytesOf` must still have it.
 */
export function isComment(bytes: Uint8Array, bytesOf: (key: EditKey) => Uint8Array | undefined): boolean {
  const check = (candidate: Uint8Array | undefined, mayUndo: (undone: EditKey) => boolean): boolean => {
    const entry = candidate && decodeEntry(candidate);
    return entry?.kind === "edit" && holdsOnlyComments(entry, mayUndo);
  };
  return check(bytes, (undone) => check(bytesOf(undone), () => true));
}

/** Whether the input of `doc.edit`, as yet unchecked, asks only for comments. */
export function asksOnlyForComments(input: unknown): boolean {
  return [input].flat().every((request) => {
    const { op, key } = Object(request);
    return op === "setResource" || op === "removeResource"
      ? typeof key === "string" && isThread(key)
      : op === "addPin" || op === "updatePin" || op === "removePin";
  });
}
