import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { halfEdgeLoops } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import { discardUnused } from "../discard.ts";
import type { Operation } from "../operation.ts";
import { reshape } from "../regions/faces.ts";
import { lastHeir, stepOfRecord, traceFaces } from "../trace.ts";

/** The corners of the holes. A hole that still has one of them is the same hole. */
export interface StoredRemoveHole {
  face: ElementId;
  corners: readonly ElementId[];
}

export const removeHoleOperation: Operation<StoredRemoveHole> = {
  name: "removeHole",
  code: 35,
  verb: "remove the hole",
  codec: codec.record<StoredRemoveHole>({ face: codec.id, corners: codec.list(codec.id, 3) }),

  apply(stored, edit): void {
    const { state, kernel } = edit;
    const { faces, ends } = traceFaces(state, [edit.known(kernel.faces, stored.face)]);
    if (faces.length === 0) throw edit.lostTo(stepOfRecord(state, ends[0] ?? NONE), "the face was removed");
    const corners = new Set(stored.corners.map((id) => lastHeir(state, edit.known(kernel.vertices, id))));
    let closed = false;
    for (const face of kernel.faces.ordered(faces)) {
      const loops = halfEdgeLoops(kernel, face);
      const holes = new Set(
        loops.slice(1).filter((hole) => hole.some((halfEdge) => corners.has(kernel.origin(halfEdge)))),
      );
      edit.spend(loops.flat().length);
      if (holes.size === 0) continue;
      if ([...holes].flat().some((halfEdge) => kernel.twin(halfEdge) !== NONE)) {
        throw new Refusal(
          "not-boundary",
          "other faces are attached to its rim; remove or dissolve those first",
        );
      }
      const rims = [...holes].map((hole) => hole.map((halfEdge) => kernel.origin(halfEdge)));
      reshape(
        edit,
        face,
        loops.filter((loop) => !holes.has(loop)).map((loop) =>
          loop.map((halfEdge) => kernel.corner(halfEdge))
        ),
      );
      discardUnused(edit, rims);
      for (const vertex of rims.flat()) corners.delete(vertex);
      closed = true;
    }
    for (const vertex of corners) {
      if (!kernel.vertices.isLive(vertex)) edit.share(stepOfRecord(state, kernel.vertices.fate(vertex)));
      else if (!closed) throw new Refusal("no-hole", "it is no longer a hole of the face");
    }
    edit.merged = !closed;
  },
};
