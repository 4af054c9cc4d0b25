/**
 * Pairs the regions that have moved, turned or bent, but are connected as before.
 *
 * A region is a set of single vertices that share loops. One that hangs on a paired edge can be paired in only one way.
 * A whole part has no such edge, so a few likely starts are tried, and one that keeps its proportions is preferred.
 * Among equals, as on a symmetric part, the one that turns and bends it least is kept.
 */
import { add, distance, dot, scale, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { groupBy } from "../../mesh/group_by.ts";
import type { Pairing, Seed } from "./pairing.ts";
import type { Topology } from "./topology.ts";

/** Among this many old regions of the same size, a part is compared with the nearest few. */
const REGIONS_CONSIDERED = 256;
const REGIONS_TRIED = 3;
/** How many starts are tried for each of the two likenesses. */
const STARTS_TRIED = 4;
/** A part has kept its proportions if no edge is off by more than this share of the part's size. */
const SAME_PROPORTIONS = 1e-4;

interface Region {
  vertices: number[];
  /** The corners of every loop that has one of the vertices. */
  corners: number[];
  center: Vec3;
  /** The mean distance of its vertices from the centre. */
  radius: number;
}

interface Trial {
  seed: Seed;
  keepsProportions: boolean;
  /** How much the moves of the vertices differ from one another. */
  unevenness: number;
}

function regionsOf(mesh: Topology, partners: Int32Array): Region[] {
  const regions: Region[] = [];
  const seenVertices = new Uint8Array(mesh.vertexCount);
  const seenLoops = new Uint8Array(mesh.loopCount);
  const { loopStarts } = mesh.polygons;
  for (let first = 0; first < mesh.vertexCount; first++) {
    if (partners[first] !== NONE || seenVertices[first] || mesh.isIsolated(first)) continue;
    const vertices = [first];
    const corners: number[] = [];
    seenVertices[first] = 1;
    for (const vertex of vertices) {
      for (const start of mesh.cornersAt(vertex)) {
        const loop = mesh.loopOf[start];
        if (seenLoops[loop]) continue;
        seenLoops[loop] = 1;
        for (let corner = loopStarts[loop]; corner < loopStarts[loop + 1]; corner++) {
          const other = mesh.origin[corner];
          corners.push(corner);
          if (partners[other] !== NONE || seenVertices[other]) continue;
          seenVertices[other] = 1;
          vertices.push(other);
        }
      }
    }
    const points = vertices.map((vertex) => mesh.position(vertex));
    const center = scale(points.reduce(add), 1 / points.length);
    const radius = points.reduce((sum, point) => sum + distance(point, center), 0) / points.length;
    regions.push({ vertices, corners, center, radius: radius || 1 });
  }
  return regions;
}

function sizeOf({ vertices, corners }: Region): string {
  return `${vertices.length} ${corners.length}`;
}

/** `inPlace` gives each vertex of the changed mesh the old one that is in the same place, or NONE. */
export function pairMovedRegions(pairing: Pairing, inPlace: Int32Array): void {
  const parts: Region[] = [];
  for (const region of regionsOf(pairing.after, pairing.toBefore)) {
    const unmoved = region.vertices.filter((vertex) => inPlace[vertex] !== NONE).length;
    if (unmoved === region.vertices.length) continue;
    const attached = region.corners.find((corner) => pairing.halfEdgeBefore(corner) !== NONE);
    if (attached !== undefined) pairing.grow([attached, pairing.halfEdgeBefore(attached)]);
    else if (2 * unmoved <= region.vertices.length) parts.push(region);
  }
  if (parts.length === 0) return;

  const oldBySize = groupBy(regionsOf(pairing.before, pairing.toAfter), sizeOf);
  for (const part of parts) {
    const alike = oldBySize.get(sizeOf(part)) ?? [];
    const gapTo = (old: Region): number => distance(old.center, part.center);
    for (const old of least(alike.slice(0, REGIONS_CONSIDERED), REGIONS_TRIED, gapTo)) {
      const trials = startsFor(pairing, part, old, inPlace).flatMap((seed) =>
        trialOf(pairing, part, old, seed) ?? []
      );
      if (trials.length === 0) continue;
      const similar = trials.filter(({ keepsProportions }) => keepsProportions);
      pairing.grow(least(similar.length > 0 ? similar : trials, 1, ({ unevenness }) => unevenness)[0].seed);
      alike.splice(alike.indexOf(old), 1);
      break;
    }
  }
}

/** The few items that cost least, the cheapest first. */
function least<Item>(items: readonly Item[], count: number, costOf: (item: Item) => number): Item[] {
  const best: { item: Item; cost: number }[] = [];
  for (const item of items) {
    const cost = costOf(item);
    if (best.length === count && !(cost < best[count - 1].cost)) continue;
    best.push({ item, cost });
    best.sort((left, right) => left.cost - right.cost).splice(count);
  }
  return best.map(({ item }) => item);
}

/** Old half-edges that one of the part's may be: by the order of the files, by place, and by size and shape. */
function startsFor({ before, after }: Pairing, part: Region, old: Region, inPlace: Int32Array): Seed[] {
  const endsOf = (mesh: Topology, { center, radius }: Region, corner: number): Vec3[] =>
    [mesh.origin[corner], mesh.target(corner)].map((vertex) =>
      scale(subtract(mesh.position(vertex), center), 1 / radius)
    );
  const sidesOf = ([from, to]: Vec3[]): Vec3 => [dot(from, from), dot(to, to), dot(from, to)];
  const [start] = part.corners;
  const ends = endsOf(after, part, start);
  const sides = sidesOf(ends);
  const byPlace = least(old.corners, STARTS_TRIED, (corner) => {
    const [from, to] = endsOf(before, old, corner);
    return distance(from, ends[0]) + distance(to, ends[1]);
  });
  const byShape = least(
    old.corners,
    STARTS_TRIED,
    (corner) => distance(sidesOf(endsOf(before, old, corner)), sides),
  );
  const seeds = [...new Set([old.corners[0], ...byPlace, ...byShape])].map((corner): Seed => [start, corner]);
  for (const corner of part.corners) {
    const unmoved = before.find(inPlace[after.origin[corner]], inPlace[after.target(corner)]);
    if (unmoved !== NONE) return [[corner, unmoved], ...seeds];
  }
  return seeds;
}

/** What pairing a part from a seed would mean, if it can be paired so. */
function trialOf(pairing: Pairing, part: Region, old: Region, seed: Seed): Trial | undefined {
  const { before, after, toBefore } = pairing;
  const paired = pairing.grow(seed);
  if (paired.length === 0) return undefined;
  const moves = paired.map((vertex) => subtract(after.position(vertex), before.position(toBefore[vertex])));
  const mean = scale(moves.reduce(add), 1 / moves.length);
  const unevenness = moves.reduce((sum, move) => sum + distance(move, mean) ** 2, 0);
  const keepsProportions = part.corners.every((corner) => {
    const from = after.origin[corner];
    const to = after.target(corner);
    const oldShare = distance(before.position(toBefore[from]), before.position(toBefore[to])) / old.radius;
    return Math.abs(distance(after.position(from), after.position(to)) / part.radius - oldShare) <
      SAME_PROPORTIONS;
  });
  for (const vertex of paired) pairing.unpair(vertex);
  return { seed, keepsProportions, unevenness };
}
