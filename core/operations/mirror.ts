import { z } from "zod";
import type { Plane } from "../geometry/plane.ts";
import type { FaceId } from "../mesh/ids.ts";
import { unitDirection } from "../replay/regions/offsets.ts";
import { mirrorOperation, type StoredMirror } from "../replay/v1/mirror.ts";
import { mirror } from "../replay/v2/selections.ts";
import * as inputs from "./inputs.ts";
import { captureBeside, captureReferences, captureRegion } from "./planning/capture.ts";
import { joinedMirror } from "./solids/join_mirror.ts";
import { patchPlan } from "./stepped_tool.ts";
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
  /** Removes the faces that lie in the mirror, so that a solid and its image become one. False by default. */
  join?: boolean;
}

const plainMirror: Tool<Mirror> = toolFor<Mirror, StoredMirror>(mirrorOperation, {
  schema: z.strictObject({
    op: z.literal("mirror"),
    faces: inputs.names,
    plane: z.object({ point: inputs.point, normal: inputs.point }),
    weld: z.boolean().optional(),
    join: z.boolean().optional(),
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

export const mirrorTool: Tool<Mirror> = {
  ...plainMirror,
  plan(input, author): Plan {
    const joined = input.join ? joinedMirror(input.faces, input.plane, author) : undefined;
    return joined ? patchPlan("mirror", joined, author) : plainMirror.plan(input, author);
  },
};
