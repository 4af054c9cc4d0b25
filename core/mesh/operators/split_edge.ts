/**
 * The pointer surgery of an edge split, pictured at {@linkcode splitEdge}.
 *
 * 1. Add the vertex m, and unpair the edge's two half-edges.
 * 2. End each of them at m, and insert a new half-edge from m to where it ended.
 * 3. Cut each face that was a triangle in two, from m to the opposite corner.
 * 4. Pair the four half-edges along the old edge.
 */
import type { ReadonlyVec3 } from "../../geometry/vector.ts";
import { NONE } from "../element_table.ts";
import type { Kernel } from "../kernel.ts";
import { Refusal } from "../refusal.ts";

/** Absent slots for what a split makes. A side whose face is no triangle leaves its two unused. */
export interface SplitSlots {
  m: number;
  /** The pieces `a m c` and `m b c`. */
  leftA: number;
  leftB: number;
  /** The pieces `b m d` and `m a d`. */
  rightB: number;
  rightA: number;
}

/**
 * Puts the vertex `m` into the edge of the half-edge `ab`, with attributes taken at `t`. A triangle gives way to two
 * new ones, and any other face gains a corner. Locks aside, it refuses only two triangles that lie back to back.
 *
 * ```text
 *        c                    c
 *      /   \                / | \
 *     / ab> \              /  |  \
 *    a-------b     =>     a---m---b      ab runs from a to m, ba from b to m
 *     \ <ba /              \  |  /
 *      \   /                \ | /
 *        d                    d
 * ```
 */
export function splitEdge(
  kernel: Kernel,
  ab: number,
  t: number,
  position: ReadonlyVec3,
  slots: SplitSlots,
): void {
  const { m } = slots;
  const ba = kernel.twin(ab);
  kernel.willReshape(kernel.face(ab));
  if (ba !== NONE) kernel.willReshape(kernel.face(ba));
  const c = kernel.apex(ab);
  const d = kernel.apex(ba);
  if (c !== NONE && c === d) {
    throw new Refusal(
      "degenerate",
      "its two triangles lie back to back, so both would need the same new edge",
    );
  }
  kernel.addVertex(m, position);
  kernel.vertexColors.blend(m, kernel.origin(ab), kernel.target(ab), t);
  if (c !== NONE) kernel.checkAbsent(slots.leftA, slots.leftB);
  if (d !== NONE) kernel.checkAbsent(slots.rightB, slots.rightA);

  kernel.unpair(ab);
  const mb = insertCorner(kernel, ab, m, t);
  if (c !== NONE) cutTriangle(kernel, ab, mb, slots.leftA, slots.leftB);
  if (ba === NONE) return;
  const ma = insertCorner(kernel, ba, m, 1 - t);
  if (d !== NONE) cutTriangle(kernel, ba, ma, slots.rightB, slots.rightA);
  kernel.pair(ab, ma);
  kernel.pair(ba, mb);
}

/** Puts `m` into the edge as a corner of its faces, triangles too. The caller has called `willReshape` for those. */
export function insertVertex(kernel: Kernel, ab: number, t: number, position: ReadonlyVec3, m: number): void {
  const ba = kernel.twin(ab);
  kernel.addVertex(m, position);
  kernel.vertexColors.blend(m, kernel.origin(ab), kernel.target(ab), t);
  kernel.unpair(ab);
  const mb = insertCorner(kernel, ab, m, t);
  if (ba === NONE) return;
  kernel.pair(ab, insertCorner(kernel, ba, m, 1 - t));
  kernel.pair(ba, mb);
}

/** Ends a half-edge at `m`, and returns the new one that goes on from there. */
function insertCorner(kernel: Kernel, halfEdge: number, m: number, t: number): number {
  const next = kernel.next(halfEdge);
  const added = kernel.createHalfEdge(m, kernel.target(halfEdge), kernel.face(halfEdge));
  kernel.link(halfEdge, added);
  kernel.link(added, next);
  kernel.uvs.blend(added, halfEdge, next, t);
  return added;
}

/** Replaces the four-cornered `a m b c` by the faces `first` and `second`. */
function cutTriangle(kernel: Kernel, am: number, mb: number, first: number, second: number): void {
  const face = kernel.face(am);
  const bc = kernel.next(mb);
  const ca = kernel.next(bc);
  const m = kernel.origin(mb);
  const c = kernel.origin(ca);
  kernel.openFace(first, kernel.style(face));
  kernel.openFace(second, kernel.style(face));
  kernel.faces.setLive(face, false);
  const mc = kernel.createHalfEdge(m, c, first);
  const cm = kernel.createHalfEdge(c, m, second);
  kernel.pair(mc, cm);
  kernel.uvs.copy(mc, mb);
  kernel.uvs.copy(cm, ca);
  kernel.closeTriangle(first, am, mc, ca);
  kernel.closeTriangle(second, mb, bc, cm);
}
