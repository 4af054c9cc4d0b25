import { z } from "zod";
import { NONE } from "../mesh/element_table.ts";
import type { FaceId, VertexId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import { vertexLoops } from "../mesh/traversal.ts";
import { removeHoleOperation, type StoredRemoveHole } from "../replay/v1/remove_hole.ts";
import * as inputs from "./inputs.ts";
import { type Tool, toolFor } from "./tool.ts";

/** Closes empty holes of a face, which keeps its id. */
export interface RemoveHole {
  /** Names the operation. */
  op: "removeHole";
  /** The face. */
  face: FaceId;
  /** Any corner of the hole. Without one, all the holes go. */
  vertex?: VertexId;
}

export const removeHoleTool: Tool<RemoveHole> = toolFor(removeHoleOperation, {
  schema: z.strictObject({ op: z.literal("removeHole"), face: inputs.name, vertex: inputs.name.optional() }),

  plan(input, author): StoredRemoveHole {
    const face = author.face(input.face);
    const vertex = input.vertex === undefined ? NONE : author.vertex(input.vertex);
    const holes = vertexLoops(author.kernel, face).slice(1).filter((hole) =>
      vertex === NONE || hole.includes(vertex)
    );
    if (holes.length === 0) {
      throw new Refusal(
        "no-hole",
        vertex === NONE ? "the face has no holes" : "the vertex is not on a hole of the face",
      );
    }
    return { face: author.faceId(face), corners: author.vertexIds(holes.flat()) };
  },
});
