/**
 * Follows the lines of a drawing as a laser cutter would:
 *
 * 1. Join lines end to end, across small gaps too (`joining.ts`).
 * 2. Drop the loops that are smaller than the cut (`specks.ts`).
 * 3. Find the loops that open lines make by crossing (`crossings.ts`).
 * 4. Tell parts from holes by how the loops nest (`nesting.ts`), and divide the parts that open lines run across.
 */
import {
  distanceBetween,
  loopsOf,
  type Outline,
  type ReadonlyVec2,
  type Region,
  sizeOf,
} from "../../geometry/outline.ts";
import { pointOnSegment, type Segment } from "../../geometry/segment.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { type Polygons, polygonsFromLists } from "../../mesh/polygons.ts";
import { counted } from "../../repair/report.ts";
import { listed, quoted, type ReadContext } from "../reading.ts";
import { cellsOf, divide, isWiderThan, type OpenCut } from "./crossings.ts";
import { type Chain, joinLines } from "./joining.ts";
import type { CutLine } from "./lines.ts";
import { cutOut } from "./nesting.ts";
import type { DrawingReadOptions } from "./options.ts";
import { isSpeck, withoutCurls } from "./specks.ts";
import type { WorkBudget } from "./workload.ts";

/** The drawing being read. */
export interface DrawingContext {
  file: ReadContext;
  options: DrawingReadOptions;
  work: WorkBudget;
  /** A point's coordinates as the program that made the drawing shows them. */
  locate(point: ReadonlyVec2): ReadonlyVec2;
}

/** What the lines of a drawing do, before it is known which loops are parts. */
export interface Cuts {
  loops: Outline[];
  /** Open lines that run right across a loop. */
  dividers: OpenCut[];
  /** The lines that free nothing, as they were drawn. */
  openLines: CutLine[];
  /** The narrowest cut, in millimetres. */
  cutWidth: number;
}

/** Bounds, in millimetres, on what a stroke's width may stand for: it is often a hairline, or bold to be seen. */
const MIN_CUT = 0.1;
const MAX_CUT = 0.3;
const MAX_GAP = 1;
const PLACES_TO_NAME = 3;

export function checkDrawingOptions(file: ReadContext, options: DrawingReadOptions & { dpi?: number }): void {
  const check = (name: string, value: number | undefined, mayBeZero: boolean): void => {
    if (value === undefined || (Number.isFinite(value) && (value > 0 || (mayBeZero && value === 0)))) return;
    const range = mayBeZero ? "of 0 or more" : "above 0";
    file.fail(`the ${name} must be a number ${range}, not ${quoted(String(value))}.`, {
      code: "unsupported",
    });
  };
  check("curve tolerance", options.tolerance, false);
  check("dpi", options.dpi, false);
  check("gap", options.gap, true);
  check("cut width", options.cutWidth, true);
}

export function cutsOf(lines: readonly CutLine[], drawing: DrawingContext): Cuts {
  const { file, options } = drawing;
  if (lines.length === 0) return { loops: [], dividers: [], openLines: [], cutWidth: 0 };
  // A drawing of something minute, or in the wrong unit, must not burn away.
  const most = sizeOf(lines.flatMap(({ points }) => points)) / 100;
  const cutFor = (width: number): number =>
    options.cutWidth ?? Math.min(Math.max(width, MIN_CUT), MAX_CUT, most);
  const gapFor = (width: number): number => options.gap ?? Math.min(Math.max(width, MIN_CUT), MAX_GAP, most);
  const chains = joinLines(lines, gapFor);
  const cutWidth = cutFor(lines.reduce((least, { width }) => Math.min(least, width), Infinity));

  const loops: Outline[] = [];
  const gaps = new Set<Segment>();
  let specks = 0;
  for (const chain of chains.filter(({ isClosed }) => isClosed)) {
    if (isSpeck(chain.points, cutFor(chain.width))) specks++;
    else {
      const { loop, curls } = withoutCurls(chain.points, cutFor(chain.width));
      loops.push(loop);
      specks += curls;
      for (const gap of chain.gaps) gaps.add(gap);
    }
  }

  const open = chains.filter(({ isClosed }) => !isClosed);
  const openCuts = open.map(({ points, width }) => ({
    points,
    reach: options.gap ?? Math.min(gapFor(width), MAX_CUT),
  }));
  const found = cellsOf(openCuts, loops);
  if (found === undefined) file.warn("The open lines cross too often to find the pieces that they cut free.");
  const used = new Set<number>();
  const dividers = new Set<OpenCut>();
  for (const cell of found?.cells ?? []) {
    const wide = cell.loops.filter((loop) => isWiderThan(loop, cutWidth / 2));
    if (cell.cuts.length === 0 || wide.length === 0) continue;
    if (!cell.isInside) loops.push(...wide);
    for (const gap of cell.gaps) gaps.add(gap);
    for (const cut of cell.cuts) {
      if (cell.isInside) dividers.add(openCuts[cut]);
      if (!used.has(cut)) { for (const gap of open[cut].gaps) gaps.add(gap); }
      used.add(cut);
    }
  }
  const unused = open.filter((_, i) => !used.has(i));

  if (specks > 0) file.leaveOut(`${counted(specks, "loop")} smaller than the cut`);
  reportGaps([...gaps], drawing);
  reportOpenLines(unused, drawing);
  const colors = new Set(lines.map(({ color }) => color));
  if (colors.size > 1 && !options.cutColors?.length) {
    file.warn(
      `Lines of ${colors.size} colors were all taken as cuts: ${listed(colors)}. ` +
        "If a color is to be engraved, choose the colors to cut, or leave that one out.",
    );
  }
  return { loops, dividers: [...dividers], openLines: unused.flatMap(({ lines }) => lines), cutWidth };
}

