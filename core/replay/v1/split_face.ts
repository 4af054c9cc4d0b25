import { cross, dot, type ReadonlyVec3, subtract } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { faceNormal } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Corner, Store } from "../../mesh/store.ts";
import { cornerAt, cornerLoops, loopFrom } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { expectFace } from "../expected_elements.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { traceFaces } from "../trace.ts";

/**
 * `outline` is as the author saw it, and the cut goes from `outline[0]` to `outline[cut]`. The half that
 * holds the corners between those has local index 0, and the other 1.
 */
export interface StoredSplitFace {
  face: ElementId;
  outline: readonly ElementId[];
  cut: number;
}

export const splitFaceOperation: Operation<StoredSplitFace> = {
  name: "splitFace",
  code: 11,
  verb: "split the face",
  codec: codec.checked(
    codec.record<StoredSplitFace>({ face: codec.id, outline: codec.ids, cut: codec.uint(2 ** 30) }),
    "a corner",
    ({ outline, cut }) => cut >= 2 && cut <= outline.length - 2,
  ),

  apply({ face: id, outline, cut }, edit): void {
    const { state, kernel } = edit;
    const seen = edit.known(kernel.faces, id);
    const a = edit.vertex(outline[0]);
    const b = edit.vertex(outline[cut]);
    const pieces = traceFaces(state, [seen]);
    const face = pieces.faces.find((piece) => halvesOf(kernel, piece, a, b));
    if (face === seen && kernel.findEdge(a, b) === NONE) return cutFace(edit, face, a, b, [0, 1]);

    const existing = a === b ? undefined : edit.chain(outline[0], outline[cut]);
    const along = existing && existing.length > 1 ? kernel.findEdge(a, existing[1].vertex) : NONE;
    if (
      along !== NONE && face !== seen && pieces.faces.includes(kernel.face(along)) &&
      (existing!.length === 2 || face === undefined)
    ) {
      edit.merge(state.lineage.step(kernel.faces.fate(seen)));
    } else if (face !== undefined && kernel.findEdge(a, b) === NONE) {
      cutFace(edit, face, a, b, [edit.extraIndex(), edit.extraIndex()]);
    } else {
      throw new Refusal("not-corners", "no piece of the face is left to cut between the two corners");
    }
    const corners = outline.map((vertex) => kernel.vertices.slotOf(vertex));
    expectFace(edit, 0, [corners.slice(0, cut + 1)]);
    expectFace(edit, 1, [[...corners.slice(cut), corners[0]]]);
  },

  newEdges: ({ outline, cut }) => [[outline[0], outline[cut]]],
};

/** The outline from `a` to `b` and from `b` to `a`, or `undefined` unless they are two of its corners. */
export function halvesOf(store: Store, face: number, a: number, b: number): [Corner[], Corner[]] | undefined {
  const first = cornerAt(store, face, a);
  if (first === NONE) return undefined;
  const loop = loopFrom(store, first);
  const cut = loop.findIndex((halfEdge) => store.origin(halfEdge) === b);
  if (cut <= 0 || !loop.includes(store.faces.first(face))) return undefined;
  const corners = loop.map((halfEdge) => store.corner(halfEdge));
  return [corners.slice(0, cut + 1), [...corners.slice(cut), corners[0]]];
}

export function cutFace(
  edit: EditContext,
  face: number,
  a: number,
  b: number,
  localIndices: readonly number[],
): void {
  const { kernel } = edit;
  const halves = halvesOf(kernel, face, a, b)!;
  const style = kernel.style(face);
  const normal = faceNormal(kernel, face);
  const first = halves[0].map(({ vertex }) => kernel.position(vertex));
  const loops = halves.map((half) => [half]);
  for (const hole of cornerLoops(kernel, face).slice(1)) {
    edit.spend(first.length);
    loops[encloses(first, kernel.position(hole[0].vertex), normal) ? 0 : 1].push(hole);
  }
  kernel.removeFace(face);
  edit.recordFace(Fate.faceReplaced, [
    face,
    ...localIndices.map((localIndex, side) => edit.makeFace(localIndex, loops[side], style)),
  ], 2);
}

/** Positive if `point` lies to the left of the line from `from` to `to`, seen against the normal. */
export function side(
  from: ReadonlyVec3,
  to: ReadonlyVec3,
  point: ReadonlyVec3,
  normal: ReadonlyVec3,
): number {
  return dot(cross(subtract(to, from), subtract(point, from)), normal);
}

/** Counts how often the outline crosses a ray from the point, in arithmetic that replay may use. */
function encloses(outline: readonly ReadonlyVec3[], point: ReadonlyVec3, normal: ReadonlyVec3): boolean {
  const up = cross(normal, Math.abs(normal[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]);
  const above = (corner: ReadonlyVec3): boolean => dot(subtract(corner, point), up) > 0;
  const crossings = outline.filter((from, i) => {
    const to = outline[(i + 1) % outline.length];
    return above(from) !== above(to) && side(from, to, point, normal) > 0 === above(to);
  });
  return crossings.length % 2 === 1;
}
