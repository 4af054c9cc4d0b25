/**
 * Makes two concurrent, identical edits count once. If two people extrude the same face by the same distance,
 * it rises once, and the ids of both edits refer to the one result.
 *
 * 1. Hash the operation's code and stored value.
 * 2. Look in lineage for an edit with that hash that this author had not seen.
 * 3. If there is one, and some of what it made is left, make each id of this edit another name for the
 *    element of that edit with the same local index. The edit is then merged.
 * 4. Otherwise apply the operation, and record its hash for later edits to find.
 */
import { type ElementTable, NONE } from "../../mesh/element_table.ts";
import { Hasher } from "../../mesh/hash.ts";
import { EditWriter } from "../codec.ts";
import type { EditContext } from "../context.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { traceFaces, traceVertex } from "../trace.ts";

/**
 * Ids are encoded relative to their edit. Encoding under this key, which no edit has, gives every author the
 * same bytes.
 */
const NOBODY = { author: -1, sequence: 0 };

/** Wraps an operation so that it merges with an identical edit that its author had not seen. */
export function deduplicated<Stored>(operation: Operation<Stored>): Operation<Stored> {
  return {
    ...operation,
    apply: (stored, edit) => applyOnce(edit, operation, stored, () => operation.apply(stored, edit)),
  };
}

/** Runs `apply`, unless an unseen edit asked for the same: the same value, as `operation` would store it. */
export function applyOnce<Stored>(
  edit: EditContext,
  operation: Operation<Stored>,
  stored: Stored,
  apply: () => void,
): void {
  const writer = new EditWriter(NOBODY);
  operation.codec.write(writer, stored);
  const hash = parseInt(new Hasher().word(operation.code).bytes(writer.finish()).digest().slice(0, 13), 16);
  if (mergeWithEarlier(edit, hash)) return;
  apply();
  const first = edit.faceSlot(0);
  const last = edit.faceSlot(edit.indicesUsed - edit.indexBase - 1);
  if (!edit.merged) edit.state.lineage.append(Fate.faceDrawn, edit.step, [], [first, last], hash);
}

/**
 * Merges with the earlier edit that has this hash, and returns whether it did. That edit's record gives its
 * range of local indices as two face ids, which need not name real faces.
 */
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
  const survives = vertices.some(([, vertex]) => isNew(kernel.vertices, traceVertex(state, vertex))) ||
    traceFaces(state, faces.map(([, face]) => face)).faces.some((face) => isNew(kernel.faces, face));
  if (!survives) return false;
  for (const [localIndex, vertex] of vertices) edit.aliasVertex(localIndex, vertex);
  for (const [localIndex, face] of faces) edit.replaceFace(edit.faceSlot(localIndex), [face]);
  edit.merge(step);
  return true;
}
