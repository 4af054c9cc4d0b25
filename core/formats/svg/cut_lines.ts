/** Stroked lines as a laser cutter follows them: the outermost loop frees a part, the next makes a hole in it. */
import { fill } from "../../geometry/clipping.ts";
import {
  area,
  bounds,
  type Box,
  centroid,
  distanceBetween,
  loopsOf,
  type Outline,
  perimeter,
  type ReadonlyVec2,
  type Region,
  sizeOf,
} from "../../geometry/outline.ts";
import { windingStep } from "../../geometry/outline_queries.ts";
import { distanceToSegment, edgesOf, indexBoxes, pointOnSegment } from "../../geometry/segment.ts";
import type { Line } from "./figures.ts";

/** Ends this near, in millimetres, are meant to meet: exporters round them apart. */
const GAP = 0.01;
/** How many points of a loop are tried, to tell whether it reaches into another. */
const PROBES = 16;

/** Closes the lines that CAD programs write piece by piece, and counts those that stay open. */
export function closeLines(lines: readonly Line[]): { loops: Outline[]; openCount: number } {
  const loops: Outline[] = [], distinct = new Map<string, Outline>();
  for (const { points, isClosed } of lines) {
    const size = sizeOf(points);
    if (size === 0) continue;
    const endsMeet = distanceBetween(points[0], points[points.length - 1]) <= Math.min(GAP, size / 100);
    if (isClosed || endsMeet) loops.push(points);
    else if (!distinct.has(keyOf(points.toReversed()))) distinct.set(keyOf(points), points);
  }
  const pieces = [...distinct.values()];
  // End 2i is the start of piece i, and 2i + 1 its finish.
  const partners = pairEnds(pieces.flatMap((points) => [points[0], points[points.length - 1]]));
  const isUsed = new Uint8Array(pieces.length);
  let openCount = 0;
  for (let first = 0; first < pieces.length; first++) {
    const run: Outline[] = [];
    let end = 2 * first;
    for (; end >= 0 && !isUsed[end >> 1]; end = partners[end ^ 1]) {
      isUsed[end >> 1] = 1;
      run.push((end % 2 === 0 ? pieces[end >> 1] : pieces[end >> 1].toReversed()).slice(1));
    }
    if (run.length > 0 && end === 2 * first) loops.push(run.flat());
    else openCount += run.length;
  }
  return { loops, openCount };
}

/** A key that is equal for two copies of the same piece of line. */
function keyOf(points: Outline): string {
  return points.flat().map((value) => Math.round(value * 1e6)).join();
}

/** For each end, the one that it meets, or -1 where it meets none or lines branch. */
function pairEnds(ends: readonly ReadonlyVec2[]): number[] {
  const search = indexBoxes(ends.map((end) => [end, end]));
  const isCrowded = new Uint8Array(ends.length);
  const nearest = ends.map((end, i) => {
    if (isCrowded[i]) return -1;
    const near = search([end, end], GAP).filter((j) => j >> 1 !== i >> 1);
    if (near.length > PROBES) { for (const j of near) isCrowded[j] = 1; }
    const [best, next] = near.map((j) => ({ j, gap: distanceBetween(end, ends[j]) })).sort((a, b) =>
      a.gap - b.gap
    );
    return best === undefined || (next !== undefined && next.gap <= 2 * best.gap) ? -1 : best.j;
  });
  return nearest.map((j, i) => j >= 0 && nearest[j] === i ? j : -1);
}

type PointTest = (point: ReadonlyVec2) => boolean;

/** A cut loop or a filled region, with the part that it belongs to. */
interface PartRegion {
  region: Region;
  isFilled: boolean;
  box: Box;
  size: number;
  part?: PartRegion[];
  /** Tests against its outline alone, and with its holes; each is made when first needed. */
  surrounds?: PointTest;
  covers?: PointTest;
}

