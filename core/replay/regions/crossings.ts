/** Whether loops in a plane meet, in arithmetic that replay may use and at a cost that it counts. */
import { type Outline, type ReadonlyVec2, turn } from "../../geometry/outline.ts";
import { frameOf, type PlaneFrame } from "../../geometry/plane.ts";
import { dot, length } from "../../geometry/vector.ts";
import { faceNormal, pointLoops } from "../../mesh/measures.ts";
import type { Store } from "../../mesh/store.ts";
import type { EditContext } from "../context.ts";
import { SEGMENT_TESTS_PER_WORK } from "../v1/limits.ts";
import { pairsOf } from "./authored_region.ts";

interface Span {
  from: ReadonlyVec2;
  to: ReadonlyVec2;
  left: number;
  right: number;
  set: number;
}

/** 2D coordinates in the plane of a face, or `undefined` if it has no area. */
export function frameOfFace(store: Store, face: number): PlaneFrame | undefined {
  const normal = faceNormal(store, face);
  const [[point]] = pointLoops(store, face);
  return dot(normal, normal) > 0 && length(point) < Infinity ? frameOf({ point, normal }) : undefined;
}

/** Whether an edge of `loops` touches an edge of `others`; without those, one of their own that is not its neighbour. */
export function loopsMeet(
  edit: EditContext,
  loops: readonly Outline[],
  others?: readonly Outline[],
): boolean {
  const spans = [loops, others ?? []].flatMap((outlines, set) =>
    outlines.flatMap(pairsOf).map(([from, to]): Span => (
      { from, to, set, left: Math.min(from[0], to[0]), right: Math.max(from[0], to[0]) }
    ))
  );
  if (spans.some(({ from }) => !Number.isFinite(from[0] + from[1]))) return true;
  spans.sort((one, other) => one.left - other.left);
  const active: Span[][] = [[], []];
  for (const span of spans) {
    const set = others ? 1 - span.set : 0;
    edit.spend(1 + Math.floor(active[set].length / SEGMENT_TESTS_PER_WORK));
    active[set] = active[set].filter(({ right }) => right >= span.left);
    if (active[set].some((other) => other.to !== span.from && other.from !== span.to && touch(span, other))) {
      return true;
    }
    active[span.set].push(span);
  }
  return false;
}

/** For two segments that overlap along x. */
function touch(one: Span, other: Span): boolean {
  const reaches = (line: Span, { from, to }: Span): boolean =>
    Math.max(line.from[1], line.to[1]) >= Math.min(from[1], to[1]) &&
    Math.sign(turn(line.from, line.to, from)) * Math.sign(turn(line.from, line.to, to)) <= 0;
  return reaches(one, other) && reaches(other, one);
}

/** Whether a point lies within an odd number of the loops. */
export function liesWithin(edit: EditContext, point: ReadonlyVec2, loops: readonly Outline[]): boolean {
  let inside = false;
  for (const loop of loops) {
    edit.spend(Math.ceil(loop.length / SEGMENT_TESTS_PER_WORK));
    for (let i = 0, j = loop.length - 1; i < loop.length; j = i++) {
      const rises = loop[i][1] > point[1];
      if (rises !== loop[j][1] > point[1] && rises === turn(loop[j], loop[i], point) > 0) inside = !inside;
    }
  }
  return inside;
}
