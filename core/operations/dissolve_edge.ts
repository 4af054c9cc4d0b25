import { z } from "zod";
import type { Edge } from "../mesh/ids.ts";
import { dissolveEdgeOperation, facesBetween } from "../replay/v1/dissolve_edge.ts";
import * as inputs from "./inputs.ts";
import { type Tool, toolFor } from "./tool.ts";

/** Removes edges and joins the faces on their two sides into new ones. Other edges between those faces go too. */
export interface DissolveEdge {
  /** Names the operation. */
  op: "dissolveEdge";
  /** One edge. */
  edge?: Edge;
  /** Several edges. */
  edges?: readonly Edge[];
}

export const dissolveEdgeTool: Tool<DissolveEdge> = toolFor(dissolveEdgeOperation, {
  schema: z.strictObject({
    op: z.literal("dissolveEdge"),
    edge: inputs.edge.optional(),
    edges: z.array(inputs.edge).optional(),
  }).refine(({ edge, edges }) => edge || edges?.length, "give an edge, or edges"),

  plan: ({ edge, edges = [] }, author) =>
    (edge ? [edge, ...edges] : edges).map((given) => {
      const { kernel } = author;
      const ends = author.edge(given);
      const [a, b] = author.vertexIds(ends);
      const [left, right] = author.faceIds(facesBetween(kernel, ...ends));
      return { a, b, left, right };
    }),
});
