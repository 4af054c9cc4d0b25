import { z } from "zod";
import { extentOf } from "../../geometry/plane.ts";
import { NONE } from "../../mesh/element_table.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { componentsOf, facesAt, vertexLoops } from "../../mesh/traversal.ts";
import { removeFacesTool } from "../remove_faces.ts";
import { removeVerticesTool } from "../remove_vertices.ts";
import type { Plan, Tool } from "../tool.ts";

/**
 * Removes the vertices that no face uses, and the parts that are within every limit given. A part with a locked face
 * stays. History shows it as `removeVertices`.
 */
export interface RemoveLoose {
  /** Names the operation. */
  op: "removeLoose";
  /** Parts with at most so many faces go. */
  maxFaces?: number;
  /** Parts whose box has a diagonal of at most this length go. */
  maxSize?: number;
}

export const removeLooseTool: Tool<RemoveLoose> = {
  name: "removeLoose",
  verb: "remove what is loose",
  schema: z.strictObject({
    op: z.literal("removeLoose"),
    maxFaces: z.int().min(1).optional(),
    maxSize: z.number().positive().optional(),
  }),

  plan({ maxFaces = Infinity, maxSize = Infinity }, author): Plan {
    const { kernel } = author;
    const cornersOf = (faces: readonly number[]): number[] =>
      faces.flatMap((face) => vertexLoops(kernel, face).flat());
    const parts = Math.min(maxFaces, maxSize) < Infinity ? componentsOf(kernel, kernel.faces.live()) : [];
    const faces = new Set(
      parts.filter((part) =>
        part.length <= maxFaces && !part.some((face) => kernel.isLocked(face)) &&
        extentOf(cornersOf(part).map((vertex) => kernel.position(vertex))) <= maxSize
      ).flat(),
    );
    // A vertex at which a small part touches a large one stays.
    const vertices = [
      ...kernel.vertices.live().filter((vertex) => kernel.vertices.first(vertex) === NONE),
      ...new Set(cornersOf([...faces])),
    ].filter((vertex) => facesAt(kernel, vertex).every((face) => faces.has(face)));
    if (vertices.length > 0) {
      return removeVerticesTool.plan(
        { op: "removeVertices", vertices: kernel.vertices.names(vertices) },
        author,
      );
    }
    if (faces.size === 0) {
      throw new Refusal("nothing-to-do", "there is no loose vertex, and no part that small");
    }
    return removeFacesTool.plan({ op: "removeFaces", faces: kernel.faces.names([...faces]) }, author);
  },
};
