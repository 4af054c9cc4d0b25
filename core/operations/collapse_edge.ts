import { z } from "zod";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { Edge } from "../mesh/ids.ts";
import { collapseEdgeOperation, type StoredCollapseEdge } from "../replay/v1/collapse_edge.ts";
import { collapseEdge } from "../replay/v2/remeshing.ts";
import { collapseTo } from "./collapse_to.ts";
import * as inputs from "./inputs.ts";
import { patchPlan } from "./stepped_tool.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/**
 * Merges an edge's second vertex into its first, which the result lists. Triangles on the edge go; a larger face loses
 * a corner.
 */
export interface CollapseEdge {
  /** Names the operation. */
  op: "collapseEdge";
  /** The edge. */
  edge: Edge;
  /** Where the survivor ends up, from 0 at the first vertex to 1 at the second. One half by default. */
  t?: number;
  /** Where the survivor ends up, in place of `t`. It need not be on the edge. The result then lists no vertex. */
  to?: ReadonlyVec3;
}

const alongEdge: Tool<CollapseEdge> = toolFor(collapseEdgeOperation, {
  schema: z.strictObject({
    op: z.literal("collapseEdge"),
    edge: inputs.edge,
    t: z.number().min(0).max(1).optional(),
    to: inputs.point.optional(),
  }).refine(({ t, to }) => t === undefined || to === undefined, "give t or to, not both"),

  plan({ edge, t = 0.5 }, author): StoredCollapseEdge {
    const [a, b] = author.vertexIds(author.edge(edge));
    return { a, b, t };
  },

  upgrade: (stored) => planOf(collapseEdge, stored),
});

export const collapseEdgeTool: Tool<CollapseEdge> = {
  ...alongEdge,
  plan: (input, author) =>
    input.to
      ? patchPlan(alongEdge.name, collapseTo(input.edge, input.to, author), author)
      : alongEdge.plan(input, author),
};
