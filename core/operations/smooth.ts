import { z } from "zod";
import type { FaceId, VertexId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import { vertexLoops } from "../mesh/traversal.ts";
import { MAX_ITERATIONS } from "../replay/v1/limits.ts";
import { pullsOn, smoothOperation, type StoredSmooth } from "../replay/v1/smooth.ts";
import * as inputs from "./inputs.ts";
import { type Tool, toolFor } from "./tool.ts";
import { enclosedFaces } from "./transform.ts";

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

export const smoothTool: Tool<Smooth> = toolFor(smoothOperation, {
  schema: z.strictObject({
    op: z.literal("smooth"),
    vertices: z.array(inputs.name).optional(),
    faces: z.array(inputs.name).optional(),
    factor: z.number().gt(0).max(1).optional(),
    iterations: z.int().min(1).max(MAX_ITERATIONS).optional(),
    keepBoundary: z.boolean().optional(),
  }).refine(({ vertices, faces }) => vertices?.length || faces?.length, "nothing is selected"),

  plan(
    { vertices = [], faces = [], factor = 0.5, iterations = 1, keepBoundary = true },
    author,
  ): StoredSmooth {
    const { kernel } = author;
    const corners = author.faces(faces).flatMap((face) => vertexLoops(kernel, face).flat());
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
});
