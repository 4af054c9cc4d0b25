/** Compares two states of one document, element by element. An element is the same in both if its id is. */
import type { ElementTable } from "../mesh/element_table.ts";
import { hashFace, hashVertex } from "../mesh/fingerprint.ts";
import { Hasher } from "../mesh/hash.ts";
import type { Store } from "../mesh/store.ts";
import { cornerLoops } from "../mesh/traversal.ts";
import type { Undo } from "../replay/v1/undo.ts";

/** What some elements are to be. One without an `image` is to be absent. */
export type ElementImages = Pick<Undo, "vertices" | "faces">;

/** All that a live vertex holds, under its id. */
export function vertexImage(store: Store, vertex: number): ElementImages["vertices"][number] {
  return {
    id: store.vertices.id(vertex),
    image: {
      position: store.position(vertex),
      color: store.vertexColor(vertex),
      attributes: store.vertexAttributes.get(vertex),
    },
  };
}

/** All that a live face holds, under its id. */
export function faceImage(store: Store, face: number): ElementImages["faces"][number] {
  const loops = cornerLoops(store, face).map((loop) =>
    loop.map(({ vertex, uv }) => ({ vertex: store.vertices.id(vertex), uv }))
  );
  return {
    id: store.faces.id(face),
    image: { loops, style: store.styles.get(store.style(face)), attributes: store.loopAttributes.get(face) },
  };
}

/** The elements that differ, as they are in `after`. A face does not differ merely because a vertex of it has moved. */
export function diffById(before: Store, after: Store): ElementImages {
  const differing = (
    tableOf: (store: Store) => ElementTable,
    hash: typeof hashVertex,
  ): [changed: number[], gone: number[]] => {
    const [old, now] = [before, after].map(tableOf);
    const digest = (store: Store, slot: number): string => {
      const hasher = new Hasher();
      hash(hasher, store, slot);
      return hasher.digest();
    };
    const changed = now.live().filter((slot) => {
      const earlier = old.find(now.id(slot));
      return !old.isLive(earlier) || digest(before, earlier) !== digest(after, slot);
    });
    return [changed, old.live().filter((slot) => !now.isLive(now.find(old.id(slot))))];
  };
  const [changedVertices, goneVertices] = differing(({ vertices }) => vertices, hashVertex);
  const [changedFaces, goneFaces] = differing(({ faces }) => faces, hashFace);
  return {
    vertices: [
      ...changedVertices.map((vertex) => vertexImage(after, vertex)),
      ...goneVertices.map((vertex) => ({ id: before.vertices.id(vertex) })),
    ],
    faces: [
      ...changedFaces.map((face) => faceImage(after, face)),
      ...goneFaces.map((face) => ({ id: before.faces.id(face) })),
    ],
  };
}
