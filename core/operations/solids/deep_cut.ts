/** Cuts a drawing on a face into the solid behind it, by subtracting a prism. */
import { z } from "zod";
import { union } from "../../geometry/clipping.ts";
import { loopsOf, type Region, signedArea } from "../../geometry/outline.ts";
import { isSimple } from "../../geometry/outline_queries.ts";
import { toSpace } from "../../geometry/plane.ts";
import { add, distance, scale } from "../../geometry/vector.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import type { Authoring } from "../authoring.ts";
import type { FlatFace } from "../planning/flat_face.ts";
import { patchPlan } from "../stepped_tool.ts";
import type { Plan, Tool } from "../tool.ts";
import { booleanPatch } from "./boolean_patch.ts";
import { Operands } from "./operands.ts";

/** How far a cut goes into a closed part. Either needs WebAssembly: use `editAsync`, or call `loadSolids` first. */
export interface CutDepth {
  /** Cuts through all of the part that lies behind the face. */
  through?: boolean;
  /** Cuts a pocket this deep. */
  depth?: number;
}

export const cutDepthShape: { through: z.ZodOptional<z.ZodBoolean>; depth: z.ZodOptional<z.ZodNumber> } = {
  through: z.boolean().optional(),
  depth: z.number().positive().optional(),
};

/** Clipping rounds to a grid, so only a region that crosses itself goes through it. */
function simpleRegions(region: Region): Region[] {
  return loopsOf(region).every(isSimple) ? [region] : union([region]);
}

/** Lets a tool that cuts a face also cut into its solid. `draw` gives the face, and the drawing in its plane. */
export function withDepth<Input extends CutDepth>(
  tool: Tool<Input>,
  draw: (input: Input, author: Authoring) => { flat: FlatFace; cuts: readonly Region[] },
): Tool<Input> {
  function plan(input: Input, author: Authoring): Plan {
    const { through, depth } = input;
    if (!through && depth === undefined) return tool.plan(input, author);
    if (through && depth !== undefined) {
      throw new Refusal("invalid-input", "give through or a depth, not both");
    }
    const { flat: { face, frame }, cuts } = draw(input, author);
    const operands = new Operands(author.kernel);
    const solid = operands.addParts([face], "the part");
    const reach = Math.min(depth ?? Infinity, 1.25 * distance(solid[0].min, solid[0].max));
    const prisms = cuts.flatMap(simpleRegions).map((region) => {
      const loops = loopsOf(region).map((loop, i) =>
        (signedArea(loop) > 0) === (i === 0) ? loop : loop.toReversed()
      );
      const top = loops.flat().map((place) => toSpace(frame, place));
      let count = 0;
      const rims = loops.map((loop) => loop.map(() => count++));
      return operands.addCutter([...top, ...top.map((point) => add(point, scale(frame.normal, -reach)))], [
        rims,
        rims.map((rim) => rim.map((vertex) => vertex + count).reverse()),
        ...rims.flatMap(pairsOf).map(([from, to]) => [[to, from, from + count, to + count]]),
      ]);
    });
    if (prisms.length === 0) throw new Refusal("degenerate", "its drawing has no area");
    const patch = booleanPatch(operands, "difference", [solid, prisms], author.kernel.faces.name(face));
    return patchPlan(tool.name, patch, author);
  }
  return { ...tool, plan };
}
