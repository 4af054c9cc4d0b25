/** Joins the lines that CAD programs write piece by piece, end to end, and across small gaps. */
import {
  distanceBetween,
  type Outline,
  type ReadonlyVec2,
  signedArea,
  sizeOf,
} from "../../geometry/outline.ts";
import { edgesOf, indexBoxes, type Segment } from "../../geometry/segment.ts";
import { type CutLine, type Line, ROUNDING } from "./lines.ts";

/** Lines joined end to end. */
export interface Chain extends Line {
  /** As they were drawn, each with its colour. */
  lines: CutLine[];
  /** The width of its narrowest stroke. */
  width: number;
  /** The gaps, wider than rounding, that were bridged. */
  gaps: Segment[];
}

/** More ends than this in one place are a branching, whatever their distances. */
const CROWD = 16;

/** Ends that meet are joined first, so that a wide `gapFor` never skips a short piece. */
export function joinLines(lines: readonly CutLine[], gapFor: (strokeWidth: number) => number): Chain[] {
  const seen = new Set<string>();
  const chains = lines.flatMap(withoutReturn).filter(({ points, isClosed }) => {
    if (sizeOf(points) === 0) return false;
    if (isClosed) return true;
    const key = keyOf(points);
    return !seen.has(key) && !seen.has(keyOf(points.toReversed())) && seen.add(key);
  }).map((line): Chain => {
    const { points, width } = line;
    const gap = distanceBetween(points[0], points.at(-1)!);
    const isClosed = line.isClosed || gap <= Math.min(ROUNDING, gapFor(width), sizeOf(points) / 100);
    return { points, isClosed, lines: [line], width, gaps: [] };
  });
  return joinWithin(joinWithin(chains, (width) => Math.min(ROUNDING, gapFor(width))), gapFor);
}

/** A closed line that comes back the way it went, as `M0 0H9Z` does, encloses nothing: it is the open lines that it covers. */
function withoutReturn(line: CutLine): CutLine[] {
  const { points, isClosed } = line;
  if (points.length < 2 || !isClosed && distanceBetween(points[0], points.at(-1)!) > ROUNDING) return [line];
  // This spares nearly every loop the search below.
  if (Math.abs(signedArea(points)) > 1e-6 * sizeOf(points)) return [line];
  const edges = edgesOf(points).filter((edge) => keyOf([edge[0]]) !== keyOf([edge[1]]));
  const keys = new Set(edges.map(keyOf));
  if (edges.length === 0 || !edges.every(([from, to]) => keys.has(keyOf([to, from])))) return [line];
  return edges.map((edge) => ({ ...line, points: edge, isClosed: false }));
}

/** A key that is equal for two copies of the same piece of line. */
function keyOf(points: Outline): string {
  return points.flat().map((value) => Math.round(value * 1e6)).join();
}

function joinWithin(chains: readonly Chain[], gapFor: (strokeWidth: number) => number): Chain[] {
  const joined = chains.filter(({ isClosed }) => isClosed);
  const pieces = chains.filter(({ isClosed }) => !isClosed);
  // End 2i is the start of piece i, and 2i + 1 its finish.
  const ends = pieces.flatMap(({ points }) => [points[0], points.at(-1)!]);
  const partners = pairEnds(ends, pieces, gapFor);
  const isUsed = new Uint8Array(pieces.length);
  const follow = (first: number): void => {
    const points: ReadonlyVec2[] = [];
    const chain: Chain = { points, isClosed: false, lines: [], width: Infinity, gaps: [] };
    let end = first;
    for (; end >= 0 && !isUsed[end >> 1]; end = partners[end ^ 1]) {
      const piece = pieces[end >> 1];
      isUsed[end >> 1] = 1;
      const run = end % 2 === 0 ? piece.points : piece.points.toReversed();
      const joint: Segment | undefined = partners[end] < 0 ? undefined : [ends[partners[end]], ends[end]];
      const isGap = joint !== undefined && distanceBetween(...joint) > ROUNDING;
      if (isGap) chain.gaps.push(joint);
      for (const point of run.slice(joint && !isGap ? 1 : 0)) points.push(point);
      for (const line of piece.lines) chain.lines.push(line);
      for (const gap of piece.gaps) chain.gaps.push(gap);
      chain.width = Math.min(chain.width, piece.width);
    }
    if (points.length > 0) joined.push({ ...chain, isClosed: end === first });
  };
  partners.forEach((partner, end) => partner < 0 && follow(end));
  pieces.forEach((_, i) => follow(2 * i));
  return joined;
}

/** For each end, the one that it meets, or -1 where it meets none or lines branch. */
function pairEnds(
  ends: readonly ReadonlyVec2[],
  pieces: readonly Chain[],
  gapFor: (strokeWidth: number) => number,
): number[] {
  const search = indexBoxes(ends.map((end) => [end, end]));
  const isCrowded = new Uint8Array(ends.length);
  const nearest = ends.map((end, i) => {
    if (isCrowded[i]) return -1;
    const { points, width } = pieces[i >> 1];
    const reach = gapFor(width);
    const near = search([end, end], reach).map((j) => ({ j, gap: distanceBetween(end, ends[j]) }))
      // The two ends of a short dash are near each other too, but are no gap.
      .filter(({ j, gap }) => j !== i && gap <= reach && (j !== (i ^ 1) || gap < sizeOf(points) / 4));
    if (near.length > CROWD) { for (const { j } of near) isCrowded[j] = 1; }
    const [best, next] = near.sort((a, b) => a.gap - b.gap);
    return best === undefined || (next !== undefined && next.gap <= 2 * best.gap) ? -1 : best.j;
  });
  return nearest.map((j, i) => j >= 0 && nearest[j] === i ? j : -1);
}
