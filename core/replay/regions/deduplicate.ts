/** Two people who ask for the very same thing at once get it once. */
import { type ElementTable, NONE } from "../../mesh/element_table.ts";
import { Hasher } from "../../mesh/hash.ts";
import { EditWriter } from "../codec.ts";
import type { EditContext } from "../context.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { traceFaces, traceVertex } from "../trace.ts";

/** No author has this id, so what is written under it does not depend on who asked. */
const NOBODY = { author: -1, sequence: 0 };

/**
 * Makes an operation merge with an unseen edit that stored the same value, if some of what that one made is left. Equal
 * values have equal local indices, so each of our ids becomes a name for theirs.
 */
export function deduplicated<Stored>(operation: Operation<Stored>): Operation<Stored> {
  return {
    ...operation,
    apply(stored, edit): void {
      const writer = new EditWriter(NOBODY);
      operation.codec.write(writer, stored);
      const hash = parseInt(
        new Hasher().word(operation.code).bytes(writer.finish()).digest().slice(0, 13),
        16,
      );
      if (mergeWithEarlier(edit, hash)) return;
      operation.apply(stored, edit);
      const first = edit.faceSlot(0);
      const last = edit.faceSlot(edit.indicesUsed - edit.indexBase - 1);
      if (!edit.merged) edit.state.lineage.append(Fate.faceDrawn, edit.step, [], [first, last], hash);
    },
  };
}

/** The earlier edit's record holds faces with its first local index and its last, whether or not it made those. */
function mergeWithEarlier(edit: EditContext, hash: number): boolean {
  const { state, kernel } = edit;
  const record = state.lineage.drawn(hash);
  if (record === NONE) return false;
  const { step, faces: [first, last = first] } = state.lineage.read(record);
  if (edit.saw(step)) return false;
  const start = kernel.faces.id(first);
  const count = Math.max(kernel.faces.id(last).localIndex - start.localIndex + 1, 0);
  edit.spend(count);
  const madeIn = (table: ElementTable): [localIndex: number, slot: number][] =>
    Array.from(
      { length: count },
      (
        _,
        localIndex,
      ): [number, number] => [
        localIndex,
        table.find({ ...start, localIndex: start.localIndex + localIndex }),
      ],
    )
      .filter(([, slot]) => slot !== NONE && (table.isLive(slot) || table.fate(slot) !== NONE));
  const vertices = madeIn(kernel.vertices);
  const faces = madeIn(kernel.faces);
  const isNew = (table: ElementTable, slot: number): boolean => slot !== NONE && !edit.sawMade(table, slot);
  const stands = vertices.some(([, vertex]) => isNew(kernel.vertices, traceVertex(state, vertex))) ||
    traceFaces(state, faces.map(([, face]) => face)).faces.some((face) => isNew(kernel.faces, face));
  if (!stands) return false;
  for (const [localIndex, vertex] of vertices) edit.aliasVertex(localIndex, vertex);
  for (const [localIndex, face] of faces) edit.replaceFace(edit.faceSlot(localIndex), [face]);
  edit.merge(step);
  return true;
}