/** What is left of the filled regions, and what is freed from the sheet, once the cuts are made. */
export function applyCuts(filled: readonly Region[], cuts: Cuts, { file }: DrawingContext): Region[] {
  const { regions, engravings } = cutOut(filled, cuts.loops);
  if (engravings > 0) {
    file.leaveOut(`${counted(engravings, "filled shape")} inside cut lines, taken as engraving`);
  }
  return divide(regions, cuts.dividers, cuts.cutWidth / 2);
}

/** One face at z = 0 for each region. */
export function polygonsOf(regions: readonly Region[]): Polygons {
  const positions: Vec3[] = [];
  const faces = regions.map((region) => {
    // Adding 0 turns -0 into 0.
    const [outline, ...holes] = loopsOf(region).map((loop) =>
      loop.map(([x, y]) => positions.push([x + 0, y + 0, 0]) - 1)
    );
    return { outline, holes };
  });
  return polygonsFromLists({ positions, faces });
}

function placeOf(point: ReadonlyVec2, { locate }: DrawingContext): string {
  return `(${locate(point).map((value) => Number(value.toFixed(2))).join(", ")})`;
}

function describeGap(gap: Segment, drawing: DrawingContext): string {
  return `${Number(distanceBetween(...gap).toPrecision(2))} mm at ${
    placeOf(pointOnSegment(gap, 0.5), drawing)
  }`;
}

function firstFew<T>(items: readonly T[], describe: (item: T) => string): string {
  const rest = items.length > PLACES_TO_NAME ? ` and ${items.length - PLACES_TO_NAME} more` : "";
  return items.slice(0, PLACES_TO_NAME).map(describe).join(", ") + rest;
}

function reportGaps(gaps: Segment[], drawing: DrawingContext): void {
  if (gaps.length === 0) return;
  gaps.sort((a, b) => distanceBetween(...b) - distanceBetween(...a));
  const places = firstFew(gaps, (gap) => describeGap(gap, drawing));
  drawing.file.warn(`Closed ${counted(gaps.length, "gap")} in the cut lines: ${places}.`);
}

/** The longest are named, since they are the likeliest to be the outline of a part. */
function reportOpenLines(chains: readonly Chain[], drawing: DrawingContext): void {
  if (chains.length === 0) return;
  const measured = chains.map(({ points }) => ({ points, size: sizeOf(points) })).sort((a, b) =>
    b.size - a.size
  );
  const places = firstFew(measured, ({ points, size }) => {
    const ends: Segment = [points[0], points.at(-1)!];
    return distanceBetween(...ends) < size / 4
      ? `with a gap of ${describeGap(ends, drawing)}`
      : `from ${placeOf(ends[0], drawing)} to ${placeOf(ends[1], drawing)}`;
  });
  drawing.file.warn(
    `Not kept: ${counted(chains.length, "open path")}, ${places}. ` +
      "To cut one, close it, allow a wider gap, or convert its stroke to a path.",
  );
}
