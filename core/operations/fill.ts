import { z } from "zod";
import { NONE } from "../mesh/element_table.ts";
import type { Edge } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import type { Corner, Store } from "../mesh/store.ts";
import { canonicalLoops, nextOnBoundary } from "../mesh/traversal.ts";
import { fillOperation, type StoredFill } from "../replay/v1/fill.ts";
import * as inputs from "./inputs.ts";
import { type Tool, toolFor } from "./tool.ts";

/** Closes a boundary loop with one face, which takes its attributes from the faces around. */
export interface Fill {
  /** Names the operation. */
  op: "fill";
  /** Any edge of the loop. */
  edge: Edge;
}

export const fillTool: Tool<Fill> = toolFor(fillOperation, {
  schema: z.strictObject({ op: z.literal("fill"), edge: inputs.edge }),

  plan({ edge }, author): StoredFill {
    const { kernel } = author;
    const first = kernel.findEdge(...author.edge(edge));
    if (kernel.twin(first) !== NONE) throw new Refusal("not-boundary", "the edge has a face on both sides");
    return canonicalLoops(kernel, [gapAt(kernel, first)])[0].map(({ vertex }) => author.vertexId(vertex));
  },
});

/** The boundary from a half-edge back to its origin, without the other gaps that touch it at a vertex. */
function gapAt(store: Store, first: number): Corner[] {
  const loop: Corner[] = [];
  const places = new Map<number, number>();
  let side = first;
  do {
    const vertex = store.origin(side);
    for (const passed of loop.splice(places.get(vertex) ?? loop.length)) places.delete(passed.vertex);
    places.set(vertex, loop.push({ vertex }) - 1);
    side = nextOnBoundary(store, side);
  } while (store.origin(side) !== store.origin(first));
  return loop;
}
