import type { ElementId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { restyle, survivingFaces } from "../regions/faces.ts";
import { stepOfRecord } from "../trace.ts";

function lockingOperation(name: "lock" | "unlock", code: number): Operation<readonly ElementId[]> {
  return {
    name,
    code,
    verb: `${name} the faces`,
    codec: codec.list(codec.id, 1),
    apply: (ids, edit) => setLocks(edit, ids, name === "lock"),
  };
}

export const lockOperation: Operation<readonly ElementId[]> = lockingOperation("lock", 24);
export const unlockOperation: Operation<readonly ElementId[]> = lockingOperation("unlock", 25);

function setLocks(edit: EditContext, ids: readonly ElementId[], locked: boolean): void {
  const { state, kernel } = edit;
  let changed = false;
  let shared = false;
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
