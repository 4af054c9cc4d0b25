/**
 * Makes neighbouring faces agree on which side is the front:
 *
 * 1. Group faces into patches across the edges that have exactly two faces, noting which faces are wound the other way.
 * 2. In each patch, flip the smaller of the two groups.
 * 3. Flip a whole patch if it disagrees with its neighbours on every edge that has more than two faces.
 */
import { areaVector } from "../geometry/plane.ts";
import { dot, subtract } from "../geometry/vector.ts";
import type { Polygons } from "../mesh/polygons.ts";
import type { EdgeTable } from "./edge_table.ts";
import { faceCountOf, FaceList, firstCorner, loopsOf, pointsOf, positionOf } from "./face_list.ts";
import { WindingPatches } from "./patches.ts";

/**
 * 1 for each face that must be flipped for the winding to agree, which is the minority of each patch, or
 * `undefined` if none must. A tie ends up facing outward.
 */
export function facesAgainstNeighbors(edges: EdgeTable): Uint8Array | undefined {
  const { polygons, around, faceOf } = edges;
  if (edges.crowded.length === 0) return undefined;
  const patches = new WindingPatches(edges);
  for (const edge of edges.crowded) {
    if (around[around[edge]] === edge) patches.join(faceOf[edge], faceOf[around[edge]], true);
  }

  const faces = faceCountOf(polygons);
  const sideOf = (face: number): number => patches.isAgainst(face) ? -1 : 1;
  const votes = new Int32Array(faces), volumes = new Float64Array(faces);
  for (let face = 0; face < faces; face++) votes[patches.of(face)] += sideOf(face);
  for (let face = 0; face < faces; face++) {
    const patch = patches.of(face);
    if (votes[patch] !== 0) continue;
    const points = pointsOf(polygons, loopsOf(polygons, face)[0]);
    const origin = positionOf(polygons, polygons.corners[firstCorner(polygons, patch)]);
    volumes[patch] += sideOf(face) * dot(areaVector(points), subtract(points[0], origin));
  }
  const fronts = new Int8Array(faces).map((_, patch) => (votes[patch] || volumes[patch]) < 0 ? -1 : 1);
  const signOf = (face: number): number => sideOf(face) * fronts[patches.of(face)];
  for (const patch of patchesAgainstTheRest(edges, patches, signOf)) fronts[patch] *= -1;

  const flipped = new Uint8Array(faces).map((_, face) => Number(signOf(face) < 0));
  return flipped.includes(1) ? flipped : undefined;
}

/** The polygons with the marked faces turned over. */
export function withFlipped(polygons: Polygons, flipped: Uint8Array | undefined): Polygons {
  if (!flipped) return polygons;
  const list = new FaceList(polygons);
  flipped.forEach((flip, face) => list.copy(face, flip === 1));
  return list.finish();
}

/**
 * Where solids touch, as many faces run along an edge as against it. A patch that meets its neighbours only
 * on such edges is wound wrongly if it upsets that balance on every one of them.
 */
function patchesAgainstTheRest(
  edges: EdgeTable,
  patches: WindingPatches,
  signOf: (face: number) => number,
): number[] {
  const surplus = new Map<number, number>();
  const sharesOf = new Map<number, Map<number, number>>();
  for (const edge of edges.crowded) {
    const halves = edges.halfEdgesOf(edge);
    if (halves.length === 2 || halves.length % 2 === 1) continue;
    for (const half of halves) {
      const face = edges.faceOf[half], patch = patches.of(face);
      const direction = edges.directionOf(half) * signOf(face);
      const shares = sharesOf.get(patch) ?? new Map<number, number>();
      sharesOf.set(patch, shares.set(edge, (shares.get(edge) ?? 0) + direction));
      surplus.set(edge, (surplus.get(edge) ?? 0) + direction);
    }
  }
  const wrong: number[] = [];
  for (const [patch, all] of sharesOf) {
    const shares = [...all].filter(([, share]) => share !== 0);
    if (shares.length < 3 || !shares.every(([edge, share]) => surplus.get(edge)! / share >= 2)) continue;
    for (const [edge, share] of shares) surplus.set(edge, surplus.get(edge)! - 2 * share);
    wrong.push(patch);
  }
  return wrong;
}
