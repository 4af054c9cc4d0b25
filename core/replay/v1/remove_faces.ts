import type { ElementId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { discardFaces } from "../discard.ts";
import type { Operation } from "../operation.ts";
import { stepOfRecord } from "../trace.ts";

export const removeFacesOperation: Operation<readonly ElementId[]> = {
  name: "removeFaces",
  code: 7,
  verb: "remove the faces",
  codec: codec.list(codec.id, 1),

  apply: (ids, edit) => void (edit.merged = removeWhatIsLeft(edit, ids) === 0),
};

/** Removes what is left of the stored faces, and returns how many live faces that was. */
export function removeWhatIsLeft(edit: EditContext, ids: readonly ElementId[]): number {
  const { faces, ends } = edit.faces(ids);
  for (const record of ends) edit.share(stepOfRecord(edit.state, record));
  discardFaces(edit, faces);
  return faces.length;
}
