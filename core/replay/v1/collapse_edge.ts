/**
 * Collapses the edge ab into a. The pointer surgery is in `core/mesh/operators/collapse_edge.ts`; this file
 * decides what to collapse when peers have changed the edge.
 *
 * 1. If the edge is live, collapse it.
 * 2. If the author expected the edge but it was never made, make it by flipping the diagonal across it.
 * 3. Trace the edge. Merge if a peer has collapsed it already, and refuse if part of it was flipped or
 *    removed.
 * 4. Collapse each vertex along it into a, ending with b.
 *
 * ```text
 *   the author saw     a peer split ab     the result
 *
 *   --a-------b--       --a---m---b--        --a--       m and b both have a as their heir
 * ```
 */
import { lerp, type ReadonlyVec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { collapseEdge, whyNotCollapse } from "../../mesh/operators/collapse_edge.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { fraction } from "../codec.ts";
import type { EditContext } from "../context.ts";
import { diagonalAcross, expectEdge, standInRecord } from "../expected_elements.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { chainOf, stepOfRecord, traceVertex } from "../trace.ts";
import { flip } from "./flip_edge.ts";

export interface StoredCollapseEdge {
  a: ElementId;
  b: ElementId;
  t: number;
}

export const collapseEdgeOperation: Operation<StoredCollapseEdge> = {
  name: "collapseEdge",
  code: 3,
  verb: "collapse the edge",
  codec: {
    write(writer, { a, b, t }): void {
      writer.id(a);
      writer.id(b);
      writer.number(t);
    },
    read: (reader) => ({ a: reader.id(), b: reader.id(), t: fraction.read(reader) }),
  },

  apply(stored, edit): void {
    const { state, kernel } = edit;
    const { t } = stored;
    const a = edit.known(kernel.vertices, stored.a);
    const b = edit.known(kernel.vertices, stored.b);
    edit.reported.push(a);
    if (kernel.findEdge(a, b) !== NONE) {
      // At either end, the result does not show whether someone had moved the other.
      edit.skipInverse = t > 0 && t < 1;
      return collapse(edit, a, b, t, lerp(kernel.position(a), kernel.position(b), t));
    }

    makeExpectedEdge(edit, traceVertex(state, a), traceVertex(state, b));
    const pieces = edit.edge(stored.a, stored.b);
    const chain = chainOf(state, pieces);
    if (!chain) {
      throw edit.lostPiece(pieces.find(({ fate }) => fate === "lost" || fate === "flipped") ?? pieces[0]);
    }
    if (chain.length === 1) return edit.merge(stepOfRecord(state, pieces[0].record));
    // The whole edge goes: first the vertices that were put into it, then its far end.
    const survivor = chain[0].vertex;
    const far = chain[chain.length - 1].vertex;
    const start = kernel.position(survivor);
    const position = lerp(start, kernel.position(far), t);
    for (const { vertex } of chain.slice(1, -1)) collapse(edit, survivor, vertex, 0, start);
    collapse(edit, survivor, far, t, position);
  },
};

/**
 * Makes an edge that the author expected but that was never made. Collapsing the edge that stands in for it
 * would remove a vertex that the author did not name.
 */
function makeExpectedEdge(edit: EditContext, a: number, b: number): void {
  if (standInRecord(edit, a, b) === NONE) return;
  const across = diagonalAcross(edit, a, b);
  if (across === NONE) throw new Refusal("missing", "other edges have come to lie across it");
  flip(edit, across, edit.extraIndex(), edit.extraIndex());
}

/** Merges `b` into `a`, and records it. */
export function collapse(edit: EditContext, a: number, b: number, t: number, position: ReadonlyVec3): void {
  const { kernel } = edit;
  const halfEdge = kernel.findEdge(a, b);
  if (halfEdge === NONE) throw new Refusal("missing", "the edge no longer exists");
  const refusal = whyNotCollapse(kernel, halfEdge);
  if (refusal) throw refusal;

  const twin = kernel.twin(halfEdge);
  if (kernel.apex(halfEdge) !== NONE) edit.recordFace(Fate.faceCollapsed, [kernel.face(halfEdge)]);
  if (kernel.apex(twin) !== NONE) edit.recordFace(Fate.faceCollapsed, [kernel.face(twin)]);
  recordMovedEdges(edit, a, b);
  collapseEdge(kernel, halfEdge, a, kernel.origin(halfEdge) === a ? t : 1 - t, position);
  edit.record(Fate.edgeCollapsed, [a, b]);
  edit.record(Fate.vertexAbsorbed, [b, a]);
  edit.spend();
}

/**
 * Most edges of `b` need no record when it merges into `a`, since a trace follows the vertex. Two kinds do. A
 * live edge with an older record needs a newer one to hide that. And where a peer has split, flipped or moved
 * an edge of `b`, the edge that the author expects at `a` must lead to the peer's record.
 */
function recordMovedEdges(edit: EditContext, a: number, b: number): void {
  const { kernel, lineage } = edit.state;
  kernel.vertices.startVisit();
  for (let record = lineage.latestAt(b); record !== NONE; record = lineage.earlierAt(b, record)) {
    const other = lineage.otherEnd(b, record);
    if (other === a || !kernel.vertices.visit(other)) continue;
    if (kernel.findEdge(b, other) !== NONE) edit.record(Fate.edgeMoved, [b, other, a, other]);
    else if (lineage.kind(record) <= Fate.edgeMoved && !edit.saw(lineage.step(record))) {
      expectEdge(edit, Fate.edgeMoved, [a, other, b, other]);
    }
  }
}
