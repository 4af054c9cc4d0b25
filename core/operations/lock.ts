import { z } from "zod";
import type { FaceId } from "../mesh/ids.ts";
import { lockOperation, unlockOperation } from "../replay/v1/lock.ts";
import * as inputs from "./inputs.ts";
import { type Tool, toolFor } from "./tool.ts";

/** Marks faces as final: any edit that would change their shape or outline is refused until they are unlocked. */
export interface Lock {
  /** Names the operation. */
  op: "lock";
  /** The faces. */
  faces: readonly FaceId[];
}

/** Lifts the lock from faces, whoever set it. */
export interface Unlock {
  /** Names the operation. */
  op: "unlock";
  /** The faces. */
  faces: readonly FaceId[];
}

export const lockTool: Tool<Lock> = toolFor(lockOperation, {
  schema: z.strictObject({ op: z.literal("lock"), faces: inputs.names }),
  plan: ({ faces }, author) => author.faceIds(author.faces(faces)),
});

export const unlockTool: Tool<Unlock> = toolFor(unlockOperation, {
  schema: z.strictObject({ op: z.literal("unlock"), faces: inputs.names }),
  plan: ({ faces }, author) => author.faceIds(author.faces(faces)),
});
