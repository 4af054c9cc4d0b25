import { z } from "zod";
import type { ElementId, FaceId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import * as inputs from "../../operations/inputs.ts";
import { Fate } from "../lineage.ts";
import { restyle, survivingFaces } from "../regions/faces.ts";
import type { Operation } from "../operation.ts";
import { stepOfRecord } from "../trace.ts";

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

function lockingOperation<Name extends "lock" | "unlock">(
  name: Name,
  code: number,
): Operation<{ op: Name; faces: readonly FaceId[] }, readonly ElementId[]> {
  return {
    name,
    code,
    verb: `${name} the faces`,
    schema: z.strictObject({ op: z.literal(name), faces: inputs.names }),
    codec: codec.list(codec.id, 1),
    prepare: ({ faces }, author) => author.faceIds(author.faces(faces)),
    apply: (ids, edit) => setLocks(edit, ids, name === "lock"),
  };
}

export const lockOperation: Operation<Lock, readonly ElementId[]> = lockingOperation("lock", 24);
export const unlockOperation: Operation<Unlock, readonly ElementId[]> = lockingOperation("unlock", 25);

function setLocks(edit: EditContext, ids: readonly ElementId[], locked: boolean): void {
  const { state, kernel } = edit;
  let changed = false, shared = false;
  for (const face of survivingFaces(edit, ids)) {
    if (kernel.isLocked(face) === locked) {
      const step = stepOfRecord(state, kernel.faces.fate(face));
      shared ||= !edit.saw(step);
      edit.share(step);
    } else {
      changed = true;
      restyle(edit, face, { locked });
      edit.recordFace(Fate.faceChanged, [face]);
    }
  }
  edit.merged = shared && !changed;
}
