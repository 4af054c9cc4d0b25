/**
 * Split, flip and collapse. Each runs as in version 1, and has a second way for when its edge is gone although both its
 * ends are still there. That matters most to the author's later edits, which would all be skipped with it.
 *
 * - A split makes its vertex on the surface where its author saw it.
 * - A flip makes the edge that its author wanted, by flipping those that lie across it.
 * - A collapse first makes its edge again in the same way, and flips away the edges that would pinch the surface.
 *
 * A split or a flip does not take the second way if that would turn a triangle over.
 */
import { lerp } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import type { EditContext } from "../context.ts";
import { expectFace } from "../expected_elements.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { stepOfRecord } from "../trace.ts";
import { collapse, collapseEdgeOperation, type StoredCollapseEdge } from "../v1/collapse_edge.ts";
import { flipEdgeOperation, type StoredFlipEdge } from "../v1/flip_edge.ts";
import { splitEdgeOperation, type StoredSplitEdge } from "../v1/split_edge.ts";
import { joinByFlips, separateNeighbors, splitSurface, withoutFolding } from "./merging/surface_edits.ts";
import { liveVertex } from "./merging/unseen.ts";

/** Adds a second way to an operation. If that is refused as well, the first refusal is the one to report. */
function orElse<Stored>(
  operation: Operation<Stored>,
  code: number,
  secondWay: (stored: Stored, edit: EditContext) => void,
): Operation<Stored> {
  return {
    ...operation,
    code,
    apply(stored, edit): void {
      if (edit.sawAll()) return operation.apply(stored, edit);
      const refusal = edit.attempt(() => operation.apply(stored, edit));
      if (refusal && (refusal.code === "locked" || edit.attempt(() => secondWay(stored, edit)))) {
        throw refusal;
      }
    },
  };
}

/** A flip and a collapse of the very same edge contradict each other, so the later one gives way. */
function refuseIfLostTo(edit: EditContext, a: ElementId, b: ElementId, fate: "flipped" | "collapsed"): void {
  const [piece, other] = edit.edge(a, b);
  const step = stepOfRecord(edit.state, piece.record);
  if (!other && piece.fate === fate && !edit.saw(step)) throw edit.lostPiece(piece);
}

function expectFaces(edit: EditContext, outlines: readonly (readonly (ElementId | undefined)[])[]): void {
  outlines.forEach((outline, localIndex) => {
    if (outline.includes(undefined)) return;
    expectFace(edit, localIndex, [outline.map((id) => edit.kernel.vertices.slotOf(id!))]);
  });
}

export const splitEdge: Operation<StoredSplitEdge> = orElse(
  splitEdgeOperation,
  79,
  ({ a, b, c, d, t }, edit) => {
    const { kernel } = edit;
    const from = edit.vertex(a);
    const to = edit.vertex(b);
    const middle = from === to ? from : splitSurface(edit, from, to, t);
    edit.aliasVertex(0, middle);
    edit.merged = from === to;
    if (kernel.findEdge(from, to) === NONE && from !== to) edit.record(Fate.edgeSplit, [from, to, middle], t);
    const m = kernel.vertices.id(middle);
    expectFaces(edit, [[a, m, c], [m, b, c], [b, m, d], [m, a, d]]);
  },
);

export const flipEdge: Operation<StoredFlipEdge> = orElse(flipEdgeOperation, 80, ({ a, b, c, d }, edit) => {
  const left = edit.vertex(c);
  const right = edit.vertex(d);
  refuseIfLostTo(edit, a, b, "collapsed");
  if (edit.kernel.findEdge(left, right) === NONE) withoutFolding(edit, () => joinByFlips(edit, left, right));
  else if (edit.kernel.findEdge(liveVertex(edit, a), liveVertex(edit, b)) === NONE) edit.merged = true;
  else throw edit.lostTo(NONE, "both diagonals are there");
  expectFaces(edit, [[d, c, a], [c, d, b]]);
});

export const collapseEdge: Operation<StoredCollapseEdge> = orElse(
  collapseEdgeOperation,
  81,
  ({ a, b, t }, edit) => {
    const { kernel } = edit;
    const survivor = edit.vertex(a);
    const absorbed = edit.vertex(b);
    refuseIfLostTo(edit, a, b, "flipped");
    if (survivor === absorbed) return void (edit.merged = true);
    joinByFlips(edit, survivor, absorbed);
    separateNeighbors(edit, survivor, absorbed);
    collapse(edit, survivor, absorbed, t, lerp(kernel.position(survivor), kernel.position(absorbed), t));
  },
);
