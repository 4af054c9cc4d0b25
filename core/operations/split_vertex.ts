import { z } from "zod";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { VertexId } from "../mesh/ids.ts";
import { splitVertexOperation, type StoredSplitVertex } from "../replay/v1/split_vertex.ts";
import { splitVertex } from "../replay/v2/framed.ts";
import * as inputs from "./inputs.ts";
import { captureSurroundings } from "./planning/capture.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/**
 * The reverse of a collapse. The faces met going counter-clockwise round a vertex, from its edge to one neighbour up to
 * its edge to another, move to a new vertex, and two new triangles fill the gap.
 */
export interface SplitVertex {
  /** Names the operation. */
  op: "splitVertex";
  /** The vertex. */
  vertex: VertexId;
  /** The two neighbours. */
  between: readonly [VertexId, VertexId];
  /** Where the new vertex goes. By default, where the old one is. */
  to?: ReadonlyVec3;
}

export const splitVertexTool: Tool<SplitVertex> = toolFor(splitVertexOperation, {
  schema: z.strictObject({
    op: z.literal("splitVertex"),
    vertex: inputs.name,
    between: inputs.edge,
    to: inputs.point.optional(),
  }),

  plan({ vertex, between, to }, author): StoredSplitVertex {
    const [left, right] = between.map((neighbor) => author.vertexId(author.edge([vertex, neighbor])[1]));
    return { vertex: author.vertexId(author.vertex(vertex)), left, right, to: to && [...to] };
  },

  upgrade: (stored, author) =>
    stored.to &&
    planOf(splitVertex, { stored, frame: captureSurroundings(author, author.vertexSlots([stored.vertex])) }),
});
