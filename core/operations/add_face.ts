import { z } from "zod";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { VertexId } from "../mesh/ids.ts";
import { addFaceOperation, type StoredAddFace } from "../replay/v1/add_face.ts";
import { addFace } from "../replay/v2/framed.ts";
import * as inputs from "./inputs.ts";
import { captureSurroundings } from "./planning/capture.ts";
import { type Plan, planOf, type Tool, toolFor } from "./tool.ts";

/** Adds a face. Each corner is a vertex that exists, or the position of a new one. */
export interface AddFace {
  /** Names the operation. */
  op: "addFace";
  /** Counter-clockwise seen from the front, and so against the direction of any face that it shares an edge with. */
  outline: readonly (VertexId | ReadonlyVec3)[];
  /** Each clockwise seen from the front. */
  holes?: readonly (readonly (VertexId | ReadonlyVec3)[])[];
}

const loop = z.array(z.union([inputs.name, inputs.point], "must be a vertex id or three finite numbers")).min(
  3,
);

export const addFaceTool: Tool<AddFace> = toolFor(addFaceOperation, {
  schema: z.strictObject({ op: z.literal("addFace"), outline: loop, holes: z.array(loop).optional() }),

  plan({ outline, holes = [] }, author): StoredAddFace {
    return [outline, ...holes].map((corners) => {
      const slots = corners.map((given) => typeof given === "string" ? author.vertex(given) : NONE);
      return corners.map((given, i) =>
        typeof given === "string"
          ? {
            vertex: author.vertexId(slots[i]),
            joined: author.kernel.findEdge(slots[i], slots[(i + 1) % slots.length]) !== NONE,
          }
          : { position: [...given] }
      );
    });
  },

  upgrade(stored, author): Plan | undefined {
    const vertices = stored.flat().flatMap((corner) => "vertex" in corner ? [corner.vertex] : []);
    // Only a face with both old and new corners has positions that go with a part.
    if (vertices.length === 0 || vertices.length === stored.flat().length) return undefined;
    return planOf(addFace, { stored, frame: captureSurroundings(author, author.vertexSlots(vertices)) });
  },
});
