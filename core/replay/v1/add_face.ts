import type { Vec3 } from "../../geometry/vector.ts";
import { PLAIN } from "../../mesh/attributes.ts";
import { NONE } from "../../mesh/element_table.ts";
import { Hasher } from "../../mesh/hash.ts";
import type { ElementId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { traceFaces } from "../trace.ts";

/** `joined` says that an edge to the next corner existed, so that vertices since put into it are taken in. */
type StoredCorner = { vertex: ElementId; joined: boolean } | { position: Vec3 };
/** The face has local index 0. New vertices count up from 0, in the order of their corners. */
export type StoredAddFace = readonly (readonly StoredCorner[])[];

const corner: codec.Codec<StoredCorner> = {
  write(writer, value): void {
    writer.uint("position" in value ? 0 : value.joined ? 2 : 1);
    if ("position" in value) writer.numbers(value.position);
    else writer.id(value.vertex);
  },
  read(reader): StoredCorner {
    const form = reader.uint(2);
    return form === 0 ? { position: codec.vec3.read(reader) } : { vertex: reader.id(), joined: form === 2 };
  },
};

export const addFaceOperation: Operation<StoredAddFace> = {
  name: "addFace",
  code: 9,
  verb: "add the face",
  codec: codec.list(codec.list(corner, 3), 1),

  apply(stored, edit): void {
    const { state, kernel } = edit;
    const { hash, corners } = fingerprint(stored);
    const localIndices = new Map(
      stored.flat().filter((given) => "position" in given).map((given, localIndex) => [given, localIndex]),
    );
    if (
      mergeWithDrawn(
        edit,
        hash,
        corners.map((given) => "position" in given ? localIndices.get(given)! : NONE),
      )
    ) {
      return;
    }

    const slots = new Map<StoredCorner, number>();
    for (const given of stored.flat()) {
      slots.set(
        given,
        "position" in given
          ? edit.makeVertex(localIndices.get(given)!, given.position)
          : edit.vertex(given.vertex),
      );
    }
    const loops = stored.map((corners) =>
      corners.flatMap((given, i) => withSplits(edit, given, corners[(i + 1) % corners.length], slots))
    );
    const twin = faceWithLoops(edit, loops);
    if (twin !== NONE && !edit.sawMade(kernel.faces, twin)) {
      edit.replaceFace(edit.faceSlot(0), [twin]);
      return edit.merge(state.timeline.stepOf(kernel.faces.id(twin)));
    }
    const face = edit.makeFace(0, loops.map((vertices) => vertices.map((vertex) => ({ vertex }))), PLAIN);
    state.lineage.append(Fate.faceDrawn, edit.step, corners.map((given) => slots.get(given)!), [face], hash);
  },

  newEdges: (stored) =>
    stored.flatMap((corners) =>
      corners.flatMap((from, i) => {
        const to = corners[(i + 1) % corners.length];
        return "vertex" in from && "vertex" in to && !from.joined ? [[from.vertex, to.vertex] as const] : [];
      })
    ),
};

/** The vertices from one corner up to the next: none if the two have been merged, several if their edge was split. */
function withSplits(
  edit: EditContext,
  from: StoredCorner,
  to: StoredCorner,
  slots: Map<StoredCorner, number>,
): number[] {
  if (!("vertex" in from && "vertex" in to && from.joined)) return [slots.get(from)!];
  const chain = edit.chain(from.vertex, to.vertex);
  if (chain) return chain.slice(0, -1).map(({ vertex }) => vertex);
  const flipped = edit.edge(from.vertex, to.vertex).find(({ fate }) => fate === "flipped");
  if (flipped) throw edit.lostPiece(flipped);
  return [slots.get(from)!];
}

/** The live face with exactly these loops, or NONE. */
function faceWithLoops({ kernel }: EditContext, loops: readonly number[][]): number {
  const halfEdges = loops.flatMap((vertices) =>
    vertices.map((from, i) => kernel.find(from, vertices[(i + 1) % vertices.length]))
  );
  if (halfEdges.length === 0 || halfEdges.includes(NONE)) return NONE;
  const face = kernel.face(halfEdges[0]);
  const same = halfEdges.every((halfEdge) => kernel.face(halfEdge) === face) &&
    kernel.holesOf(face).length === loops.length - 1;
  return same ? face : NONE;
}

/** A hash of what was asked for that ignores where each loop starts, and the corners in the order hashed. */
function fingerprint(stored: StoredAddFace): { hash: number; corners: StoredCorner[] } {
  const [outline, ...holes] = stored.map((corners) => {
    const keyed = corners.map((given) => {
      const hasher = new Hasher();
      const parts = "position" in given
        ? given.position
        : [given.vertex.author, given.vertex.sequence, given.vertex.localIndex, 0];
      for (const part of parts) hasher.float(part);
      return { given, key: hasher.digest() };
    });
    const least = keyed.reduce((best, { key }, i) => key < keyed[best].key ? i : best, 0);
    return [...keyed.slice(least), ...keyed.slice(0, least)];
  });
  const loops = [
    outline,
    ...holes.sort((left, right) => Number(left[0].key > right[0].key) - Number(left[0].key < right[0].key)),
  ];
  const hasher = new Hasher();
  for (const keyed of loops) hasher.text(keyed.map(({ key }) => key).join(""));
  return {
    hash: parseInt(hasher.digest().slice(0, 13), 16),
    corners: loops.flat().map(({ given }) => given),
  };
}

/**
 * Merges with an unseen edit that drew the same face, if some of that face is left: this edit's ids then
 * refer to that edit's elements. Returns whether it merged.
 */
function mergeWithDrawn(edit: EditContext, hash: number, localIndices: readonly number[]): boolean {
  const { state } = edit;
  const record = state.lineage.drawn(hash);
  if (record === NONE) return false;
  const { step, vertices, faces } = state.lineage.read(record);
  if (
    edit.saw(step) || vertices.length !== localIndices.length || traceFaces(state, faces).faces.length === 0
  ) {
    return false;
  }
  localIndices.forEach((localIndex, i) => localIndex !== NONE && edit.aliasVertex(localIndex, vertices[i]));
  edit.replaceFace(edit.faceSlot(0), faces);
  edit.merge(step);
  return true;
}
