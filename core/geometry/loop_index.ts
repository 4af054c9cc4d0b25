/** Where points and lines lie against loops that may have many thousands of edges. */
import { type Outline, type ReadonlyVec2, turn } from "./outline.ts";
import { windingStep } from "./outline_queries.ts";
import {
  type BoxSearch,
  distanceToSegment,
  edgesOf,
  indexBoxes,
  nearestParameter,
  pointOnSegment,
  type Segment,
} from "./segment.ts";

export type Side = "inside" | "outside" | "on";

/** How far along `segment`, from 0 to 1, `other` crosses it; `undefined` if they miss or merely touch. */
export function crossingParameter(segment: Segment, other: Segment): number | undefined {
  const before = turn(other[0], other[1], segment[0]);
  const after = turn(other[0], other[1], segment[1]);
  const straddles = turn(segment[0], segment[1], other[0]) * turn(segment[0], segment[1], other[1]) < 0;
  return straddles && before * after < 0 ? before / (before - after) : undefined;
}

/** The area that loops enclose by the even-odd rule. A point within `margin` of an edge is on it. */
export class LoopIndex {
  readonly #edges: Segment[];
  readonly #search: BoxSearch;
  readonly #margin: number;

  constructor(loops: readonly Outline[], margin: number) {
    this.#edges = loops.flatMap(edgesOf);
    this.#search = indexBoxes(this.#edges);
    this.#margin = margin;
  }

  /** Whether no edge comes near the box that `place` spans, so that all of the box is on one side. */
  isClearOf(place: Segment): boolean {
    return this.#search(place, this.#margin).length === 0;
  }

  sideOf(point: ReadonlyVec2): Side {
    let isInside = false;
    for (const i of this.#search([point, [Infinity, point[1]]], this.#margin)) {
      const edge = this.#edges[i];
      if (distanceToSegment(edge, point) <= this.#margin) return "on";
      if (windingStep(edge[0], edge[1], point) !== 0) isInside = !isInside;
    }
    return isInside ? "inside" : "outside";
  }

  /** Splits the edges of a line wherever they meet the loops, and tells the side of each piece. */
  *split(edges: Iterable<Segment>): Iterable<{ piece: Segment; side: Side }> {
    /** Known for as long as the line stays clear of the loops. */
    let clearSide: Side | undefined;
    for (const edge of edges) {
      const near = this.#search(edge, this.#margin).map((i) => this.#edges[i]);
      if (near.length === 0) {
        yield { piece: edge, side: clearSide ??= this.sideOf(edge[0]) };
        continue;
      }
      clearSide = undefined;
      const stops = near.flatMap((other) => [
        crossingParameter(edge, other) ?? 0,
        distanceToSegment(edge, other[0]) <= this.#margin ? nearestParameter(edge, other[0]) : 0,
      ]).filter((t) => t > 0 && t < 1);
      let from = edge[0];
      for (const t of new Set([...stops.sort((a, b) => a - b), 1])) {
        const piece: Segment = [from, t === 1 ? edge[1] : pointOnSegment(edge, t)];
        yield { piece, side: this.sideOf(pointOnSegment(piece, 0.5)) };
        from = piece[1];
      }
    }
  }
}

/** The edges of a line that does not return to its start. */
export function openEdgesOf(points: Outline): Segment[] {
  return edgesOf(points).slice(0, -1);
}
