/** Where points, lines and other outlines lie with respect to a shape. */
import {
  bounds,
  distanceBetween,
  loopsOf,
  type Outline,
  perimeter,
  type ReadonlyVec2,
  type Shape,
  turn,
} from "./outline.ts";
import {
  distanceToSegment,
  edgesOf,
  gapBetween,
  indexBoxes,
  nearestParameter,
  pointOnSegment,
  type Segment,
} from "./segment.ts";
import type { Vec2 } from "./vector.ts";

/** A place on the boundary of a shape. */
export interface BoundaryPoint {
  /** Its coordinates. */
  point: Vec2;
  /** 0 on the outline, 1 on the first hole, and so on. */
  loop: number;
  /** The edge that it lies on, named by the corner that the edge starts at. */
  edge: number;
  /** How far along that edge, from 0 to 1. */
  t: number;
}

/** 1 for an edge that rises past a point on its right, -1 for one that falls past it there, and otherwise 0. */
export function windingStep(from: ReadonlyVec2, to: ReadonlyVec2, point: ReadonlyVec2): number {
  const rises = from[1] <= point[1];
  if (rises === to[1] <= point[1]) return 0;
  const direction = rises ? 1 : -1;
  return direction * turn(from, to, point) > 0 ? direction : 0;
}

/** How many times a loop runs counter-clockwise round a point. */
export function windingNumber(loop: Outline, point: ReadonlyVec2): number {
  let winding = 0;
  for (let i = 0, j = loop.length - 1; i < loop.length; j = i++) {
    winding += windingStep(loop[j], loop[i], point);
  }
  return winding;
}

function isInside(shape: Shape, point: ReadonlyVec2): boolean {
  return loopsOf(shape).every((loop, i) => (windingNumber(loop, point) === 0) === (i > 0));
}

/** The place on a shape's boundary, holes included, that is nearest to a point, and how far away it is. */
export function nearestPoint(shape: Shape, point: ReadonlyVec2): BoundaryPoint & { distance: number } {
  let nearest: (BoundaryPoint & { distance: number }) | undefined;
  loopsOf(shape).forEach((corners, loop) => {
    edgesOf(corners).forEach((segment, edge) => {
      const distance = distanceToSegment(segment, point);
      if (nearest !== undefined && !(distance < nearest.distance)) return;
      const t = nearestParameter(segment, point);
      nearest = { point: pointOnSegment(segment, t), loop, edge, t, distance };
    });
  });
  if (nearest === undefined) throw new RangeError("The outline has no corners.");
  return nearest;
}

/** The distance from a point to a shape's boundary: negative inside the shape, positive outside or in a hole. */
export function signedDistance(shape: Shape, point: ReadonlyVec2): number {
  const { distance } = nearestPoint(shape, point);
  return distance > 0 && isInside(shape, point) ? -distance : distance;
}

/**
 * Whether a point lies in a shape and in none of its holes. The boundary counts as inside, and so does anything
 * within `tolerance` of it. A negative tolerance asks for a point at least that far inside.
 */
export function contains(shape: Shape, point: ReadonlyVec2, tolerance: number = 0): boolean {
  return signedDistance(shape, point) <= tolerance;
}

/** Whether all of `inner` lies in `outer`, more than `clearance` away from its outline and its holes. */
export function encloses(outer: Shape, inner: Shape, clearance: number = 0): boolean {
  const outerLoops = loopsOf(outer), innerLoops = loopsOf(inner);
  if (innerLoops[0].length === 0 || !isInside(outer, innerLoops[0][0])) return false;
  const edges = outerLoops.flatMap(edgesOf);
  const search = indexBoxes(edges);
  const comesNear = (edge: Segment): boolean =>
    search(edge, clearance).some((other) => gapBetween(edge, edges[other]) <= clearance);
  if (innerLoops.flatMap(edgesOf).some(comesNear)) return false;
  return !outerLoops.some((loop) => loop.length > 0 && isInside(inner, loop[0]));
}

