import { z } from "zod";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId, FaceId, VertexId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { halfEdgeLoops, vertexLoops } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import { discardUnused } from "../discard.ts";
import * as inputs from "../../operations/inputs.ts";
import { reshape } from "../regions/faces.ts";
import type { Operation } from "../operation.ts";
import { lastHeir, stepOfRecord, traceFaces } from "../trace.ts";

/** Closes empty holes of a face, which keeps its id. */
export interface RemoveHole {
  /** Names the operation. */
  op: "removeHole";
  /** The face. */
  face: FaceId;
  /** Any corner of the hole. Without one, all the holes go. */
  vertex?: VertexId;
}

/** The corners of the holes. A hole that still has one of them is the same hole. */
interface Stored {
  face: ElementId;
  corners: readonly ElementId[];
}

export const removeHoleOperation: Operation<RemoveHole, Stored> = {
  name: "removeHole",
  code: 35,
  verb: "remove the hole",
  schema: z.strictObject({ op: z.literal("removeHole"), face: inputs.name, vertex: inputs.name.optional() }),
  codec: codec.record<Stored>({ face: codec.id, corners: codec.list(codec.id, 3) }),

  prepare(input, author): Stored {
    const face = author.face(input.face),
      vertex = input.vertex === undefined ? NONE : author.vertex(input.vertex);
    const holes = vertexLoops(author.kernel, face).slice(1).filter((hole) =>
      vertex === NONE || hole.includes(vertex)
    );
    if (holes.length === 0) {
      throw new Refusal(
        "no-hole",
        vertex === NONE ? "the face has no holes" : "the vertex is not on a hole of the face",
      );
    }
    return { face: author.faceId(face), corners: author.vertexIds(holes.flat()) };
  },

  apply(stored, edit): void {
    const { state, kernel } = edit,
      { faces, ends } = traceFaces(state, [edit.known(kernel.faces, stored.face)]);
    if (faces.length === 0) throw edit.lostTo(stepOfRecord(state, ends[0] ?? NONE), "the face was removed");
    const corners = new Set(stored.corners.map((id) => lastHeir(state, edit.known(kernel.vertices, id))));
    let closed = false;
    for (const face of kernel.faces.ordered(faces)) {
      const loops = halfEdgeLoops(kernel, face);
      const holes = new Set(
        loops.slice(1).filter((hole) => hole.some((side) => corners.has(kernel.origin(side)))),
      );
      edit.spend(loops.flat().length);
      if (holes.size === 0) continue;
      if ([...holes].flat().some((side) => kernel.twin(side) !== NONE)) {
        throw new Refusal(
          "not-boundary",
          "other faces are attached to its rim; remove or dissolve those first",
        );
      }
      const rims = [...holes].map((hole) => hole.map((side) => kernel.origin(side)));
      reshape(
        edit,
        face,
        loops.filter((loop) => !holes.has(loop)).map((loop) => loop.map((side) => kernel.corner(side))),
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
