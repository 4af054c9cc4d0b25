/**
 * Parts a patch into the smallest groups of old and new faces that can each be left out without tearing the rest. If a
 * peer has changed one face of a loop cut, the other faces are then still cut.
 *
 * Two faces are in one group if:
 *
 * - one is the source of the other, or takes over one of its half-edges;
 * - both are new, and share a new edge or a new point that is not on an old edge;
 * - both are old, and the new faces do not keep the edge between them.
 */
import { NONE } from "../../mesh/element_table.ts";
import type { Store } from "../../mesh/store.ts";
import { halfEdgesOf } from "../../mesh/traversal.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import { UnionFind } from "../../replay/regions/union_find.ts";
import type { Place } from "../../replay/v2/patch/stored_patch.ts";

/** Corners count through the listed vertices, and on through the places of the new points. */
interface Layout {
  listed: readonly number[];
  places: readonly Place[];
  old: readonly number[];
  /** A `source` is an index into `old`, or NONE. */
  faces: readonly { loops: readonly (readonly number[])[]; source: number }[];
}

interface Grouping {
  oldGroups: number[];
  newGroups: number[];
  /** Whether the way between two corners runs along an old edge. */
  onEdge(from: number, to: number): boolean;
  /** Whether a face that stays loses its neighbour. */
  opens: boolean;
}

/** The part of an old edge between two corners: the vertices of the edge, in that direction, and its share of the length. */
function stretchOf(
  store: Store,
  { listed, places }: Layout,
  from: number,
  to: number,
): { start: number; end: number; share: number } | undefined {
  const corners = [from, to].map((corner) => places[corner - listed.length]);
  const host = corners.find((place) => place && "t" in place) ?? { from, to, t: 0 };
  if (!("t" in host) || store.findEdge(listed[host.from] ?? NONE, listed[host.to] ?? NONE) === NONE) {
    return undefined;
  }
  const [first, last] = [from, to].map((corner, i) => {
    const place = corners[i];
    if (!place) return corner === host.from ? 0 : corner === host.to ? 1 : NaN;
    if (!("t" in place)) return NaN;
    if (place.from === host.from && place.to === host.to) return place.t;
    return place.from === host.to && place.to === host.from ? 1 - place.t : NaN;
  });
  if (Number.isNaN(first + last)) return undefined;
  const [start, end] = first < last ? [host.from, host.to] : [host.to, host.from];
  return { start: listed[start], end: listed[end], share: Math.abs(last - first) };
}

export function groupFaces(store: Store, layout: Layout): Grouping {
  const { listed, places, old, faces } = layout;
  // The old faces are numbered first, then the new ones.
  const sets = new UnionFind();
  const oldIndices = new Map(old.map((face, i) => [face, i]));
  const firstUsers = new Map<number, number>();
  const share = (key: number, face: number): void =>
    sets.unite(firstUsers.get(key) ?? firstUsers.set(key, face).get(key)!, face);
  const covered = new Map<number, number>();
  const corners = listed.length + places.length;

  faces.forEach(({ loops, source }, i) => {
    const face = old.length + i;
    if (source !== NONE) sets.unite(source, face);
    for (const [from, to] of loops.flatMap(pairsOf)) {
      if (from >= listed.length && !("t" in places[from - listed.length])) share(from * corners + from, face);
      const stretch = stretchOf(store, layout, from, to);
      if (!stretch) share(Math.min(from, to) * corners + Math.max(from, to), face);
      const halfEdge = stretch ? store.find(stretch.start, stretch.end) : NONE;
      if (halfEdge === NONE || !oldIndices.has(store.face(halfEdge))) continue;
      sets.unite(oldIndices.get(store.face(halfEdge))!, face);
      covered.set(halfEdge, (covered.get(halfEdge) ?? 0) + stretch!.share);
    }
  });

  let opens = false;
  old.forEach((face, i) => {
    for (const halfEdge of halfEdgesOf(store, face)) {
      const twin = store.twin(halfEdge);
      if (twin === NONE || (covered.get(halfEdge) ?? 0) > 1 - 1e-9) continue;
      const neighbor = oldIndices.get(store.face(twin));
      if (neighbor === undefined) opens = true;
      else sets.unite(i, neighbor);
    }
  });

  const numbers = new Map<number, number>();
  const groups = Array.from({ length: old.length + faces.length }, (_, face) => {
    const root = sets.root(face);
    return numbers.get(root) ?? numbers.set(root, numbers.size).get(root)!;
  });
  return {
    oldGroups: groups.slice(0, old.length),
    newGroups: groups.slice(old.length),
    onEdge: (from, to) => stretchOf(store, layout, from, to) !== undefined,
    opens,
  };
}
