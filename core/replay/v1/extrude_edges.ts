import type { Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { index } from "../regions/authored_region.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { unlockedStyle } from "../regions/faces.ts";
import { addLayer, addWalls } from "../regions/offset_shell.ts";
import { mitersOf, offsetPosition } from "../regions/offsets.ts";
import { type Footprint, matchEdge, type RegionHalfEdge } from "../regions/rebased_region.ts";
import { traceVertex } from "../trace.ts";

export type Pair = readonly [number, number];

/** Each edge is two places in `vertices`. */
export interface StoredExtrudeEdges {
  vertices: readonly ElementId[];
  edges: readonly Pair[];
  distance: number;
  direction: Vec3 | undefined;
}

export const extrudeEdgesOperation: Operation<StoredExtrudeEdges> = deduplicated<StoredExtrudeEdges>({
  name: "extrudeEdges",
  code: 26,
  verb: "extrude the edges",
  codec: codec.checked(
    codec.record<StoredExtrudeEdges>({
      vertices: codec.ids,
      edges: codec.list(codec.tuple<Pair>(index, 2), 1),
      distance: codec.number,
      direction: codec.optional(codec.vec3),
    }),
    "the end of an edge",
    ({ vertices, edges }) => edges.flat().every((end) => end < vertices.length),
  ),

  apply(stored, edit): void {
    const { kernel } = edit;
    const { distance, direction } = stored;
    const rim = rimOf(edit, stored);
    const { nodes } = rim;
    const steps = direction ? nodes.map(() => direction) : mitersOf(kernel, rim);
    const lower = addLayer(
      edit,
      rim,
      (node) => offsetPosition(kernel, nodes[node], steps[node], direction ? distance : -distance),
    );
    addWalls(edit, rim, { lower, upper: nodes, firstIndex: 0 });
  },
});

/** What is left of the stored edges. Refuses unless all of it is on the boundary. */
function rimOf(edit: EditContext, { vertices, edges }: StoredExtrudeEdges): Footprint {
  const { state, kernel } = edit;
  const nodes: number[] = [];
  const places = new Map<number, number>();
  const halfEdges = new Map<number, RegionHalfEdge>();
  const nodeAt = (vertex: number): number => {
    if (!places.has(vertex)) places.set(vertex, nodes.push(vertex) - 1);
    return places.get(vertex)!;
  };
  const traced = edges.map(([from, to]) => edit.edge(vertices[from], vertices[to]));
  for (const piece of traced.flat()) {
    if (piece.fate === "collapsed") continue;
    if (piece.fate !== "live") throw edit.lostPiece(piece);
    const halfEdge = kernel.findEdge(piece.from, piece.to);
    const face = kernel.face(halfEdge);
    if (kernel.twin(halfEdge) !== NONE) throw new Refusal("not-boundary", "an edge has a face on both sides");
    const from = nodeAt(kernel.origin(halfEdge));
    const to = nodeAt(kernel.target(halfEdge));
    halfEdges.set(halfEdge, {
      face,
      style: unlockedStyle(kernel, face),
      from,
      to,
      uv: undefined,
      border: true,
    });
  }
  if (halfEdges.size === 0) throw edit.lostPiece(traced[0][0]);
  const nodeOf = vertices.map((id) =>
    places.get(traceVertex(state, edit.known(kernel.vertices, id))) ?? NONE
  );
  const runs = traced.map((pieces, i) => ({
    border: true,
    ...matchEdge(
      edit,
      pieces,
      nodes,
      nodeOf[edges[i][0]],
      (from, to) => halfEdges.get(kernel.findEdge(from, to)),
    ),
  }));
  return { nodes, nodeOf, runs, border: [...halfEdges.values()] };
}
