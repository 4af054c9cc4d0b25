import { z } from "zod";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId, VertexId } from "../../mesh/ids.ts";
import { facesAt } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import { discardVertex } from "../discard.ts";
import * as inputs from "../../operations/inputs.ts";
import type { Operation } from "../operation.ts";
import { lastHeir, stepOfRecord } from "../trace.ts";
import { removeWhatIsLeft } from "./remove_faces.ts";

/** Removes vertices, isolated ones too, with the faces that use them. */
export interface RemoveVertices {
  /** Names the operation. */
  op: "removeVertices";
  /** The vertices. */
  vertices: readonly VertexId[];
}

/** Only the faces that the author saw go. If someone has since built another on a vertex, the edit is skipped. */
interface Stored {
  vertices: readonly ElementId[];
  faces: readonly ElementId[];
}

export const removeVerticesOperation: Operation<RemoveVertices, Stored> = {
  name: "removeVertices",
  code: 8,
  verb: "remove the vertices",
  schema: z.strictObject({ op: z.literal("removeVertices"), vertices: inputs.names }),
  codec: codec.record<Stored>({ vertices: codec.list(codec.id, 1), faces: codec.ids }),

  prepare({ vertices }, author): Stored {
    const { kernel } = author, slots = author.vertices(vertices);
    const faces = kernel.faces.ordered(slots.flatMap((vertex) => facesAt(kernel, vertex)));
    return { vertices: author.vertexIds(slots), faces: author.faceIds(faces) };
  },

  apply(stored, edit): void {
    const { state, kernel: { vertices } } = edit,
      slots = stored.vertices.map((id) => edit.known(vertices, id));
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
