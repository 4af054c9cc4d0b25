/**
 * Tells parts from holes. The outermost loop frees a part, the next makes a hole in it, the next an island. Holes
 * that overlap make one hole, and a loop across the edge of a larger part cuts a notch in it.
 */
import { fill } from "../../geometry/clipping.ts";
import { LoopIndex } from "../../geometry/loop_index.ts";
import {
  area,
  bounds,
  centroid,
  distanceBetween,
  loopsOf,
  type Outline,
  perimeter,
  type Region,
  sizeOf,
} from "../../geometry/outline.ts";
import { edgesOf, indexBoxes, type Segment } from "../../geometry/segment.ts";
import { ROUNDING } from "./lines.ts";

/** A cut loop, or a loop of a filled region. */
interface Loop {
  points: Outline;
  /** The filled region that it bounds. */
  filled?: Region;
  box: Segment;
  size: number;
  /** Even for a part or an island, odd for a hole or a notch. */
  depth: number;
  /** The loops that are clipped together with it; absent until it is placed, and for an engraving. */
  part?: Loop[];
  /** Whether it crosses another loop. */
  isCrossed?: boolean;
  index?: LoopIndex;
}

/**
 * Cuts the loops out of the filled regions, or out of the sheet where nothing is filled. Parts that only share an
 * edge stay apart. A filled region on a part that a cut line frees is an engraving; those are counted.
 */
export function cutOut(
  filled: readonly Region[],
  cuts: readonly Outline[],
): { regions: Region[]; engravings: number } {
  if (cuts.length === 0) return { regions: [...filled], engravings: 0 };
  const loopOf = (points: Outline, filled?: Region): Loop => {
    const { min, max } = bounds(points);
    return { points, filled, box: [min, max], size: area(points), depth: 0 };
  };
  const loops = [
    ...filled.flatMap((region) => loopsOf(region).map((points) => loopOf(points, region))),
    ...withoutRepeats(cuts, filled.flatMap(loopsOf)).map((points) => loopOf(points)),
  ].sort((a, b) => b.size - a.size);
  const search = indexBoxes(loops.map(({ box }) => box));
  const parts: Loop[][] = [];
  const engravings = new Set<Region | undefined>();
  loops.forEach((loop, i) => {
    if (engravings.has(loop.filled)) return;
    const larger = Int32Array.from(search(loop.box, 0).filter((j) => j < i && loops[j].part)).sort()
      .reverse();
    const crossed: Loop[] = [];
    let parent: Loop | undefined;
    for (const j of larger) {
      const relation = relationOf(loop, loops[j]);
      if (relation === "crossing") crossed.push(loops[j]);
      if (relation !== "inside") continue;
      parent = loops[j];
      break;
    }
    loop.depth = parent ? parent.depth + 1 : 0;
    if (loop.points === loop.filled?.outline && loop.depth % 2 === 1 && crossed.length === 0) {
      return engravings.add(loop.filled);
    }
    if (loop.depth % 2 === 0 && crossed.some(({ depth }) => depth === loop.depth)) loop.depth++;
    for (const other of crossed) loop.isCrossed = other.isCrossed = true;
    loop.part = (parent ?? crossed.at(-1))?.part;
    if (loop.part) loop.part.push(loop);
    else parts.push(loop.part = [loop]);
  });
  return { regions: parts.flatMap(regionsOf), engravings: engravings.size };
}

function relationOf(loop: Loop, larger: Loop): "inside" | "crossing" | "apart" {
  const index = larger.index ??= new LoopIndex(
    [larger.points],
    Math.min(ROUNDING, distanceBetween(...larger.box) / 1000),
  );
  if (index.isClearOf(loop.box)) return index.sideOf(loop.points[0]) === "inside" ? "inside" : "apart";
  const sides = new Set<string>();
  for (const { side } of index.split(edgesOf(loop.points))) {
    if (sides.add(side).has("inside") && sides.has("outside")) return "crossing";
  }
  return sides.has("inside") ? "inside" : "apart";
}

/** Merges the holes of each depth that overlap. After that, every loop changes between material and waste. */
function regionsOf(part: readonly Loop[]): Region[] {
  const boundaries: Outline[] = [];
  const overlapping = new Map<number, Outline[]>();
  for (const { points, depth, isCrossed } of part) {
    if (depth % 2 === 0) boundaries.push(points);
    else {
      // All that a hole's line encloses falls out, even where the line crosses itself.
      const enclosed = isConvex(points) && !isCrossed ? [points] : fill([points], "nonzero").flatMap(loopsOf);
      if (isCrossed && !overlapping.has(depth)) overlapping.set(depth, []);
      for (const loop of enclosed) (isCrossed ? overlapping.get(depth)! : boundaries).push(loop);
    }
  }
  const merged = [...overlapping.values()].flatMap((holes) => fill(holes, "nonzero").flatMap(loopsOf));
  return fill(boundaries.concat(merged), "evenodd");
}

/** Whether a loop turns once round in all, which shows cheaply that it does not cross itself. */
function isConvex(loop: Outline): boolean {
  const headings = edgesOf(loop).filter((edge) => distanceBetween(...edge) > 0)
    .map(([from, to]) => Math.atan2(to[1] - from[1], to[0] - from[0]));
  const bends = headings.map((heading, i) => Math.abs(heading - headings.at(i - 1)!));
  return bends.reduce((sum, bend) => sum + Math.min(bend, 2 * Math.PI - bend), 0) < 2 * Math.PI + 1e-6;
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
    const slack = Math.min(4 * ROUNDING, sizeOf(loop) / 500);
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
