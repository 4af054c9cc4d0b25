import { z } from "zod";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { VertexId } from "../mesh/ids.ts";
import { moveVertexOperation, type StoredMoveVertex } from "../replay/v1/move_vertex.ts";
import { moveVertex } from "../replay/v2/moves.ts";
import * as inputs from "./inputs.ts";
import { captureSurroundings } from "./planning/capture.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/** Puts a vertex at a position. Of two concurrent moves, the later in the document's order stands. */
export interface MoveVertex {
  /** Names the operation. */
  op: "moveVertex";
  /** The vertex. */
  vertex: VertexId;
  /** Its new position. */
  to: ReadonlyVec3;
}

export const moveVertexTool: Tool<MoveVertex> = toolFor<MoveVertex, StoredMoveVertex>(moveVertexOperation, {
  schema: z.strictObject({ op: z.literal("moveVertex"), vertex: inputs.name, to: inputs.point }),

  plan: ({ vertex, to }, author) => ({ vertex: author.vertexId(author.vertex(vertex)), to: [...to] }),

  upgrade: (stored, author) =>
    planOf(moveVertex, {
      ...stored,
      frame: captureSurroundings(author, author.vertexSlots([stored.vertex])),
    }),
});
