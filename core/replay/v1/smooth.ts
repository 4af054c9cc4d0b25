import { add, lerp, scale } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import type { Store } from "../../mesh/store.ts";
import { neighborsOf } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { Operation } from "../operation.ts";
import { MAX_ITERATIONS } from "./limits.ts";
import { carriedVertices } from "./transform.ts";

export interface StoredSmooth {
  vertices: readonly ElementId[];
  faces: readonly ElementId[];
  factor: number;
  iterations: number;
  keepBoundary: boolean;
}

export const smoothOperation: Operation<StoredSmooth> = {
  name: "smooth",
  code: 39,
  verb: "smooth the selection",
  codec: codec.record<StoredSmooth>({
    vertices: codec.list(codec.id, 1),
    faces: codec.ids,
    factor: codec.fraction,
    iterations: codec.uint(MAX_ITERATIONS),
    keepBoundary: codec.flag,
  }),

  apply({ vertices, faces, factor, iterations, keepBoundary }, edit): void {
    const { kernel } = edit;
    const carried = kernel.vertices.ordered(carriedVertices(edit, vertices, faces));
    if (carried.length === 0) edit.vertex(vertices[0]);
    const moving = carried.map((vertex) => ({ vertex, pulls: pullsOn(kernel, vertex, keepBoundary) }))
      .filter(({ pulls }) => pulls.length > 0);
    const work = moving.reduce((sum, { pulls }) => sum + pulls.length, 0);
    let places = new Map(moving.map(({ vertex }) => [vertex, kernel.position(vertex)]));
    for (let round = 0; round < iterations; round++) {
      edit.spend(work);
      const before = places;
      places = new Map(moving.map(({ vertex, pulls }) => {
        const sum = pulls.map((other) => before.get(other) ?? kernel.position(other)).reduce(add);
        return [vertex, lerp(before.get(vertex)!, scale(sum, 1 / pulls.length), factor)];
      }));
    }
    for (const [vertex, position] of places) kernel.moveVertex(vertex, position);
  },
};

/** The neighbours that a vertex is drawn towards, in id order. */
export function pullsOn(store: Store, vertex: number, keepBoundary: boolean): number[] {
  if (!store.onBoundary(vertex)) return neighborsOf(store, vertex);
  if (keepBoundary) return [];
  return neighborsOf(store, vertex).filter((other) => store.twin(store.findEdge(vertex, other)) === NONE);
}
