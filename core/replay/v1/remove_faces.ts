import { z } from "zod";
import type { ElementId, FaceId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { discardFaces } from "../discard.ts";
import * as inputs from "../../operations/inputs.ts";
import type { Operation } from "../operation.ts";
import { stepOfRecord } from "../trace.ts";

/** Removes faces, with the edges and vertices that they leave unused. */
export interface RemoveFaces {
  /** Names the operation. */
  op: "removeFaces";
  /** The faces. */
  faces: readonly FaceId[];
}

export const removeFacesOperation: Operation<RemoveFaces, readonly ElementId[]> = {
  name: "removeFaces",
  code: 7,
  verb: "remove the faces",
  schema: z.strictObject({ op: z.literal("removeFaces"), faces: inputs.names }),
  codec: codec.list(codec.id, 1),
  prepare: ({ faces }, author) => author.faceIds(author.faces(faces)),
  apply: (ids, edit) => void (edit.merged = removeWhatIsLeft(edit, ids) === 0),
};

/** Removes the pieces of stored faces that nobody else has, and returns how many those were. */
export function removeWhatIsLeft(edit: EditContext, ids: readonly ElementId[]): number {
  const { faces, ends } = edit.faces(ids);
  for (const record of ends) edit.share(stepOfRecord(edit.state, record));
  discardFaces(edit, faces);
  return faces.length;
}
