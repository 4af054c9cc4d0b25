import { z } from "zod";
import type { FaceId } from "../mesh/ids.ts";
import { componentsOf, loopStartsOf } from "../mesh/traversal.ts";
import { type Component, reverseOperation } from "../replay/v1/reverse.ts";
import * as inputs from "./inputs.ts";
import { type Tool, toolFor } from "./tool.ts";

/** Turns over every component that has one of the faces. All ids stay. */
export interface Reverse {
  /** Names the operation. */
  op: "reverse";
  /** One face of each component is enough. */
  faces: readonly FaceId[];
}

const WITNESSES = 16;
export const reverseTool: Tool<Reverse> = toolFor(reverseOperation, {
  schema: z.strictObject({ op: z.literal("reverse"), faces: inputs.names }),

  plan({ faces }, author): Component[] {
    const { kernel } = author;
    return componentsOf(kernel, author.faces(faces)).map((component) => {
      const stride = Math.ceil(component.length / WITNESSES);
      const witnesses = component.filter((_, i) => i % stride === 0).flatMap((face) => {
        const [first] = loopStartsOf(kernel, face);
        return [first, kernel.next(first)].map((side) => {
          const [from, to] = author.vertexIds([kernel.origin(side), kernel.target(side)]);
          return { face: author.faceId(face), from, to };
        });
      });
      return { faces: author.faceIds(component), witnesses };
    });
  },
});
