import { z } from "zod";
import { NONE } from "../../mesh/element_table.ts";
import type { Edge, ElementId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Corner, Store } from "../../mesh/store.ts";
import { canonicalLoops, nextOnBoundary } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import * as inputs from "../../operations/inputs.ts";
import { unlockedStyle, withoutSpikes } from "../regions/faces.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { pairsOf } from "../regions/authored_region.ts";
import { unbrokenChain } from "../regions/rebased_region.ts";
import type { Operation } from "../operation.ts";

/** Closes a boundary loop with one face, which takes its attributes from the faces around. */
export interface Fill {
  /** Names the operation. */
  op: "fill";
  /** Any edge of the loop. */
  edge: Edge;
}

/** The loop in the direction of its half-edges, from its least vertex. The face has local index 0. */
type Stored = readonly ElementId[];

export const fillOperation: Operation<Fill, Stored> = deduplicated<Fill, Stored>({
  name: "fill",
  code: 36,
  verb: "fill the loop",
  schema: z.strictObject({ op: z.literal("fill"), edge: inputs.edge }),
  codec: codec.list(codec.id, 3),

  prepare({ edge }, author): Stored {
    const { kernel } = author, first = kernel.findEdge(...author.edge(edge));
    if (kernel.twin(first) !== NONE) throw new Refusal("not-boundary", "the edge has a face on both sides");
    return canonicalLoops(kernel, [gapAt(kernel, first)])[0].map(({ vertex }) => author.vertexId(vertex));
  },

  apply(stored, edit): void {
    const { state, kernel } = edit;
    const rim = withoutSpikes(
      pairsOf(stored).flatMap(([from, to]) => unbrokenChain(edit, edit.edge(from, to)).slice(0, -1)),
    ).map(({ vertex }) => vertex);
    const forward = pairsOf(rim).map(([from, to]) => kernel.find(from, to));
    const back = pairsOf(rim).map(([from, to]) => kernel.find(to, from));
    const turnedOver = forward.every((side) => side === NONE),
      [sides, across] = turnedOver ? [back.reverse(), forward] : [forward, back];
    if (rim.length < 3 || sides.includes(NONE)) throw new Refusal("missing", "the loop is no longer there");

    if (across.every((side) => side === NONE)) {
      const outline = sides.map((side) => kernel.corner(side)).reverse();
      return void edit.makeFace(0, [outline], unlockedStyle(kernel, kernel.face(sides[0])));
    }
    const [lid, other] = new Set(across.map((side) => side === NONE ? NONE : kernel.face(side)));
    if (other !== undefined || edit.sawMade(kernel.faces, lid)) {
      throw new Refusal("not-boundary", "someone else has since built on the loop");
    }
    edit.replaceFace(edit.faceSlot(0), [lid]);
    edit.merge(state.timeline.stepOf(kernel.faces.id(lid)));
  },
});

/** The boundary from a half-edge back to its origin, without the other gaps that touch it at a vertex. */
function gapAt(store: Store, first: number): Corner[] {
  const loop: Corner[] = [], places = new Map<number, number>();
  let side = first;
  do {
    const vertex = store.origin(side);
    for (const passed of loop.splice(places.get(vertex) ?? loop.length)) places.delete(passed.vertex);
    places.set(vertex, loop.push({ vertex }) - 1);
    side = nextOnBoundary(store, side);
  } while (store.origin(side) !== store.origin(first));
  return loop;
}
