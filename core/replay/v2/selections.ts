/** The operations on a selection of faces. Each also acts on the unseen work that the selection encloses. */
import type { ElementId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { discardFaces } from "../discard.ts";
import type { Operation } from "../operation.ts";
import type { AuthoredRegion } from "../regions/authored_region.ts";
import { applyOnce } from "../regions/deduplicate.ts";
import { restyle } from "../regions/faces.ts";
import type { RebasedRegion } from "../regions/rebased_region.ts";
import { duplicateOperation, duplicateRegion, type StoredDuplicate } from "../v1/duplicate.ts";
import { mirrorOperation, mirrorRegion, type StoredMirror } from "../v1/mirror.ts";
import { paintOperation, type StoredPaint } from "../v1/paint.ts";
import { removeFacesOperation, removeWhatIsLeft } from "../v1/remove_faces.ts";
import { removeVerticesOperation, type StoredRemoveVertices } from "../v1/remove_vertices.ts";
import { rebaseRegion } from "./merging/correspondence.ts";
import {
  type Bounds,
  boundsFields,
  enclosedBy,
  type FaceSelection,
  faceSelectionCodec,
  selectedFaces,
  usableFaces,
} from "./merging/enclosure.ts";
import { type Reference, referencesCodec, rigidMotionOf } from "./merging/frame.ts";

export const paint: Operation<StoredPaint & Bounds> = {
  name: paintOperation.name,
  code: 67,
  verb: paintOperation.verb,
  codec: codec.extended(paintOperation.codec, boundsFields),

  apply(stored, edit): void {
    const { colors, names, style: { color, group } } = stored;
    for (const face of selectedFaces(edit, stored)) {
      restyle(edit, face, { ...colors && { color }, ...names && { group } });
    }
  },
};

export const removeFaces: Operation<FaceSelection> = {
  name: removeFacesOperation.name,
  code: 68,
  verb: removeFacesOperation.verb,
  codec: faceSelectionCodec,

  apply(selection, edit): void {
    const faces = usableFaces(edit, selection.faces);
    removeEnclosed(edit, faces, selection);
    edit.merged = removeWhatIsLeft(edit, faces) === 0;
  },
};

/** Only work that stands on the removed vertices alone goes with them. Work that has another support still stops the edit. */
export const removeVertices: Operation<StoredRemoveVertices> = {
  ...removeVerticesOperation,
  code: 69,

  apply(stored, edit): void {
    removeEnclosed(edit, stored.faces, { vertices: stored.vertices, beside: [] });
    removeVerticesOperation.apply(stored, edit);
  },
};

function removeEnclosed(edit: EditContext, faces: readonly ElementId[], bounds: Bounds): void {
  if (edit.sawAll()) return;
  discardFaces(edit, edit.kernel.faces.ordered(enclosedBy(edit, edit.faces(faces).faces, bounds).keys()));
}

/** A region with the faces around it, so that the pieces of those are not taken for work on the region. */
export interface Bounded {
  seen: AuthoredRegion;
  beside: readonly ElementId[];
}

export function rebaseWithEnclosed(edit: EditContext, { seen, beside }: Bounded): RebasedRegion {
  return rebaseRegion(edit, seen, { bounds: { vertices: seen.vertices, beside } });
}

export const duplicate: Operation<StoredDuplicate & Bounded> = {
  name: duplicateOperation.name,
  code: 70,
  verb: duplicateOperation.verb,
  codec: codec.extended(duplicateOperation.codec, { beside: codec.ids }),
  apply: (stored, edit) => duplicateRegion(edit, rebaseWithEnclosed(edit, stored), stored.offset),
};

export interface FramedMirror extends StoredMirror, Bounded {
  /** Corners of the faces. The plane goes where they have gone. */
  references: readonly Reference[];
}

export const mirror: Operation<FramedMirror> = {
  name: mirrorOperation.name,
  code: 71,
  verb: mirrorOperation.verb,
  codec: codec.extended(mirrorOperation.codec, { beside: codec.ids, references: referencesCodec }),

  apply: (stored, edit) =>
    applyOnce(edit, mirrorOperation, stored, () => {
      const motion = rigidMotionOf(edit, stored.references);
      const plane = { point: motion.point(stored.point), normal: motion.direction(stored.normal) };
      mirrorRegion(edit, rebaseWithEnclosed(edit, stored), { ...stored, ...plane });
    }),
};
