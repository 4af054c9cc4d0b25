import { z } from "zod";
import type { Edge } from "../mesh/ids.ts";
import { flipEdgeOperation, flippable, type StoredFlipEdge } from "../replay/v1/flip_edge.ts";
import { flipEdge } from "../replay/v2/remeshing.ts";
import * as inputs from "./inputs.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/** Replaces the edge between two triangles by the one between their other corners. The triangles get new ids. */
export interface FlipEdge {
  /** Names the operation. */
  op: "flipEdge";
  /** The edge. */
  edge: Edge;
}

export const flipEdgeTool: Tool<FlipEdge> = toolFor(flipEdgeOperation, {
  schema: z.strictObject({ op: z.literal("flipEdge"), edge: inputs.edge }),

  plan({ edge }, author): StoredFlipEdge {
    const { kernel } = author;
    const ends = author.edge(edge);
    const ab = flippable(kernel, ...ends);
    const [a, b, c, d] = author.vertexIds([...ends, kernel.apex(ab), kernel.apex(kernel.twin(ab))]);
    return { a, b, c, d };
  },

  upgrade: (stored) => planOf(flipEdge, stored),
});
