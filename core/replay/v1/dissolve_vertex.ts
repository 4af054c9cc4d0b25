import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Store } from "../../mesh/store.ts";
import { cornerLoops, facesAt, neighborsOf } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { discardVertex } from "../discard.ts";
import { expectChain } from "../expected_elements.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { reshape } from "../regions/faces.ts";
import { chainOf, lastHeir, stepOfRecord } from "../trace.ts";

/** The vertex `m` and its two neighbours. */
export interface StoredDissolveVertex {
  m: ElementId;
  a: ElementId;
  b: ElementId;
}

export const dissolveVertexOperation: Operation<StoredDissolveVertex> = {
  name: "dissolveVertex",
  code: 38,
  verb: "dissolve the vertex",
  codec: codec.record<StoredDissolveVertex>({ m: codec.id, a: codec.id, b: codec.id }),

  apply({ m, a, b }, edit): void {
    const { state, kernel } = edit;
    const halves = [edit.edge(a, m), edit.edge(m, b)];
    const [before, after] = halves.map((pieces) => chainOf(state, pieces));
    const slot = edit.known(kernel.vertices, m);
    const collapsed = [before, after].findIndex((chain) => chain?.length === 1);
    // Merged into a neighbour or dissolved, the vertex has gone already.
    if (collapsed >= 0) return edit.merge(stepOfRecord(state, halves[collapsed][0].record));
    const heir = lastHeir(state, slot);
    if (before && after && !kernel.vertices.isLive(heir)) {
      return edit.merge(stepOfRecord(state, kernel.vertices.fate(heir)));
    }
    dissolve(edit, edit.vertex(m));
    if (!before || !after) return;
    expectChain(edit, [
      ...before.slice(0, -1).map(({ vertex, t }) => ({ vertex, t: t / 2 })),
      ...after.slice(1).map(({ vertex, t }) => ({ vertex, t: (1 + t) / 2 })),
    ]);
  },

  newEdges: ({ a, b }) => [[a, b]],
};

export function bothNeighbors(store: Store, vertex: number): number[] {
  const neighbors = neighborsOf(store, vertex);
  if (neighbors.length === 2) return neighbors;
  throw new Refusal("not-two-edges", `it has ${neighbors.length} edges, and only one with two can go`);
}

function dissolve(edit: EditContext, m: number): void {
  const { kernel } = edit;
  const [a, b] = bothNeighbors(kernel, m);
  if (kernel.findEdge(a, b) !== NONE) {
    throw new Refusal("edge-exists", "its two neighbours are already joined by an edge");
  }
  for (const face of facesAt(kernel, m)) {
    reshape(edit, face, cornerLoops(kernel, face).map((loop) => loop.filter(({ vertex }) => vertex !== m)));
  }
  discardVertex(edit, m);
  edit.record(Fate.edgeMoved, [a, m, a, b]);
  edit.record(Fate.edgeMoved, [m, b, a, b]);
}
