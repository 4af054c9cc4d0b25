/**
 * What open lines cut free where they cross, branch, or end on another line:
 *
 * ```text
 *    |   |        +---+---.       +---|---+
 *   -+---+-       |   |   |       |   |   |
 *   -+---+-       +---+---'       +---|---+
 *   a new loop    a loop beside   a loop divided
 *                 a closed one
 * ```
 */
import { arrange } from "../../geometry/arrangement.ts";
import { openEdgesOf } from "../../geometry/loop_index.ts";
import {
  distanceBetween,
  orientedLoops,
  type Outline,
  perimeter,
  type ReadonlyVec2,
  type Region,
  type Shape,
  signedArea,
  sizeOf,
} from "../../geometry/outline.ts";
import {
  distanceToSegment,
  edgesOf,
  indexBoxes,
  nearestParameter,
  pointOnSegment,
  type Segment,
} from "../../geometry/segment.ts";
import { nestLoops, traceLoops } from "../../geometry/tracing.ts";
import { ROUNDING } from "./lines.ts";

/** An open line, and how far its ends reach for another line. */
export interface OpenCut {
  points: Outline;
  reach: number;
}

/** One boundary of a cell of the arrangement. */
export interface Cell {
  /** Counter-clockwise round the cell, clockwise round its holes. Lines that lead nowhere are not in them. */
  loops: Outline[];
  /** Whether the cell is a piece of one of the closed shapes. */
  isInside: boolean;
  /** The indices of the open lines that bound it. */
  cuts: number[];
  /** The gaps in its boundary that were bridged. */
  gaps: Segment[];
}

/** An edge of open line `cut`, or with -1 of a closed shape, whose inside is then on the left. */
interface SourceEdge {
  segment: Segment;
  cut: number;
  isBridge?: boolean;
}

/** An end is bridged to at most this many lines. */
const MAX_BRIDGES = 4;
/** With more edges than this near an end, the end is in a scribble and needs no bridge. */
const MAX_EDGES_NEAR = 256;

/** The cells that open lines make with each other and with the shapes they reach; `undefined` if too crowded. */
export function cellsOf<S extends Shape>(
  cuts: readonly OpenCut[],
  shapes: readonly S[],
): { cells: Cell[]; reached: Set<S> } | undefined {
  if (cuts.length === 0) return { cells: [], reached: new Set() };
  const open = cuts.flatMap(({ points }, cut) => openEdgesOf(points).map((segment) => ({ segment, cut })));
  const search = indexBoxes(open.map(({ segment }) => segment));
  const reach = cuts.reduce((most, cut) => Math.max(most, cut.reach), 0);
  const rimOf = (shape: Shape): Segment[] => orientedLoops(shape).flatMap(edgesOf);
  const reached = shapes.filter((shape) => rimOf(shape).some((edge) => search(edge, reach).length > 0));
  const drawn: SourceEdge[] = [...open, ...reached.flatMap(rimOf).map((segment) => ({ segment, cut: -1 }))];
  const margin = 1e-7 * sizeOf(drawn.flatMap(({ segment }) => segment));
  const bridges = bridgesOf(cuts, drawn, margin);
  const edges = drawn.concat(bridges ?? []);
  const cycles = bridges && arrange(edges.map(({ segment }) => segment), margin);
  if (cycles === undefined) return undefined;

  const isRim = ({ segments }: { segments: number[] }): boolean => segments.some((i) => edges[i].cut < 0);
  const inside = new Set([...cycles.keys()].filter((i) => cycles[i].some(isRim)));
  for (const i of inside) {
    for (const edge of cycles[i]) if (!isRim(edge) && !isRim(edge.twin)) inside.add(edge.twin.cycle);
  }
  const cells = cycles.map((cycle, i): Cell => {
    const bounding = cycle.filter(({ twin }) => twin.cycle !== i);
    const sources = bounding.filter((edge) => !isRim(edge) && !isRim(edge.twin))
      .flatMap((edge) => [...edge.segments, ...edge.twin.segments]).map((index) => edges[index]);
    return {
      loops: traceLoops(bounding.map(({ from, twin }) => [from, twin.from])).loops,
      isInside: inside.has(i),
      cuts: sources.map(({ cut }) => cut),
      gaps: sources.filter(({ isBridge, segment }) => isBridge && distanceBetween(...segment) > ROUNDING)
        .map(({ segment }) => segment),
    };
  });
  return { cells, reached: new Set(reached) };
}

/** Short edges from each end to the lines that it stops just short of. */
function bridgesOf(
  cuts: readonly OpenCut[],
  edges: readonly SourceEdge[],
  margin: number,
): SourceEdge[] | undefined {
  const search = indexBoxes(edges.map(({ segment }) => segment));
  const bridges: SourceEdge[] = [];
  let first = 0;
  let pairsLeft = 5_000_000;
  for (const [cut, { points, reach }] of cuts.entries()) {
    const last = first + points.length - 2;
    for (const [run, start] of [[points, first], [points.toReversed(), last]] as const) {
      const end = run[0];
      const near = search([end, end], reach);
      if ((pairsLeft -= near.length) < 0) return undefined;
      if (near.length > MAX_EDGES_NEAR) continue;
      // The line's own first edges are near its end without being across a gap.
      const leaves = run.findIndex((point) => distanceBetween(point, end) > 2 * reach);
      const isOwn = (i: number): boolean =>
        edges[i].cut === cut && (leaves < 0 || Math.abs(i - start) < leaves);
      const targets = near.filter((i) => !isOwn(i))
        .map((i) => ({ ...edges[i], gap: distanceToSegment(edges[i].segment, end) }))
        .filter(({ gap }) => gap <= reach).sort((a, b) => a.gap - b.gap);
      // An end that already meets a line is bridged only across rounding, to the rest of its junction.
      const nearestOfEach = targets.filter((target, i) =>
        targets.findIndex((other) => other.cut === target.cut) === i && (i === 0 || target.gap <= ROUNDING)
      );
      for (const { segment, gap } of nearestOfEach.slice(0, MAX_BRIDGES)) {
        const to: ReadonlyVec2 = pointOnSegment(segment, nearestParameter(segment, end));
        if (gap > margin) bridges.push({ segment: [end, to], cut, isBridge: true });
      }
    }
    first = last + 1;
  }
  return bridges;
}

/** Whether a loop runs counter-clockwise and is on average wider than `width`. */
export function isWiderThan(loop: Outline, width: number): boolean {
  return 2 * signedArea(loop) > width * perimeter(loop);
}

/** The regions, divided along the lines that run right across them. Pieces narrower than `width` burn away. */
export function divide(regions: readonly Region[], cuts: readonly OpenCut[], width: number): Region[] {
  const found = cellsOf(cuts, regions);
  if (found === undefined) return [...regions];
  const pieces = nestLoops(found.cells.filter(({ isInside }) => isInside).flatMap(({ loops }) => loops));
  return regions.filter((region) => !found.reached.has(region))
    .concat(pieces.filter(({ outline }) => isWiderThan(outline, width)));
}
