/**
 * Cuts what a face has become: a cap that a peer has lifted, the pieces that a peer has cut it into, or, where those no
 * longer lie side by side, the face inside a peer's inset.
 */
import { NONE } from "../../mesh/element_table.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { halfEdgesOf } from "../../mesh/traversal.ts";
import type { EditContext } from "../context.ts";
import { expectChain } from "../expected_elements.ts";
import type { Operation } from "../operation.ts";
import { pairsOf } from "../regions/authored_region.ts";
import type { RebasedRegion } from "../regions/rebased_region.ts";
import { stepOfRecord } from "../trace.ts";
import { cutFace, halvesOf, splitFaceOperation, type StoredSplitFace } from "../v1/split_face.ts";
import { rebaseRegion } from "./merging/correspondence.ts";
import { tryOnPieces } from "./merging/largest_piece.ts";
import { cutStraight } from "./merging/straight_cut.ts";
import { withoutFolding } from "./merging/surface_edits.ts";

export const splitFace: Operation<StoredSplitFace> = {
  ...splitFaceOperation,
  code: 78,

  apply(stored, edit): void {
    if (edit.sawAll()) return splitFaceOperation.apply(stored, edit);
    const seen = {
      vertices: stored.outline,
      faces: [{ id: stored.face, loops: [[...stored.outline.keys()]] }],
    };
    const attempt = (innermost: boolean): Refusal | undefined =>
      edit.attempt(() => cutRegion(edit, rebaseRegion(edit, seen, { innermost }), stored.cut));
    const refusal = attempt(false);
    if (!refusal || !attempt(true)) return;
    // Version 1 also cuts a piece of a face that a peer has joined to its neighbour.
    if (refusal.code === "blurred") return splitFaceOperation.apply(stored, edit);
    if (!tryOnPieces(edit, seen, (piece) => withoutFolding(edit, () => cutRegion(edit, piece, stored.cut)))) {
      throw refusal;
    }
  },
};

function cutRegion(edit: EditContext, region: RebasedRegion, cut: number): void {
  const { state, kernel } = edit;
  const outline = region.seen.vertices;
  const ends = [0, cut].map((entry) => region.nodes[region.nodeOf[entry]] ?? edit.vertex(outline[entry]));
  const [a, b] = region.isTurnedOver(0) ? ends.reverse() : ends;
  const [face, other] = region.pieces[0];
  if (a === b) throw new Refusal("not-corners", "someone else has merged the two corners");
  if (other === undefined && kernel.findEdge(a, b) !== NONE) {
    throw new Refusal("not-corners", "no piece of the face is left to cut between the two corners");
  }
  if (other === undefined && kernel.holesOf(face).length === 0 && halvesOf(kernel, face, a, b)) {
    return cutFace(edit, face, a, b, [0, 1]);
  }

  const faces = new Set(region.pieces[0]);
  const chain = cutStraight(edit, faces, a, b);
  if (faces.size === region.pieces[0].length) {
    edit.merge(stepOfRecord(state, kernel.faces.fate(region.slots[0])));
  }
  expectChain(edit, chain);
  const steps = pairsOf(chain.map(({ vertex }) => vertex)).slice(0, -1);
  const sides = [
    steps.map(([from, to]) => kernel.find(to, from)),
    steps.map(([from, to]) => kernel.find(from, to)),
  ];
  const fence = new Set(sides.flat());
  sides.forEach((halfEdges, half) =>
    edit.replaceFace(edit.faceSlot(half), facesBehind(edit, halfEdges, fence, faces))
  );
}

/** Those of some faces that can be reached from the half-edges without crossing the fence, in id order. */
function facesBehind(
  { kernel }: EditContext,
  halfEdges: readonly number[],
  fence: ReadonlySet<number>,
  faces: ReadonlySet<number>,
): number[] {
  const facesOf = (sides: readonly number[]): number[] =>
    sides.filter((side) => side !== NONE).map((side) => kernel.face(side)).filter((face) => faces.has(face));
  const reached = new Set(facesOf(halfEdges));
  for (const face of reached) {
    const across = halfEdgesOf(kernel, face).filter((side) => !fence.has(side)).map((side) =>
      kernel.twin(side)
    );
    for (const other of facesOf(across)) reached.add(other);
  }
  return kernel.faces.ordered(reached);
}
