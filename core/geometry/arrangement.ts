/**
 * The arrangement of segments: the cells into which they divide the plane.
 *
 * 1. Split the segments wherever they cross or touch.
 * 2. Make two half-edges of each piece, and sort those that leave a vertex by their angle.
 * 3. Follow the half-edges, always turning as far left as possible. Each cycle has one cell on its left.
 */
import { crossingParameter } from "./loop_index.ts";
import type { ReadonlyVec2 } from "./outline.ts";
import { distanceToSegment, indexBoxes, nearestParameter, pointOnSegment, type Segment } from "./segment.ts";

export interface HalfEdge {
  from: ReadonlyVec2;
  twin: HalfEdge;
  /** The indices of the segments that run along it, in its direction. */
  segments: number[];
  /** The index of its cycle. */
  cycle: number;
}

const MAX_PAIRS = 5_000_000;
const MAX_SPLITS = 200_000;

/**
 * The cycles of half-edges: counter-clockwise round a cell, clockwise round the outside of a connected group.
 * Points within `margin` are one vertex. Gives `undefined` when the segments cross or crowd too much.
 */
export function arrange(segments: readonly Segment[], margin: number): HalfEdge[][] | undefined {
  const paths = splitAtContacts(segments, margin);
  if (paths === undefined) return undefined;
  const vertexAt = vertexFinder(margin);
  const leaving = new Map<ReadonlyVec2, Map<ReadonlyVec2, HalfEdge>>();
  const add = (from: ReadonlyVec2, to: ReadonlyVec2): HalfEdge => {
    const fan = leaving.get(from) ?? leaving.set(from, new Map()).get(from)!;
    return fan.get(to) ?? fan.set(to, { from, segments: [] as number[], cycle: -1 } as HalfEdge).get(to)!;
  };
  paths.forEach((path, segment) => {
    const vertices = path.map(vertexAt);
    for (let i = 1; i < vertices.length; i++) {
      if (vertices[i - 1] === vertices[i]) continue;
      const forward = add(vertices[i - 1], vertices[i]);
      forward.twin = add(vertices[i], vertices[i - 1]);
      forward.twin.twin = forward;
      forward.segments.push(segment);
    }
  });

  const next = new Map<HalfEdge, HalfEdge>();
  const angleOf = ({ from, twin }: HalfEdge): number =>
    Math.atan2(twin.from[1] - from[1], twin.from[0] - from[0]);
  for (const fan of leaving.values()) {
    const sorted = [...fan.values()].sort((a, b) => angleOf(a) - angleOf(b));
    sorted.forEach((edge, i) => next.set(edge.twin, sorted.at(i - 1)!));
  }
  const cycles: HalfEdge[][] = [];
  for (const first of next.keys()) {
    const cycle: HalfEdge[] = [];
    for (let edge = first; edge.cycle < 0; edge = next.get(edge)!) {
      edge.cycle = cycles.length;
      cycle.push(edge);
    }
    if (cycle.length > 0) cycles.push(cycle);
  }
  return cycles;
}

/** Each segment as its ends with, in order between them, the points where others meet it. */
function splitAtContacts(segments: readonly Segment[], margin: number): ReadonlyVec2[][] | undefined {
  const search = indexBoxes(segments);
  const paths: ReadonlyVec2[][] = [];
  let pairs = 0;
  let splits = 0;
  for (const segment of segments) {
    const stops: { t: number; point: ReadonlyVec2 }[] = [];
    for (const i of search(segment, margin)) {
      pairs++;
      const touching = segments[i].filter((end) => distanceToSegment(segment, end) <= margin);
      for (const point of touching) stops.push({ t: nearestParameter(segment, point), point });
      const t = touching.length === 0 ? crossingParameter(segment, segments[i]) : undefined;
      if (t !== undefined) stops.push({ t, point: pointOnSegment(segment, t) });
    }
    const inner = stops.filter(({ t }) => t > 0 && t < 1).sort((a, b) => a.t - b.t);
    if (pairs > MAX_PAIRS || (splits += inner.length) > MAX_SPLITS) return undefined;
    paths.push([segment[0], ...inner.map(({ point }) => point), segment[1]]);
  }
  return paths;
}

/** Gives the same object for points that share or neighbour a cell of a grid of size `margin`. */
function vertexFinder(margin: number): (point: ReadonlyVec2) => ReadonlyVec2 {
  const columns = new Map<number, Map<number, ReadonlyVec2>>();
  return (point) => {
    const x = Math.round(point[0] / margin);
    const y = Math.round(point[1] / margin);
    for (const dx of [0, -1, 1]) {
      const column = columns.get(x + dx);
      const found = column && (column.get(y) ?? column.get(y - 1) ?? column.get(y + 1));
      if (found) return found;
    }
    columns.set(x, (columns.get(x) ?? new Map()).set(y, point));
    return point;
  };
}