/**
 * Whether a shape is a proper face: every loop has three or more corners, no edge crosses, touches or comes within
 * `tolerance` of another except where the two join, and the holes lie in the outline and outside each other.
 */
export function isSimple(shape: Shape, tolerance: number = 0): boolean {
  const loops = loopsOf(shape);
  if (loops.some((loop) => loop.length < 3 || !loop.every(([x, y]) => Number.isFinite(x + y)))) return false;
  const edges = loops.flatMap(edgesOf);
  const next: number[] = [];
  for (const loop of loops) {
    const first = next.length;
    for (let i = 1; i <= loop.length; i++) next.push(first + i % loop.length);
  }
  const foldsBack = (edge: Segment, following: Segment): boolean =>
    distanceToSegment(edge, following[1]) <= tolerance || distanceToSegment(following, edge[0]) <= tolerance;
  const search = indexBoxes(edges);
  for (let i = 0; i < edges.length; i++) {
    if (foldsBack(edges[i], edges[next[i]])) return false;
    for (const j of search(edges[i], tolerance)) {
      if (j > i && next[i] !== j && next[j] !== i && gapBetween(edges[i], edges[j]) <= tolerance) {
        return false;
      }
    }
  }
  return holesAreInPlace(loops[0], loops.slice(1));
}

/** No loops cross here, so one corner of a hole speaks for all of it. */
function holesAreInPlace(outline: Outline, holes: Outline[]): boolean {
  const search = indexBoxes(holes.map(([first]) => [first, first]));
  return holes.every((hole, i) => {
    const { min, max } = bounds(hole);
    return windingNumber(outline, hole[0]) !== 0 &&
      search([min, max], 0).every((other) => other === i || windingNumber(hole, holes[other][0]) === 0);
  });
}

/**
 * The place that lies `length` along an outline from its first corner, with the unit direction of travel there.
 * Lengths wrap round, so a negative one goes backwards.
 */
export function pointAtLength(outline: Outline, length: number): BoundaryPoint & { direction: Vec2 } {
  const total = perimeter(outline);
  if (!(total > 0) || !Number.isFinite(length)) {
    throw new RangeError(
      "A point at a length needs a finite length and an outline that is more than a point.",
    );
  }
  const wrapped = length % total;
  let left = wrapped < 0 ? wrapped + total : wrapped;
  for (let edge = 0;; edge = (edge + 1) % outline.length) {
    const from = outline[edge], to = outline[(edge + 1) % outline.length];
    const size = distanceBetween(from, to);
    if (left < size) {
      const t = left / size;
      const direction: Vec2 = [(to[0] - from[0]) / size, (to[1] - from[1]) / size];
      return { point: pointOnSegment([from, to], t), loop: 0, edge, t, direction };
    }
    left -= size;
  }
}

/**
 * Where the endless line through `origin` crosses a shape's boundary, sorted by `along`: the multiple of
 * `direction` that leads there. A corner on the line counts as to its left, so the crossings come in pairs, and
 * each pair spans a stretch inside the shape.
 */
export function intersectLine(
  shape: Shape,
  origin: ReadonlyVec2,
  direction: ReadonlyVec2,
): (BoundaryPoint & { along: number })[] {
  const [dx, dy] = direction;
  const squared = dx * dx + dy * dy;
  if (!(squared > 0)) throw new RangeError("A line needs a direction that is not zero.");
  const sideOf = ([x, y]: ReadonlyVec2): number => dx * (y - origin[1]) - dy * (x - origin[0]);
  const crossings = loopsOf(shape).flatMap((corners, loop) =>
    edgesOf(corners).flatMap((segment, edge) => {
      const from = sideOf(segment[0]), to = sideOf(segment[1]);
      if (from < 0 === to < 0) return [];
      const t = Math.abs(from / (from - to));
      const point = pointOnSegment(segment, t);
      const along = ((point[0] - origin[0]) * dx + (point[1] - origin[1]) * dy) / squared;
      return [{ point, loop, edge, t, along }];
    })
  );
  return crossings.sort((a, b) => a.along - b.along);
}
