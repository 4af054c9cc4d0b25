import { z } from "zod";
import type { VertexId } from "../mesh/ids.ts";
import { facesAt } from "../mesh/traversal.ts";
import { removeVerticesOperation, type StoredRemoveVertices } from "../replay/v1/remove_vertices.ts";
import { removeVertices } from "../replay/v2/selections.ts";
import * as inputs from "./inputs.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/** Removes vertices, isolated ones too, with the faces that use them. */
export interface RemoveVertices {
  /** Names the operation. */
  op: "removeVertices";
  /** The vertices. */
  vertices: readonly VertexId[];
}

export const removeVerticesTool: Tool<RemoveVertices> = toolFor(removeVerticesOperation, {
  schema: z.strictObject({ op: z.literal("removeVertices"), vertices: inputs.names }),

  plan({ vertices }, author): StoredRemoveVertices {
    const { kernel } = author;
    const slots = author.vertices(vertices);
    const faces = kernel.faces.ordered(slots.flatMap((vertex) => facesAt(kernel, vertex)));
    return { vertices: author.vertexIds(slots), faces: author.faceIds(faces) };
  },

  upgrade: (stored) => planOf(removeVertices, stored),
});
