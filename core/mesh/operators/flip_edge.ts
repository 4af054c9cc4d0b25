/**
 * The pointer surgery of an edge flip, pictured at {@linkcode flipEdge}. No half-edge is made or freed.
 *
 * 1. Journal the two old triangles, and open two new faces in their place.
 * 2. Move the origins of the edge's two half-edges to the opposite corners.
 * 3. Link the six half-edges into the two new triangles.
 */
import { NONE } from "../element_table.ts";
import type { Kernel } from "../kernel.ts";
import { Refusal } from "../refusal.ts";
import type { Store } from "../store.ts";

/** Why the edge of the half-edge `ab` cannot be flipped, or `undefined` if it can. */
export function whyNotFlip(store: Store, ab: number): Refusal | undefined {
  const ba = store.twin(ab);
  if (ba === NONE) return new Refusal("boundary", "it lies on the boundary");
  const c = store.apex(ab);
  const d = store.apex(ba);
  if (c === NONE || d === NONE) return new Refusal("not-triangles", "its two faces are not both triangles");
  if (c === d || store.findEdge(c, d) !== NONE) {
    return new Refusal("edge-exists", "the opposite vertices are already joined by an edge");
  }
  return undefined;
}

/**
 * Turns an edge within its two triangles, which give way to the absent faces `atA` and `atB`. {@linkcode whyNotFlip}
 * must have no objection.
 *
 * ```text
 *        c                    c
 *      /   \                / | \
 *     / ab> \              /  |  \
 *    a-------b     =>     a atA|atB b    ab runs from d to c, ba from c to d
 *     \ <ba /              \  |  /
 *      \   /                \ | /
 *        d                    d
 * ```
 */
export function flipEdge(kernel: Kernel, ab: number, atA: number, atB: number): void {
  const ba = kernel.twin(ab);
  const left = kernel.face(ab);
  const right = kernel.face(ba);
  const bc = kernel.next(ab);
  const ca = kernel.previous(ab);
  const ad = kernel.next(ba);
  const db = kernel.previous(ba);
  kernel.willReshape(left);
  kernel.willReshape(right);
  kernel.checkAbsent(atA, atB);

  kernel.openFace(atA, kernel.style(left));
  kernel.openFace(atB, kernel.style(right));
  kernel.faces.setLive(left, false);
  kernel.faces.setLive(right, false);
  kernel.setOrigin(ab, kernel.origin(db));
  kernel.setOrigin(ba, kernel.origin(ca));
  kernel.uvs.copy(ab, db);
  kernel.uvs.copy(ba, ca);
  kernel.closeTriangle(atA, ab, ca, ad);
  kernel.closeTriangle(atB, ba, db, bc);
}
