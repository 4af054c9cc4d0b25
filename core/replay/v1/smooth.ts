import { z } from "zod";
import { add, lerp, scale } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId, FaceId, VertexId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Store } from "../../mesh/store.ts";
import { neighborsOf, vertexLoops } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import * as inputs from "../../operations/inputs.ts";
import type { Operation } from "../operation.ts";
import { carriedVertices, enclosedFaces } from "./transform.ts";

/** Moves vertices towards the mean of their neighbours, with whatever others concurrently put between them. */
export interface Smooth {
  /** Names the operation. */
  op: "smooth";
  /** Vertices to move. */
  vertices?: readonly VertexId[];
  /** Faces whose corners move. */
  faces?: readonly FaceId[];
  /** How much of the way each goes, above 0 and up to 1. One half by default. */
  factor?: number;
  /** How many times, from 1 (the default) to 50. */
  iterations?: number;
  /** Whether vertices on the boundary stay, as they do by default. If not, they are smoothed along it. */
  keepBoundary?: boolean;
}

interface Stored {
  vertices: readonly ElementId[];
  faces: readonly ElementId[];
  factor: number;
  iterations: number;
  keepBoundary: boolean;
}

const MAX_ITERATIONS = 50;

export const smoothOperation: Operation<Smooth, Stored> = {
  name: "smooth",
  code: 39,
  verb: "smooth the selection",
  schema: z.strictObject({
    op: z.literal("smooth"),
    vertices: z.array(inputs.name).optional(),
    faces: z.array(inputs.name).optional(),
    factor: z.number().gt(0).max(1).optional(),
    iterations: z.int().min(1).max(MAX_ITERATIONS).optional(),
    keepBoundary: z.boolean().optional(),
  }).refine(({ vertices, faces }) => vertices?.length || faces?.length, "nothing is selected"),
  codec: codec.record<Stored>({
    vertices: codec.list(codec.id, 1),
    faces: codec.ids,
    factor: codec.fraction,
    iterations: codec.uint(MAX_ITERATIONS),
    keepBoundary: codec.flag,
  }),

  prepare({ vertices = [], faces = [], factor = 0.5, iterations = 1, keepBoundary = true }, author): Stored {
    const { kernel } = author,
      corners = author.faces(faces).flatMap((face) => vertexLoops(kernel, face).flat());
    const chosen = kernel.vertices.ordered([...author.vertices(vertices), ...corners]);
    if (chosen.every((vertex) => pullsOn(kernel, vertex, keepBoundary).length === 0)) {
      throw new Refusal(
        "nothing-to-do",
        "all of its vertices are isolated, or on the boundary, which is kept",
      );
    }
    const enclosed = author.faceIds(enclosedFaces(kernel, chosen));
    return { vertices: author.vertexIds(chosen), faces: enclosed, factor, iterations, keepBoundary };
  },

  apply({ vertices, faces, factor, iterations, keepBoundary }, edit): void {
    const { kernel } = edit, carried = kernel.vertices.ordered(carriedVertices(edit, vertices, faces));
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
function pullsOn(store: Store, vertex: number, keepBoundary: boolean): number[] {
  if (!store.onBoundary(vertex)) return neighborsOf(store, vertex);
  if (keepBoundary) return [];
  return neighborsOf(store, vertex).filter((other) => store.twin(store.findEdge(vertex, other)) === NONE);
}
