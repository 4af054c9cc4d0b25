import type { FaceStyle } from "../../mesh/attributes.ts";
import type { ElementId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import type { Operation } from "../operation.ts";
import { restyle, survivingFaces } from "../regions/faces.ts";

/** The flags say which parts of `style` are set. */
export interface StoredPaint {
  faces: readonly ElementId[];
  colors: boolean;
  names: boolean;
  style: FaceStyle;
}

export const paintOperation: Operation<StoredPaint> = {
  name: "paint",
  code: 23,
  verb: "paint the faces",
  codec: codec.record<StoredPaint>({
    faces: codec.list(codec.id, 1),
    colors: codec.flag,
    names: codec.flag,
    style: codec.style,
  }),

  apply({ faces, colors, names, style: { color, group } }, edit): void {
    for (const face of survivingFaces(edit, faces)) {
      restyle(edit, face, { ...colors && { color }, ...names && { group } });
    }
  },
};
