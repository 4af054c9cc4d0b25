/** Sorts the differences in shape into regions that share no vertex, so that each can be applied without the others. */
import { NONE } from "../../mesh/element_table.ts";
import { UnionFind } from "../../replay/regions/union_find.ts";
import type { Comparison } from "./comparison.ts";
import { type Source, sourcesOf } from "./sources.ts";

export interface ChangedRegion {
  /** Faces of the old mesh. */
  removed: number[];
  /** Faces of the changed mesh. */
  added: number[];
  /** Vertices of the changed mesh: old ones in other places, and new ones that no face uses. */
  moved: number[];
  isolated: number[];
  sources: Map<number, Source>;
}

function indicesWhere(count: number, holds: (index: number) => boolean): number[] {
  const indices: number[] = [];
  for (let index = 0; index < count; index++) if (holds(index)) indices.push(index);
  return indices;
}

/** If there are more than `limit`, several are given as one. */
export function changedRegionsOf(comparison: Comparison, limit: number): ChangedRegion[] {
  const { before, after, toBefore, isKept, oldFaceOf } = comparison;
  const removed = indicesWhere(before.faceCount, (face) => !isKept[face]);
  const added = indicesWhere(after.faceCount, (face) => oldFaceOf[face] === NONE);
  const moved = indicesWhere(after.vertexCount, (vertex) => comparison.hasMoved(vertex));
  const isolated = indicesWhere(
    after.vertexCount,
    (vertex) => toBefore[vertex] === NONE && after.isIsolated(vertex),
  );

  // The sets hold old vertices, and after them the new ones.
  const sets = new UnionFind();
  const keyOf = (vertex: number): number =>
    toBefore[vertex] === NONE ? before.vertexCount + vertex : toBefore[vertex];
  const unite = (keys: readonly number[]): void => keys.forEach((key) => sets.unite(keys[0], key));
  const keyOfRemoved = (face: number): number => before.verticesOf(face)[0];
  const keyOfAdded = (face: number): number => keyOf(after.verticesOf(face)[0]);
  for (const face of removed) unite(before.verticesOf(face));
  for (const face of added) unite(after.verticesOf(face).map(keyOf));
  const facesAtMoved = new Set(
    moved.flatMap((vertex) => [...after.cornersAt(vertex)].map((at) => after.faceOf[at])),
  );
  for (const face of facesAtMoved) {
    unite(after.verticesOf(face).filter((vertex) => comparison.hasMoved(vertex)).map(keyOf));
  }
  unite(isolated.map(keyOf));
  const sources = sourcesOf(comparison, removed, added);
  for (const [face, source] of sources) {
    if (source.isNear) sets.unite(keyOfRemoved(source.face), keyOfAdded(face));
  }

  const regions: ChangedRegion[] = [];
  const numbers = new Map<number, number>();
  const regionOf = (key: number): ChangedRegion => {
    const root = sets.root(key);
    if (!numbers.has(root)) numbers.set(root, numbers.size % limit);
    return regions[numbers.get(root)!] ??= {
      removed: [],
      added: [],
      moved: [],
      isolated: [],
      sources: new Map(),
    };
  };
  for (const face of removed) regionOf(keyOfRemoved(face)).removed.push(face);
  for (const face of added) regionOf(keyOfAdded(face)).added.push(face);
  for (const vertex of moved) regionOf(keyOf(vertex)).moved.push(vertex);
  for (const vertex of isolated) regionOf(keyOf(vertex)).isolated.push(vertex);
  for (const [face, source] of sources) {
    const isOwn = sets.root(keyOfRemoved(source.face)) === sets.root(keyOfAdded(face));
    if (isOwn) regionOf(keyOfAdded(face)).sources.set(face, source);
  }
  return regions;
}
