/** Straight pieces in the plane, and an index that finds the edges of loops near a place. */
import Flatbush from "flatbush";
import { distanceBetween, type Outline, type ReadonlyVec2, turn } from "./outline.ts";
import { mix, type Vec2 } from "./vector.ts";

/** A straight piece from its first point to its second. */
export type Segment = readonly [ReadonlyVec2, ReadonlyVec2];

/** The edges of an outline, the closing one last. */
export function edgesOf(outline: Outline): Segment[] {
  return outline.map((point, i) => [point, outline[(i + 1) % outline.length]]);
}

export function pointOnSegment([a, b]: Segment, t: number): Vec2 {
  return [mix(a[0], b[0], t), mix(a[1], b[1], t)];
}

/** How far along a segment, from 0 to 1, it comes nearest to a point. */
export function nearestParameter([a, b]: Segment, point: ReadonlyVec2): number {
  const dx = b[0] - a[0], dy = b[1] - a[1];
  const t = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy);
  return t > 0 ? Math.min(t, 1) : 0;
}

export function distanceToSegment(segment: Segment, point: ReadonlyVec2): number {
  const t = nearestParameter(segment, point);
  if (t === 0 || t === 1) return distanceBetween(segment[t], point);
  return Math.abs(turn(segment[0], segment[1], point)) / distanceBetween(segment[0], segment[1]);
}

/** The least distance between two segments: 0 when they cross or touch. */
export function gapBetween(first: Segment, second: Segment): number {
  const straddles = ([a, b]: Segment, [c, d]: Segment): boolean =>
    Math.sign(turn(a, b, c)) * Math.sign(turn(a, b, d)) < 0;
  if (straddles(first, second) && straddles(second, first)) return 0;
  return Math.min(
    distanceToSegment(first, second[0]),
    distanceToSegment(first, second[1]),
    distanceToSegment(second, first[0]),
    distanceToSegment(second, first[1]),
  );
}

/** The indices of the indexed items whose box comes within `margin` of the box that `place` spans. */
export type BoxSearch = (place: Segment, margin: number) => number[];

/** Indexes the boxes that the segments span. */
export function indexBoxes(segments: readonly Segment[]): BoxSearch {
  if (segments.length === 0) return () => [];
  const index = new Flatbush(segments.length);
  for (const segment of segments) index.add(...boxOf(segment, 0));
  index.finish();
  return (place, margin) => index.search(...boxOf(place, margin));
}

function boxOf([a, b]: Segment, margin: number): [number, number, number, number] {
  return [
    Math.min(a[0], b[0]) - margin,
    Math.min(a[1], b[1]) - margin,
    Math.max(a[0], b[0]) + margin,
    Math.max(a[1], b[1]) + margin,
  ];
}
