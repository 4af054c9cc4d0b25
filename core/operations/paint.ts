import { z } from "zod";
import type { FaceId } from "../mesh/ids.ts";
import type { Color } from "../mesh/polygons.ts";
import { MAX_GROUP_NAME } from "../replay/v1/limits.ts";
import { paintOperation } from "../replay/v1/paint.ts";
import { paint } from "../replay/v2/selections.ts";
import * as inputs from "./inputs.ts";
import { captureBounds } from "./planning/capture.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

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

export const paintTool: Tool<Paint> = toolFor(paintOperation, {
  schema: z.strictObject({
    op: z.literal("paint"),
    faces: inputs.names,
    color: inputs.color.nullish(),
    group: z.string().min(1).max(MAX_GROUP_NAME).nullish(),
  }).refine(
    ({ color, group }) => color !== undefined || group !== undefined,
    "give a color, a group or both",
  ),

  plan: ({ faces, color, group }, author) => ({
    faces: author.faceIds(author.faces(faces)),
    colors: color !== undefined,
    names: group !== undefined,
    style: { color: color ?? undefined, group: group ?? undefined },
  }),

  upgrade: (stored, author) => planOf(paint, { ...stored, ...captureBounds(author, stored.faces) }),
});
