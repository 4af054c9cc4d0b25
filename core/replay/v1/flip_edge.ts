/**
 * Flips the edge ab to cd. The pointer surgery is in `core/mesh/operators/flip_edge.ts`; this file decides
 * what to flip when peers have changed the edge.
 *
 * 1. If the edge and its two triangles are as the author saw them, flip it.
 * 2. Otherwise trace the edge:
 *    - It is live, between other triangles: flip it there.
 *    - A peer flipped it: merge with that flip, rather than flip it back.
 *    - A peer split it at a vertex that is joined to c and d: merge, as in the picture.
 *    - Anything else: refuse.
 * 3. Record what the edge cd and the two triangles that the author expected correspond to.
 *
 * ```text
 *   the author expected     a peer split ab
 *
 *          c                      c
 *        / | \                  / | \         The mesh stays as it is, and lineage
 *       a  |  b                a--m--b        records that cd was split at m.
 *        \ | /                  \ | /
 *          d                      d
 * ```
 */
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { flipEdge, whyNotFlip } from "../../mesh/operators/flip_edge.ts";
import type { Store } from "../../mesh/store.ts";
import type { EditContext } from "../context.ts";
import { expectEdge, expectFace } from "../expected_elements.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { chainOf, traceEdge, traceVertex } from "../trace.ts";

/** `c` and `d` are the tips that the author saw on the left and on the right. Face 0 is `d c a`, face 1 is `c d b`. */
export interface StoredFlipEdge {
  a: ElementId;
  b: ElementId;
  c: ElementId;
  d: ElementId;
}

export const flipEdgeOperation: Operation<StoredFlipEdge> = {
  name: "flipEdge",
  code: 2,
  verb: "flip the edge",
  codec: {
    write(writer, { a, b, c, d }): void {
      for (const id of [a, b, c, d]) writer.id(id);
    },
    read: (reader) => ({ a: reader.id(), b: reader.id(), c: reader.id(), d: reader.id() }),
  },

  apply(stored, edit): void {
    const { kernel } = edit;
    const { vertices } = kernel;
    const a = edit.known(vertices, stored.a);
    const b = edit.known(vertices, stored.b);
    const c = vertices.slotOf(stored.c);
    const d = vertices.slotOf(stored.d);
    const ab = kernel.findEdge(a, b);
    if (ab !== NONE && kernel.apex(ab) === c && kernel.apex(kernel.twin(ab)) === d) {
      edit.skipInverse = true;
      return flip(edit, flippable(kernel, a, b), 0, 1);
    }
    rebase(edit, stored, c, d);
    expectFace(edit, 0, [[d, c, a]]);
    expectFace(edit, 1, [[c, d, b]]);
  },

  newEdges: ({ c, d }) => [[c, d]],
};

/** The half-edge from `a` to `b` of a live edge, if that edge can be flipped. */
export function flippable(store: Store, a: number, b: number): number {
  const halfEdge = store.findEdge(a, b);
  const refusal = whyNotFlip(store, halfEdge);
  if (refusal) throw refusal;
  return halfEdge;
}

/** Flips a half-edge to which `whyNotFlip` has no objection, and records it. */
export function flip(edit: EditContext, ab: number, indexAtA: number, indexAtB: number): void {
  const { kernel } = edit;
  const ba = kernel.twin(ab);
  const left = kernel.face(ab);
  const right = kernel.face(ba);
  const ends = [kernel.origin(ab), kernel.target(ab), kernel.apex(ab), kernel.apex(ba)];
  const atA = edit.faceSlot(indexAtA);
  const atB = edit.faceSlot(indexAtB);
  flipEdge(kernel, ab, atA, atB);
  edit.record(Fate.edgeFlipped, ends);
  edit.recordFace(Fate.faceReplaced, [left, atA, atB, right], 2);
  edit.recordFace(Fate.faceReplaced, [right, atA, atB, left], 2);
}

/** Carries the flip onto what became of its edge, and says what the expected edge from `c` to `d` then is. */
function rebase(edit: EditContext, stored: StoredFlipEdge, c: number, d: number): void {
  const { state, kernel } = edit;
  const traced = edit.edge(stored.a, stored.b);
  const pieces = traced.filter(({ fate }) => fate !== "collapsed");
  const [piece] = pieces;
  if (pieces.length === 0) throw edit.lostPiece(traced[0]);

  if (pieces.length > 1) {
    // A split has joined both tips to its vertex: the four triangles hold the flipped edge already.
    const tips = [traceVertex(state, c), traceVertex(state, d)];
    const crossing = pieces.slice(1).find(({ from }) =>
      tips.every((tip) => tip !== NONE && chainOf(state, traceEdge(state, from, tip)))
    );
    if (!crossing) throw edit.lostTo(pieces[1].cut, "the edge was split");
    expectEdge(edit, Fate.edgeSplit, [tips[0], tips[1], crossing.from], 0.5);
    edit.merge(crossing.cut);
  } else if (piece.fate === "flipped") {
    const { step, vertices: [from, , left, right] } = state.lineage.read(piece.record);
    expectEdge(edit, Fate.edgeMoved, from === piece.from ? [c, d, left, right] : [c, d, right, left]);
    edit.merge(step);
  } else if (piece.fate === "live") {
    const ab = flippable(kernel, piece.from, piece.to);
    const tips = [kernel.apex(ab), kernel.apex(kernel.twin(ab))];
    flip(edit, ab, edit.extraIndex(), edit.extraIndex());
    expectEdge(edit, Fate.edgeMoved, [c, d, ...tips]);
  } else {
    throw edit.lostPiece(piece);
  }
}
