import { z } from "zod";
import { triangulateLoops } from "../geometry/triangulate.ts";
import type { FaceId } from "../mesh/ids.ts";
import { pointLoops } from "../mesh/measures.ts";
import { Refusal } from "../mesh/refusal.ts";
import { cornerLoops } from "../mesh/traversal.ts";
import type { Patch } from "../replay/regions/patch.ts";
import { isTriangle, triangulateOperation } from "../replay/v1/triangulate.ts";
import { triangulate } from "../replay/v2/patch/apply.ts";
import * as inputs from "./inputs.ts";
import { captureRegion } from "./planning/capture.ts";
import { upgradePatch } from "./planning/upgrade_patch.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/** Cuts faces into triangles between their own corners. Those that are triangles already stay as they are. */
export interface Triangulate {
  /** Names the operation. */
  op: "triangulate";
  /** The faces. */
  faces: readonly FaceId[];
}

export const triangulateTool: Tool<Triangulate> = toolFor(triangulateOperation, {
  schema: z.strictObject({ op: z.literal("triangulate"), faces: inputs.names }),

  plan(input, author): Patch {
    const { kernel } = author;
    const faces = author.faces(input.faces).filter((face) => !isTriangle(kernel, face));
    if (faces.length === 0) throw new Refusal("nothing-to-do", "they are triangles already");
    const seen = captureRegion(author, faces);
    const parts = faces.map((face, i) => {
      const entries = seen.faces[i].loops.flat();
      const triangles = triangulateLoops(pointLoops(kernel, face));
      const corners = cornerLoops(kernel, face).flat().map(({ uv }, k) => ({ point: entries[k], uv }));
      return Array.from({ length: triangles.length / 3 }, (_, k) => (
        { loops: [triangles.slice(3 * k, 3 * k + 3).map((corner) => corners[corner])] }
      ));
    });
    return { seen, points: [], parts };
  },

  upgrade: (stored, author) => planOf(triangulate, upgradePatch("triangulate", stored, author)),
});
