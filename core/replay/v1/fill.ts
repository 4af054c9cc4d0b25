import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import * as codec from "../codec.ts";
import type { Operation } from "../operation.ts";
import { pairsOf } from "../regions/authored_region.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { unlockedStyle, withoutSpikes } from "../regions/faces.ts";
import { unbrokenChain } from "../regions/rebased_region.ts";

/** The loop in the direction of its half-edges, from its least vertex. The face has local index 0. */
export type StoredFill = readonly ElementId[];

export const fillOperation: Operation<StoredFill> = deduplicated<StoredFill>({
  name: "fill",
  code: 36,
  verb: "fill the loop",
  codec: codec.list(codec.id, 3),

  apply(stored, edit): void {
    const { state, kernel } = edit;
    const rim = withoutSpikes(
      pairsOf(stored).flatMap(([from, to]) => unbrokenChain(edit, edit.edge(from, to)).slice(0, -1)),
    ).map(({ vertex }) => vertex);
    const forward = pairsOf(rim).map(([from, to]) => kernel.find(from, to));
    const back = pairsOf(rim).map(([from, to]) => kernel.find(to, from));
    const turnedOver = forward.every((halfEdge) => halfEdge === NONE);
    const [halfEdges, across] = turnedOver ? [back.reverse(), forward] : [forward, back];
    if (rim.length < 3 || halfEdges.includes(NONE)) {
      throw new Refusal("missing", "the loop is no longer there");
    }

    if (across.every((halfEdge) => halfEdge === NONE)) {
      const outline = halfEdges.map((halfEdge) => kernel.corner(halfEdge)).reverse();
      return void edit.makeFace(0, [outline], unlockedStyle(kernel, kernel.face(halfEdges[0])));
    }
    const [lid, other] = new Set(across.map((halfEdge) => halfEdge === NONE ? NONE : kernel.face(halfEdge)));
    if (other !== undefined || edit.sawMade(kernel.faces, lid)) {
      throw new Refusal("not-boundary", "someone else has since built on the loop");
    }
    edit.replaceFace(edit.faceSlot(0), [lid]);
    edit.merge(state.timeline.stepOf(kernel.faces.id(lid)));
  },
});
