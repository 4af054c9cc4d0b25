/**
 * The stored form of a region: faces as an edit's author saw them. `captureRegion` writes it, and
 * `RebasedRegion` matches it with the mesh at replay. New elements take their local indices from places in
 * these lists.
 */
import type { ElementId } from "../../mesh/ids.ts";
import type { Store } from "../../mesh/store.ts";
import * as codec from "../codec.ts";

/** A face's outline and then its holes, as indices into `AuthoredRegion.vertices`. */
export type IndexLoops = readonly (readonly number[])[];

export interface AuthoredRegion {
  /**
   * The listed vertices. A vertex has an entry for each fan, which is a set of faces joined by edges around
   * it. So a vertex at which two faces only touch is listed twice.
   */
  vertices: readonly ElementId[];
  faces: readonly { id: ElementId; loops: IndexLoops }[];
}

export const index: codec.Codec<number> = codec.uint(2 ** 28);

export const authoredRegionCodec: codec.Codec<AuthoredRegion> = codec.checked(
  codec.record<AuthoredRegion>({
    vertices: codec.ids,
    faces: codec.list(
      codec.record<AuthoredRegion["faces"][number]>({
        id: codec.id,
        loops: codec.list(codec.list(index, 3), 1),
      }),
      1,
    ),
  }),
  "a corner",
  ({ vertices, faces }) => faces.every(({ loops }) => loops.flat().every((entry) => entry < vertices.length)),
);

/** Each item of a loop with the one after it. */
export function pairsOf<T>(loop: readonly T[]): [T, T][] {
  return loop.map((item, i) => [item, loop[(i + 1) % loop.length]]);
}

/**
 * Groups corners into fans, and returns the vertex of each fan and the fan of each corner. Two corners at a
 * vertex are in one fan if `joined` is true of the edge between them.
 */
export function numberFans(
  store: Store,
  corners: readonly number[],
  joined: (halfEdge: number) => boolean,
): { vertices: number[]; fanOf: Map<number, number> } {
  const vertices: number[] = [];
  const fanOf = new Map<number, number>();
  for (const first of corners) {
    if (fanOf.has(first)) continue;
    const fan = vertices.push(store.origin(first)) - 1;
    for (const open = [first]; open.length > 0;) {
      const corner = open.pop()!;
      const before = store.previous(corner);
      if (fanOf.has(corner)) continue;
      fanOf.set(corner, fan);
      if (joined(corner)) open.push(store.next(store.twin(corner)));
      if (joined(before)) open.push(store.twin(before));
    }
  }
  return { vertices, fanOf };
}
