import { z } from "zod";
import type { VertexId } from "../mesh/ids.ts";
import {
  bothNeighbors,
  dissolveVertexOperation,
  type StoredDissolveVertex,
} from "../replay/v1/dissolve_vertex.ts";
import * as inputs from "./inputs.ts";
import { type Tool, toolFor } from "./tool.ts";

/** Removes a vertex that has two edges, and makes those one. Its faces keep their ids. */
export interface DissolveVertex {
  /** Names the operation. */
  op: "dissolveVertex";
  /** The vertex. */
  vertex: VertexId;
}

export const dissolveVertexTool: Tool<DissolveVertex> = toolFor(dissolveVertexOperation, {
  schema: z.strictObject({ op: z.literal("dissolveVertex"), vertex: inputs.name }),

  plan({ vertex }, author): StoredDissolveVertex {
    const slot = author.vertex(vertex);
    const [m, a, b] = author.vertexIds([slot, ...bothNeighbors(author.kernel, slot)]);
    return { m, a, b };
  },
});
