/**
 * Decides which vertex of a changed mesh is which old one, when the file has no ids and may be numbered anew.
 *
 * 1. Pair the vertices of every loop that is in the same place as an old loop.
 * 2. Pair the regions that have moved but are connected as before (`moved_regions.ts`).
 * 3. Pair the other vertices that are in the same place as exactly one old vertex.
 * 4. From the paired edges, pair the loops that have moved only a little.
 * 5. Pair what is left by place alone.
 *
 * Any pairing gives the right mesh in the end. A better one gives a smaller edit, which keeps more ids.
 */
import { areaVector, extentOf } from "../../geometry/plane.ts";
import { distance, dot, normalize } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { pairMovedRegions } from "./moved_regions.ts";
import { Pairing, type Seed } from "./pairing.ts";
import type { Places } from "./places.ts";
import type { Topology } from "./topology.ts";

/** A loop has moved only a little if it has turned by less than 25°, and no corner has gone further than half its size. */
const MIN_COSINE = 0.9;
const MAX_SHARE_MOVED = 0.5;

export function matchVertices(before: Topology, after: Topology, places: Places): Pairing {
  const pairing = new Pairing(before, after);
  const { toBefore, toAfter } = pairing;
  const inPlace = soleVerticesInPlace(after, places, before.vertexCount);
  const pairSingles = (partnerOf: (vertex: number) => number): void => {
    for (let vertex = 0; vertex < after.vertexCount; vertex++) {
      const old = toBefore[vertex] === NONE ? partnerOf(vertex) : NONE;
      if (old !== NONE && toAfter[old] === NONE) pairing.pair(vertex, old);
    }
  };

  pairSingles((vertex) => inPlace[vertex]);
  // A cube that has moved by its own width has four corners where others were. No loop confirms those.
  const confirmed = verticesOfPairedLoops(pairing);
  toBefore.forEach((old, vertex) => old !== NONE && !confirmed[vertex] && pairing.unpair(vertex));
  pairMovedRegions(pairing, inPlace);
  pairSingles((vertex) => inPlace[vertex]);
  pairNearLoops(pairing);
  pairSingles((vertex) =>
    places.verticesAt(after.position(vertex), 1, (old) => toAfter[old] === NONE)[0] ?? NONE
  );

  // A grid that has moved by one cell looks as if a row were taken from one side and added to the other.
  if (toBefore.includes(NONE) && isNumberedAlike(before, after)) {
    for (let vertex = 0; vertex < after.vertexCount; vertex++) pairing.pair(vertex, vertex);
  }
  return pairing;
}

/** For each vertex, the old one in the same place, or NONE if there is none or either mesh has several there. */
function soleVerticesInPlace(after: Topology, places: Places, oldCount: number): Int32Array {
  const inPlace = new Int32Array(after.vertexCount).fill(NONE);
  const claims = new Uint32Array(oldCount);
  for (let vertex = 0; vertex < after.vertexCount; vertex++) {
    const found = places.verticesAt(after.position(vertex), 2);
    if (found.length === 1) claims[inPlace[vertex] = found[0]]++;
  }
  return inPlace.map((old) => claims[old] === 1 ? old : NONE);
}

function verticesOfPairedLoops(pairing: Pairing): Uint8Array {
  const { after } = pairing;
  const { loopStarts } = after.polygons;
  const marked = new Uint8Array(after.vertexCount);
  for (let loop = 0; loop < after.loopCount; loop++) {
    const start = loopStarts[loop];
    if (!pairing.fits([start, pairing.halfEdgeBefore(start)], false)) continue;
    for (let corner = start; corner < loopStarts[loop + 1]; corner++) marked[after.origin[corner]] = 1;
  }
  return marked;
}

function pairNearLoops(pairing: Pairing): void {
  const { before, after, toBefore } = pairing;
  const isNear = (seed: Seed): boolean => {
    const halfEdges = pairing.lineUp(seed);
    const now = halfEdges.map(([corner]) => after.position(after.origin[corner]));
    const old = halfEdges.map(([, corner]) => before.position(before.origin[corner]));
    const reach = MAX_SHARE_MOVED * extentOf(old);
    return dot(normalize(areaVector(now)), normalize(areaVector(old))) > MIN_COSINE &&
      now.every((point, i) => distance(point, old[i]) < reach);
  };
  for (let corner = 0; corner < after.origin.length; corner++) {
    if (toBefore[after.target(after.next[corner])] !== NONE) continue;
    const old = pairing.halfEdgeBefore(corner);
    if (old !== NONE) pairing.grow([corner, old], isNear);
  }
}

function isNumberedAlike(before: Topology, after: Topology): boolean {
  return before.vertexCount === after.vertexCount && before.origin.length === after.origin.length &&
    before.origin.every((vertex, corner) =>
      vertex === after.origin[corner] && before.next[corner] === after.next[corner]
    );
}
