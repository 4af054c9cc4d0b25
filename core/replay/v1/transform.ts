import { z } from "zod";
import { transformPoint } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Edge, ElementId, FaceId, VertexId } from "../../mesh/ids.ts";
import type { Store } from "../../mesh/store.ts";
import { vertexLoops } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import * as inputs from "../../operations/inputs.ts";
import type { Operation } from "../operation.ts";
import { splitsWithin, traceFaces, traceVertex } from "../trace.ts";

/** Moves, turns or scales the vertices of some elements, and whatever others concurrently put between them. */
export interface Transform {
  /** Names the operation. */
  op: "transform";
  /** Vertices to move. */
  vertices?: readonly VertexId[];
  /** Edges whose ends move. */
  edges?: readonly Edge[];
  /** Faces whose corners move. */
  faces?: readonly FaceId[];
  /** An affine 4x4 matrix, column-major as gl-matrix and three.js have it. */
  matrix: ArrayLike<number>;
}

/** `faces` are all those whose every corner is among the vertices. */
interface Stored {
  vertices: readonly ElementId[];
  faces: readonly ElementId[];
  matrix: readonly number[];
}

/** A drag is many transforms. With more vertices than this, their inverses would crowd out those of other edits. */
const LARGE_DRAG = 1000;

export const transformOperation: Operation<Transform, Stored> = {
  name: "transform",
  code: 6,
  verb: "transform the selection",
  schema: z.strictObject({
    op: z.literal("transform"),
    vertices: z.array(inputs.name).optional(),
    edges: z.array(inputs.edge).optional(),
    faces: z.array(inputs.name).optional(),
    matrix: inputs.matrix,
  }).refine(
    ({ vertices, edges, faces }) => [vertices, edges, faces].some((ids) => ids?.length),
    "nothing is selected",
  ),
  codec: codec.record<Stored>({
    vertices: codec.list(codec.id, 1),
    faces: codec.ids,
    matrix: codec.tuple<readonly number[]>(codec.number, 16),
  }),

  prepare({ vertices = [], edges = [], faces = [], matrix }, author): Stored {
    const { kernel } = author;
    const moved = kernel.vertices.ordered([
      ...author.vertices(vertices),
      ...edges.flatMap((edge) => author.edge(edge)),
      ...author.faces(faces).flatMap((face) => vertexLoops(kernel, face).flat()),
    ]);
    const enclosed = author.faceIds(enclosedFaces(kernel, moved));
    return { vertices: author.vertexIds(moved), faces: enclosed, matrix: Array.from(matrix) };
  },

  apply({ vertices, faces, matrix }, edit): void {
    const { kernel } = edit, moved = carriedVertices(edit, vertices, faces);
    if (moved.length === 0) edit.vertex(vertices[0]);
    edit.skipInverse = moved.length > LARGE_DRAG;
    for (const vertex of moved) kernel.moveVertex(vertex, transformPoint(matrix, kernel.position(vertex)));
  },
};

/** The faces all of whose corners are among some distinct vertices, in id order. */
export function enclosedFaces(store: Store, vertices: readonly number[]): number[] {
  const corners = new Map<number, number>();
  for (const vertex of vertices) {
    for (let out = store.vertices.first(vertex); out !== NONE; out = store.nextOut(out)) {
      corners.set(store.face(out), (corners.get(store.face(out)) ?? 0) + 1);
    }
  }
  const enclosed = [...corners].filter(([face, count]) =>
    count > 2 && vertexLoops(store, face).flat().length === count
  );
  return store.faces.ordered(enclosed.map(([face]) => face));
}

/** What is left of the stored vertices, with those that unseen edits put inside the faces or on edges between them. */
export function carriedVertices(
  edit: EditContext,
  ids: readonly ElementId[],
  faceIds: readonly ElementId[],
): number[] {
  const { state, kernel } = edit, { vertices, faces } = kernel;
  const carried = new Set(ids.map((id) => edit.known(vertices, id)));
  const unseen = (vertex: number): boolean => !edit.sawMade(vertices, vertex);
  const seeds = faceIds.map((id) => faces.slotOf(id)), whole = traceFaces(state, seeds);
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
