import { z } from "zod";
import type { VertexId } from "../mesh/ids.ts";
import * as inputs from "./inputs.ts";
import { drawingTool } from "./planning/drawing_tool.ts";
import { slideVertices } from "./planning/sliding.ts";
import type { Tool } from "./tool.ts";

/** Slides a vertex along one of its edges. */
export interface VertexSlide {
  /** Names the operation. */
  op: "vertexSlide";
  /** The vertex. */
  vertex: VertexId;
  /** The other end of the edge. */
  toward: VertexId;
  /** The share of the way there, below 1. A negative one slides away, in line with the edge. */
  t: number;
  /** Whether UVs change so that the texture stays in place, as they do by default. */
  correctUvs?: boolean;
}

export const vertexSlideTool: Tool<VertexSlide> = drawingTool<VertexSlide>(
  "vertexSlide",
  "slide the vertex",
  z.strictObject({
    op: z.literal("vertexSlide"),
    vertex: inputs.name,
    toward: inputs.name,
    t: z.number().lt(1),
    correctUvs: z.boolean().optional(),
  }),
  ({ vertex, toward, t, correctUvs = true }, draft) => {
    const edge = draft.edge([vertex, toward]);
    slideVertices(draft, new Map([[edge[0], draft.mesh.pointOnEdge(edge, t)]]), correctUvs);
  },
);
