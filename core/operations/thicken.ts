import { z } from "zod";
import type { FaceId } from "../mesh/ids.ts";
import { type StoredThicken, thickenOperation } from "../replay/v1/thicken.ts";
import { thicken } from "../replay/v2/shells.ts";
import * as inputs from "./inputs.ts";
import { captureRegion, offsetsUnevenly } from "./planning/capture.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/**
 * Makes a closed plate of faces that touch no others. The result lists the fronts, which keep their ids and their
 * vertices, then the backs, then the walls.
 */
export interface Thicken {
  /** Names the operation. */
  op: "thicken";
  /** The faces. */
  faces: readonly FaceId[];
  /** How thick, above 0. */
  thickness: number;
  /** Where the plate lies: in front of the faces (the default), behind them, or half and half. */
  side?: "up" | "down" | "both";
}

export const thickenTool: Tool<Thicken> = toolFor(thickenOperation, {
  schema: z.strictObject({
    op: z.literal("thicken"),
    faces: inputs.names,
    thickness: z.number().positive(),
    side: z.enum(["up", "down", "both"]).optional(),
  }),

  plan({ faces, thickness, side = "up" }, author): StoredThicken {
    const front = thickness * { up: 1, down: 0, both: 0.5 }[side];
    return { seen: captureRegion(author, author.faces(faces)), front, back: front - thickness };
  },

  upgrade: (stored) => planOf(thicken, stored),
  needsUpgrade: ({ seen }, author) => offsetsUnevenly(author, seen),
});
