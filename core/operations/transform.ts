import { z } from "zod";
import { add, distance, dot, scale, subtract, transformPoint, type Vec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import type { Store } from "../mesh/store.ts";
import { vertexLoops } from "../mesh/traversal.ts";
import { type StoredTransform, transformOperation } from "../replay/v1/transform.ts";
import type { Frame } from "../replay/v2/merging/frame.ts";
import { solve } from "../replay/v2/merging/weights.ts";
import { transform } from "../replay/v2/moves.ts";
import * as inputs from "./inputs.ts";
import { captureSurroundings } from "./planning/capture.ts";
import { type Plan, planOf, type Tool, toolFor } from "./tool.ts";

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

export const transformTool: Tool<Transform> = toolFor(transformOperation, {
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

  plan({ vertices = [], edges = [], faces = [], matrix }, author): StoredTransform {
    const { kernel } = author;
    const moved = kernel.vertices.ordered([
      ...author.vertices(vertices),
      ...edges.flatMap((edge) => author.edge(edge)),
      ...author.faces(faces).flatMap((face) => vertexLoops(kernel, face).flat()),
    ]);
    const enclosed = author.faceIds(enclosedFaces(kernel, moved));
    return { vertices: author.vertexIds(moved), faces: enclosed, matrix: Array.from(matrix) };
  },

  upgrade(stored, author): Plan {
    const frame = captureSurroundings(author, author.vertexSlots(stored.vertices));
    return planOf(transform, { ...stored, frame, pivot: pivotOf(stored.matrix, frame) });
  },
});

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

/**
 * A matrix names no pivot. This is the point nearest to the selection's middle that it leaves in place, or moves least.
 * If that is far away, the matrix is better understood as a turn about the middle and a translation.
 */
function pivotOf(matrix: readonly number[], { own }: Frame): Vec3 {
  const middle = scale(own.map(({ position }) => position).reduce(add), 1 / own.length);
  const step = subtract(transformPoint(matrix, middle), middle);
  const columns = [0, 1, 2].map((i) =>
    [0, 1, 2].map((row) => Number(row === i) - matrix[4 * i + row]) as Vec3
  );
  // Least squares, damped so that the pivot stays put along an axis of rotation.
  const rows = columns.map((column, i) =>
    columns.map((other, k) => dot(column, other) + (i === k ? 1e-10 : 0)) as Vec3
  );
  const pivot = add(middle, solve(rows, columns.map((column) => dot(column, step)) as Vec3));
  const radius = Math.max(...own.map(({ position }) => distance(position, middle)));
  return distance(pivot, middle) <= 2 * radius ? pivot : middle;
}
