import { transformPoint } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { vertexLoops } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { splitsWithin, traceFaces, traceVertex } from "../trace.ts";
import { LARGE_DRAG } from "./limits.ts";

/** `faces` are all those whose every corner is among the vertices. */
export interface StoredTransform {
  vertices: readonly ElementId[];
  faces: readonly ElementId[];
  matrix: readonly number[];
}

export const transformOperation: Operation<StoredTransform> = {
  name: "transform",
  code: 6,
  verb: "transform the selection",
  codec: codec.record<StoredTransform>({
    vertices: codec.list(codec.id, 1),
    faces: codec.ids,
    matrix: codec.tuple<readonly number[]>(codec.number, 16),
  }),

  apply({ vertices, faces, matrix }, edit): void {
    const { kernel } = edit;
    const moved = carriedVertices(edit, vertices, faces);
    if (moved.length === 0) edit.vertex(vertices[0]);
    edit.skipInverse = moved.length > LARGE_DRAG;
    for (const vertex of moved) kernel.moveVertex(vertex, transformPoint(matrix, kernel.position(vertex)));
  },
};

/** What is left of the stored vertices, with those that unseen edits put inside the faces or on edges between them. */
export function carriedVertices(
  edit: EditContext,
  ids: readonly ElementId[],
  faceIds: readonly ElementId[],
): number[] {
  const { state, kernel } = edit;
  const { vertices, faces } = kernel;
  const carried = new Set(ids.map((id) => edit.known(vertices, id)));
  const unseen = (vertex: number): boolean => !edit.sawMade(vertices, vertex);
  const seeds = faceIds.map((id) => faces.slotOf(id));
  const whole = traceFaces(state, seeds);
  const pieces = whole.blur === NONE ? whole.faces : seeds.flatMap((face) => {
    const trace = traceFaces(state, [face]);
    return trace.blur === NONE ? trace.faces : [];
  });
  for (const face of new Set(pieces)) {
    for (const loop of vertexLoops(kernel, face)) {
      edit.spend(loop.length);
      for (const vertex of loop) if (!carried.has(vertex) && unseen(vertex)) carried.add(vertex);
    }
  }
  for (const vertex of carried) {
    if (traceVertex(state, vertex) !== NONE) carried.add(traceVertex(state, vertex));
  }
  splitsWithin(state, carried, edit.header.base, (record) => unseen(state.lineage.vertex(record, 2)));
  return [...new Set([...carried].map((vertex) => traceVertex(state, vertex)))].filter((vertex) =>
    vertex !== NONE
  );
}
