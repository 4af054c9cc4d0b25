import { z } from "zod";
import type { FaceId } from "../mesh/ids.ts";
import { removeFacesOperation } from "../replay/v1/remove_faces.ts";
import { removeFaces } from "../replay/v2/selections.ts";
import * as inputs from "./inputs.ts";
import { captureBounds } from "./planning/capture.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/** Removes faces, with the edges and vertices that they leave unused. */
export interface RemoveFaces {
  /** Names the operation. */
  op: "removeFaces";
  /** The faces. */
  faces: readonly FaceId[];
}

export const removeFacesTool: Tool<RemoveFaces> = toolFor(removeFacesOperation, {
  schema: z.strictObject({ op: z.literal("removeFaces"), faces: inputs.names }),

  plan: ({ faces }, author) => author.faceIds(author.faces(faces)),

  upgrade: (faces, author) => planOf(removeFaces, { faces, ...captureBounds(author, faces) }),
});
