import type { Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Corner, Store } from "../../mesh/store.ts";
import { faceImage } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { expectEdge } from "../expected_elements.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";

/** The new vertex has local index 0, the triangle at `left` local index 0, and the one at `right` local index 1. */
export interface StoredSplitVertex {
  vertex: ElementId;
  left: ElementId;
  right: ElementId;
  to: Vec3 | undefined;
}

export const splitVertexOperation: Operation<StoredSplitVertex> = {
  name: "splitVertex",
  code: 10,
  verb: "split the vertex",
  codec: codec.record<StoredSplitVertex>({
    vertex: codec.id,
    left: codec.id,
    right: codec.id,
    to: codec.optional(codec.vec3),
  }),

  /**
   * ```text
   *      left               left
   *       |                 / \
   *  moved v      =>  moved n---v
   *       |                 \ /
   *     right              right
   * ```
   */
  apply(stored, edit): void {
    const { kernel } = edit;
    const v = edit.vertex(stored.vertex);
    const [left, right] = [stored.left, stored.right].map((id) => nearestOnEdge(edit, v, stored.vertex, id));
    if (left === right) throw new Refusal("degenerate", "the two neighbours are the same vertex");
    const corners = sweep(kernel, v, left, right);
    const n = edit.makeVertex(0, stored.to ?? kernel.position(v));
    kernel.vertexColors.copy(n, v);
    edit.vertexSources.set(n, v);

    const atLeft = beside(kernel, v, left);
    const atRight = beside(kernel, v, right);
    const neighbors = new Set(
      corners.flatMap((out) => [kernel.target(out), kernel.origin(kernel.previous(out))]),
    );
    const faces = corners.map((out) => kernel.face(out));
    const images = faces.map((face) => faceImage(kernel, face));
    for (const face of faces) kernel.removeFace(face);
    images.forEach(({ loops, style }, i) => {
      const moved = loops.map((loop) =>
        loop.map((corner) => corner.vertex === v ? { ...corner, vertex: n } : corner)
      );
      kernel.addFace(faces[i], moved, style);
    });
    edit.makeFace(0, [[atLeft.near, atLeft.far, { ...atLeft.near, vertex: n }]], atLeft.style);
    edit.makeFace(1, [[atRight.near, { ...atRight.near, vertex: n }, atRight.far]], atRight.style);

    for (const neighbor of neighbors) {
      if (neighbor !== left && neighbor !== right) edit.record(Fate.edgeMoved, [v, neighbor, n, neighbor]);
    }
    expectEdge(edit, Fate.edgeMoved, [n, kernel.vertices.slotOf(stored.left), n, left]);
    expectEdge(edit, Fate.edgeMoved, [n, kernel.vertices.slotOf(stored.right), n, right]);
  },
};

/** The neighbour of `v` along what became of a stored edge. */
function nearestOnEdge(edit: EditContext, v: number, from: ElementId, to: ElementId): number {
  const pieces = edit.edge(from, to);
  const piece = pieces.find(({ fate }) => fate !== "collapsed") ?? pieces[0];
  if (piece.fate !== "live") throw edit.lostPiece(piece);
  if (piece.from !== v) throw new Refusal("missing", "one of its edges has moved to another vertex");
  return piece.to;
}

/** The corners at `v` from its edge to `left` counter-clockwise to its edge to `right`, across the boundary if need be. */
function sweep(store: Store, v: number, left: number, right: number): number[] {
  const corners: number[] = [];
  for (let out = store.find(v, left); out !== NONE; out = store.twin(store.previous(out))) {
    corners.push(out);
    if (store.origin(store.previous(out)) === right) return corners;
  }
  for (let into = store.find(right, v); into !== NONE; into = store.twin(store.next(into))) {
    if (store.next(into) === corners[corners.length - 1]) break;
    corners.push(store.next(into));
  }
  return corners;
}

/** The attributes that a new triangle on the edge from `v` to a neighbour takes from a face there. */
function beside(store: Store, v: number, neighbor: number): { near: Corner; far: Corner; style: number } {
  const halfEdge = store.findEdge(v, neighbor);
  const ends = [store.corner(halfEdge), store.corner(store.next(halfEdge))];
  const [near, far] = store.origin(halfEdge) === v ? ends : ends.reverse();
  const style = store.styles.numberOf({
    ...store.styles.get(store.style(store.face(halfEdge))),
    locked: false,
  });
  return { near, far, style };
}