/**
 * Cuts the loops out of the filled regions, or out of the sheet where nothing is filled. Parts that only share an
 * edge stay apart. A filled region on a part that a cut line frees is an engraving; those are counted.
 */
export function cutOut(
  filled: readonly Region[],
  loops: readonly Outline[],
): { regions: Region[]; engravings: number } {
  if (loops.length === 0) return { regions: [...filled], engravings: 0 };
  const cuts = withoutRepeats(loops, filled.flatMap(loopsOf)).map((outline): Region => ({
    outline,
    holes: [],
  }));
  const members = [...filled, ...cuts]
    .map((region, i): PartRegion => ({
      region,
      isFilled: i < filled.length,
      box: bounds(region),
      size: area(region.outline),
    }))
    .sort((a, b) => b.size - a.size);
  const parts: PartRegion[][] = [];
  const search = indexBoxes(members.map(({ box }) => [box.min, box.max]));
  let engravings = 0;
  members.forEach((member, i) => {
    const larger = search([member.box.min, member.box.max], 0).filter((j) => j < i && members[j].part);
    const probes = probesOf(member.region.outline);
    const around = larger.sort((a, b) => a - b).map((j) => members[j]);
    const host = around.find((other) => probes.some(other.surrounds ??= interiorOf([other.region.outline])));
    if (host === undefined) return parts.push(member.part = [member]);
    const isOnMaterial = (probe: ReadonlyVec2): boolean =>
      around.filter((other) => (other.covers ??= interiorOf(loopsOf(other.region)))(probe)).length % 2 === 1;
    if (member.isFilled && probes.every(isOnMaterial)) engravings++;
    else (member.part = host.part!).push(member);
  });
  const regions = parts.flatMap((part) => fill(part.flatMap(({ region }) => loopsOf(region)), "evenodd"));
  return { regions, engravings };
}

function probesOf(loop: Outline): ReadonlyVec2[] {
  const stride = Math.ceil(2 * loop.length / PROBES);
  return edgesOf(loop).flatMap((edge, i) => i % stride === 0 ? [pointOnSegment(edge, 0.5), edge[0]] : []);
}

/** Whether a point lies inside the loops and clear of their edges. Indexed, since a plate may have many holes. */
function interiorOf(loops: readonly Outline[]): PointTest {
  const edges = loops.flatMap(edgesOf), search = indexBoxes(edges);
  const margin = Math.min(GAP, sizeOf(loops[0]) / 1000);
  return (point) => {
    const toTheRight = search([point, [Infinity, point[1]]], margin).map((i) => edges[i]);
    return toTheRight.filter(([from, to]) => windingStep(from, to, point) !== 0).length % 2 === 1 &&
      toTheRight.every((edge) => distanceToSegment(edge, point) > margin);
  };
}

/** A line drawn twice, or along the rim of a fill, is still one cut. */
function withoutRepeats(loops: readonly Outline[], rims: readonly Outline[]): Outline[] {
  const all = [...rims, ...loops].map((loop) => ({
    loop,
    center: centroid(loop),
    box: bounds(loop),
    size: area(loop),
  }));
  const search = indexBoxes(all.map(({ center }) => [center, center]));
  const isRepeat = new Uint8Array(all.length);
  all.forEach(({ loop, center, box, size }, i) => {
    if (isRepeat[i]) return;
    // Twice the error of flattening, since one copy may be arcs and the other Béziers.
    const slack = Math.min(4 * GAP, sizeOf(loop) / 500);
    const areaSlack = slack * perimeter(loop);
    for (const j of search([center, center], slack)) {
      const other = all[j];
      const isAlike = Math.abs(other.size - size) <= areaSlack &&
        distanceBetween(other.box.min, box.min) <= slack && distanceBetween(other.box.max, box.max) <= slack;
      if (j > i && isAlike) isRepeat[j] = 1;
    }
  });
  return loops.filter((_, i) => !isRepeat[rims.length + i]);
}
