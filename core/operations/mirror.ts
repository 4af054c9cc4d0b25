import { z } from "zod";
import type { Plane } from "../geometry/plane.ts";
import type { FaceId } from "../mesh/ids.ts";
import { unitDirection } from "../replay/regions/offsets.ts";
import { mirrorOperation, type StoredMirror } from "../replay/v1/mirror.ts";
import { mirror } from "../replay/v2/selections.ts";
import * as inputs from "./inputs.ts";
import { captureBeside, captureReferences, captureRegion } from "./planning/capture.ts";
import { type Plan, planOf, type Tool, toolFor } from "./tool.ts";

/** Adds the mirror image of faces, facing outward as they do. */
export interface Mirror {
  /** Names the operation. */
  op: "mirror";
  /** The faces. */
  faces: readonly FaceId[];
  /** The mirror. */
  plane: Plane;
  /** Whether the image shares the boundary edges that lie in the plane. True by default. */
  weld?: boolean;
}

export const mirrorTool: Tool<Mirror> = toolFor<Mirror, StoredMirror>(mirrorOperation, {
  schema: z.strictObject({
    op: z.literal("mirror"),
    faces: inputs.names,
    plane: z.object({ point: inputs.point, normal: inputs.point }),
    weld: z.boolean().optional(),
  }),

  plan: ({ faces, plane: { point, normal }, weld = true }, author) => (
    {
      seen: captureRegion(author, author.faces(faces)),
      point: [...point],
      normal: unitDirection(normal),
      weld,
    }
  ),

  upgrade(stored, author): Plan {
    const references = captureReferences(author, author.vertexSlots(stored.seen.vertices));
    return planOf(mirror, { ...stored, beside: captureBeside(author, stored.seen), references });
  },
});
