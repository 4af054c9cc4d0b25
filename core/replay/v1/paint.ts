import { z } from "zod";
import type { FaceStyle } from "../../mesh/attributes.ts";
import type { ElementId, FaceId } from "../../mesh/ids.ts";
import type { Color } from "../../mesh/polygons.ts";
import * as codec from "../codec.ts";
import * as inputs from "../../operations/inputs.ts";
import { restyle, survivingFaces } from "../regions/faces.ts";
import type { Operation } from "../operation.ts";

/** Colours and names faces, locked ones too. What is left out stays as it is. */
export interface Paint {
  /** Names the operation. */
  op: "paint";
  /** The faces. */
  faces: readonly FaceId[];
  /** Their colour, or `null` for none. */
  color?: Readonly<Color> | null;
  /** Their group name, or `null` for none. */
  group?: string | null;
}

/** The flags say which parts of `style` are set. */
interface Stored {
  faces: readonly ElementId[];
  colors: boolean;
  names: boolean;
  style: FaceStyle;
}

export const paintOperation: Operation<Paint, Stored> = {
  name: "paint",
  code: 23,
  verb: "paint the faces",
  schema: z.strictObject({
    op: z.literal("paint"),
    faces: inputs.names,
    color: inputs.point.refine(
      (parts) => parts.every((part) => part >= 0 && part <= 1),
      "must be from 0 to 1",
    )
      .nullish(),
    group: z.string().min(1).max(codec.MAX_GROUP_NAME).nullish(),
  }).refine(
    ({ color, group }) => color !== undefined || group !== undefined,
    "give a color, a group or both",
  ),
  codec: codec.record<Stored>({
    faces: codec.list(codec.id, 1),
    colors: codec.flag,
    names: codec.flag,
    style: codec.style,
  }),

  prepare: ({ faces, color, group }, author) => ({
    faces: author.faceIds(author.faces(faces)),
    colors: color !== undefined,
    names: group !== undefined,
    style: { color: color ?? undefined, group: group ?? undefined },
  }),

  apply({ faces, colors, names, style: { color, group } }, edit): void {
    for (const face of survivingFaces(edit, faces)) {
      restyle(edit, face, { ...colors && { color }, ...names && { group } });
    }
  },
};
