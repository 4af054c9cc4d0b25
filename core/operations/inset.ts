import { z } from "zod";
import type { FaceId } from "../mesh/ids.ts";
import { insetOperation } from "../replay/v1/inset.ts";
import { borderOf } from "../replay/v2/merging/correspondence.ts";
import { inset, roomIn } from "../replay/v2/shells.ts";
import * as inputs from "./inputs.ts";
import { captureRegion } from "./planning/capture.ts";
import { type Plan, planOf, type Tool, toolFor } from "./tool.ts";

/** Shrinks faces by a margin and fills that with quads. The result lists the inner faces first. */
export interface Inset {
  /** Names the operation. */
  op: "inset";
  /** The faces. */
  faces: readonly FaceId[];
  /** The width of the margin, above 0. */
  distance: number;
  /** Gives each face a margin of its own. By default neighbours shrink as one region. */
  individual?: boolean;
}

export const insetTool: Tool<Inset> = toolFor(insetOperation, {
  schema: z.strictObject({
    op: z.literal("inset"),
    faces: inputs.names,
    distance: z.number().positive(),
    individual: z.boolean().optional(),
  }),

  plan: ({ faces, distance, individual = false }, author) => (
    { seen: captureRegion(author, author.faces(faces), individual), distance, individual }
  ),

  upgrade(stored, author): Plan {
    const { vertices, faces } = stored.seen;
    const slots = author.vertexSlots(vertices);
    const border = borderOf(stored.seen).map((ends) => ends.map((entry) => slots[entry]));
    const room = roomIn(author.kernel, author.faceSlots(faces.map(({ id }) => id)), border);
    return planOf(inset, { ...stored, room: Number(room.toPrecision(4)) });
  },
});
