import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import { discardVertex } from "../discard.ts";
import type { Operation } from "../operation.ts";
import { lastHeir, stepOfRecord } from "../trace.ts";
import { removeWhatIsLeft } from "./remove_faces.ts";

/** Only the faces that the author saw go. If someone has since built another on a vertex, the edit is skipped. */
export interface StoredRemoveVertices {
  vertices: readonly ElementId[];
  faces: readonly ElementId[];
}

export const removeVerticesOperation: Operation<StoredRemoveVertices> = {
  name: "removeVertices",
  code: 8,
  verb: "remove the vertices",
  codec: codec.record<StoredRemoveVertices>({ vertices: codec.list(codec.id, 1), faces: codec.ids }),

  apply(stored, edit): void {
    const { state, kernel: { vertices } } = edit;
    const slots = stored.vertices.map((id) => edit.known(vertices, id));
    let removed = removeWhatIsLeft(edit, stored.faces);
    for (const slot of slots) {
      const vertex = lastHeir(state, slot);
      if (!vertices.isLive(vertex)) {
        edit.share(stepOfRecord(state, vertices.fate(vertex)));
      } else if (vertex === slot || vertices.first(vertex) === NONE) {
        // The heir of a collapsed vertex keeps the faces that it brought along itself.
        discardVertex(edit, vertex);
        removed++;
      }
    }
    edit.merged = removed === 0;
  },
};
