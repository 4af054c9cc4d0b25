/** Small changes to whole faces, which several operations make. */
import type { FaceStyle } from "../../mesh/attributes.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import type { Corner, Loops, Store } from "../../mesh/store.ts";
import type { EditContext } from "../context.ts";
import { stepOfRecord } from "../trace.ts";
import { MAX_LINKS } from "../v1/limits.ts";

/** What is left of stored faces, in id order. Refuses if that is nothing. */
export function survivingFaces(edit: EditContext, ids: readonly ElementId[]): number[] {
  const { faces, ends } = edit.faces(ids);
  if (faces.length > 0) return faces;
  throw edit.lostTo(stepOfRecord(edit.state, ends[0] ?? NONE), "its faces were removed");
}

function styleWith(store: Store, face: number, change: FaceStyle): number {
  return store.styles.numberOf({ ...store.styles.get(store.style(face)), ...change });
}

/** The style that a face hands on to new ones. */
export function unlockedStyle(store: Store, face: number): number {
  return store.isLocked(face) ? styleWith(store, face, { locked: false }) : store.style(face);
}

export function restyle({ kernel }: EditContext, face: number, change: FaceStyle): void {
  kernel.setStyle(face, styleWith(kernel, face, change));
}

/** Gives a live face other loops under its own id. */
export function reshape({ kernel }: EditContext, face: number, loops: Loops): void {
  const style = kernel.style(face);
  kernel.removeFace(face);
  kernel.addFace(face, loops, style);
}

export function reversedLoops(loops: Loops): Corner[][] {
  return loops.map((loop) => loop.toReversed());
}

/** A loop without what collapses have squeezed flat: a corner that repeats, and a spike that goes out and comes back. */
export function withoutSpikes<Item extends Corner>(loop: readonly Item[]): Item[] {
  const kept: Item[] = [];
  for (const corner of loop) {
    if (kept.at(-2)?.vertex === corner.vertex) kept.pop();
    else if (kept.at(-1)?.vertex !== corner.vertex) kept.push(corner);
  }
  let first = 0;
  while (kept.length - first >= 3) {
    const last = kept[kept.length - 1].vertex;
    if (last === kept[first].vertex || kept[kept.length - 2].vertex === kept[first].vertex) kept.pop();
    else if (last === kept[first + 1].vertex) first++;
    else break;
  }
  return kept.slice(first);
}

/** Records that some new faces together cover what some old ones did. */
export function recordSuccession(edit: EditContext, old: readonly number[], made: readonly number[]): void {
  const direct = old.length * made.length <= MAX_LINKS;
  old.forEach((face, i) => {
    // Each old face names the next as its partner, so a trace is exact only if it includes all of them.
    const partners = old.length > 1 ? [old[(i + 1) % old.length]] : [];
    edit.replaceFace(face, direct || i === 0 ? made : [old[0]], partners);
  });
}
