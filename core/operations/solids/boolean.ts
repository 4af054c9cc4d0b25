import { z } from "zod";
import type { FaceId } from "../../mesh/ids.ts";
import * as inputs from "../inputs.ts";
import { patchPlan } from "../stepped_tool.ts";
import type { Plan, Tool } from "../tool.ts";
import { booleanPatch } from "./boolean_patch.ts";
import { Operands } from "./operands.ts";

/**
 * Unites, subtracts or intersects closed parts. Faces that it does not cut keep their ids. The result lists the faces
 * that it cut. It needs WebAssembly: use `editAsync`, or call `loadSolids` first.
 */
export interface BooleanEdit {
  /** Names the operation. */
  op: "boolean";
  /** What is left: what is in either solid, in the first but not the tool, or in both. */
  kind: "union" | "difference" | "intersection";
  /** The first solid. Each face stands for its whole part. */
  faces: readonly FaceId[];
  /** The second solid, which is used up. Each face stands for its whole part. */
  tool: readonly FaceId[];
}

export const booleanTool: Tool<BooleanEdit> = {
  name: "boolean",
  verb: "combine the solids",
  schema: z.strictObject({
    op: z.literal("boolean"),
    kind: z.enum(["union", "difference", "intersection"]),
    faces: inputs.names,
    tool: inputs.names,
  }),

  plan({ kind, faces, tool }, author): Plan {
    const operands = new Operands(author.kernel);
    const sides = [
      operands.addParts(author.faces(faces), "the solid"),
      operands.addParts(author.faces(tool), "the tool"),
    ];
    return patchPlan("boolean", booleanPatch(operands, kind, sides), author);
  },
};
