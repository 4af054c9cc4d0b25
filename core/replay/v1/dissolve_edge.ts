import { NONE } from "../../mesh/element_table.ts";
import { groupBy } from "../../mesh/group_by.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Store } from "../../mesh/store.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { joinFaces } from "../regions/joining.ts";
import { UnionFind } from "../regions/union_find.ts";
import { type EdgePiece, stepOfRecord, traceEdge, traceFaces } from "../trace.ts";

/** An edge and the faces beside it. The face that edge `i` ends up within has local index `i`. */
interface SeenEdge {
  a: ElementId;
  b: ElementId;
  left: ElementId;
  right: ElementId;
}

const { id } = codec;

export const dissolveEdgeOperation: Operation<readonly SeenEdge[]> = {
  name: "dissolveEdge",
  code: 37,
  verb: "dissolve the edge",
  codec: codec.list(codec.record<SeenEdge>({ a: id, b: id, left: id, right: id }), 1),

  apply(edges, edit): void {
    const { state, kernel } = edit;
    const groups = new UnionFind();
    const beside = edges.map((edge) => {
      const pairs = livePieces(edit, edge).map(({ from, to }) => facesBetween(kernel, from, to));
      for (const [left, right] of pairs) groups.unite(left, right);
      return pairs.flat();
    });
    const localIndices = new Map<number, number>();
    beside.forEach((faces, localIndex) => {
      const [root, other] = new Set(faces.map((face) => groups.root(face)));
      if (root !== undefined && other === undefined && !localIndices.has(root)) {
        localIndices.set(root, localIndex);
      }
    });
    const joined = groupBy(kernel.faces.ordered(beside.flat()), (face) => groups.root(face));
    for (const [root, faces] of joined) joinFaces(edit, faces, localIndices.get(root) ?? edit.extraIndex());
    edges.forEach(({ left, right }, localIndex) => {
      const face = edit.faceSlot(localIndex);
      const seeds = [left, right].map((faceId) => kernel.faces.slotOf(faceId));
      if (!kernel.faces.isLive(face)) {
        edit.replaceFace(face, kernel.faces.ordered(traceFaces(state, seeds).faces));
      }
    });
    edit.merged = joined.size === 0;
  },
};

export function facesBetween(store: Store, a: number, b: number): number[] {
  const halfEdge = store.findEdge(a, b);
  const twin = store.twin(halfEdge);
  if (twin === NONE) throw new Refusal("boundary", "it lies on the boundary");
  return [store.face(halfEdge), store.face(twin)];
}

/** What is left to dissolve of an edge. If it was flipped, dissolving the other diagonal gives the same face. */
function livePieces(edit: EditContext, { a, b, left, right }: SeenEdge): EdgePiece[] {
  const { state, kernel } = edit;
  const pieces = edit.edge(a, b).flatMap((piece) => {
    if (piece.fate !== "flipped") return [piece];
    const [, , c, d] = state.lineage.read(piece.record).vertices;
    return traceEdge(state, c, d);
  });
  const lost = pieces.find(({ fate }) => fate === "lost" || fate === "flipped");
  if (lost) {
    const [one, other] = [left, right].map((faceId) =>
      new Set(traceFaces(state, [kernel.faces.slotOf(faceId)]).faces)
    );
    if (lost.fate === "flipped" || ![...one].some((face) => other.has(face))) throw edit.lostPiece(lost);
  }
  for (const { fate, record } of pieces) if (fate !== "live") edit.share(stepOfRecord(state, record));
  return pieces.filter(({ fate }) => fate === "live");
}
