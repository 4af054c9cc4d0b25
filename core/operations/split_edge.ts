import { z } from "zod";
import { NONE } from "../mesh/element_table.ts";
import type { Edge } from "../mesh/ids.ts";
import { splitEdgeOperation, type StoredSplitEdge } from "../replay/v1/split_edge.ts";
import { splitEdge } from "../replay/v2/remeshing.ts";
import * as inputs from "./inputs.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/** Puts a new vertex into an edge. A triangle on the edge becomes two new ones; a larger face gains a corner. */
export interface SplitEdge {
  /** Names the operation. */
  op: "splitEdge";
  /** The edge. */
  edge: Edge;
  /** Where, strictly between 0 at its first vertex and 1 at its second. One half by default. */
  t?: number;
}

export const splitEdgeTool: Tool<SplitEdge> = toolFor(splitEdgeOperation, {
  schema: z.strictObject({
    op: z.literal("splitEdge"),
    edge: inputs.edge,
    t: z.number().gt(0).lt(1).optional(),
  }),

  plan({ edge, t = 0.5 }, author): StoredSplitEdge {
    const { kernel } = author;
    const [a, b] = author.edge(edge);
    const [c, d] = [kernel.apex(kernel.find(a, b)), kernel.apex(kernel.find(b, a))]
      .map((tip) => tip === NONE ? undefined : author.vertexId(tip));
    return { a: author.vertexId(a), b: author.vertexId(b), t, c, d };
  },

  upgrade: (stored) => planOf(splitEdge, stored),
});
