/** Operations of version 1 whose positions and directions now go with the part that they were made on. */
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { addFaceOperation, type StoredAddFace } from "../v1/add_face.ts";
import { extrudeEdgesOperation, type StoredExtrudeEdges } from "../v1/extrude_edges.ts";
import { splitVertexOperation, type StoredSplitVertex } from "../v1/split_vertex.ts";
import { type Frame, frameCodec, motionAround } from "./merging/frame.ts";
import type { Motion } from "./merging/motion.ts";

export interface Framed<Stored> {
  stored: Stored;
  frame: Frame;
}

function framed<Stored>(
  operation: Operation<Stored>,
  code: number,
  carry: (stored: Stored, motion: Motion) => Stored,
): Operation<Framed<Stored>> {
  return {
    name: operation.name,
    code,
    verb: operation.verb,
    codec: codec.record<Framed<Stored>>({ stored: operation.codec, frame: frameCodec }),
    apply: ({ stored, frame }, edit: EditContext) =>
      operation.apply(carry(stored, motionAround(edit, frame)), edit),
    newEdges: ({ stored }) => operation.newEdges?.(stored) ?? [],
  };
}

export const addFace: Operation<Framed<StoredAddFace>> = framed(
  addFaceOperation,
  75,
  (loops, motion) =>
    loops.map((loop) =>
      loop.map((corner) => "position" in corner ? { position: motion.point(corner.position) } : corner)
    ),
);

export const splitVertex: Operation<Framed<StoredSplitVertex>> = framed(
  splitVertexOperation,
  76,
  (stored, motion) => ({ ...stored, to: stored.to && motion.point(stored.to) }),
);

export const extrudeEdges: Operation<Framed<StoredExtrudeEdges>> = framed(
  extrudeEdgesOperation,
  77,
  (stored, motion) => ({ ...stored, direction: stored.direction && motion.direction(stored.direction) }),
);
