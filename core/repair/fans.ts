/**
 * Separates surfaces that meet at a non-manifold edge or vertex. A fan is a run of faces around one vertex, each
 * joined to the next by an edge. It is closed if it goes all the way round.
 *
 * 1. Choose a twin for each half-edge (`pairing.ts`).
 * 2. Group the corners at each vertex into fans, by following twins.
 * 3. Swap twins where two pairs of half-edges would still share both of their fans.
 * 4. Give a fan its own copy of the vertex where a valid mesh needs that.
 */
import type { Polygons } from "../mesh/polygons.ts";
import type { EdgeTable } from "./edge_table.ts";
import { withVertices } from "./face_list.ts";
import { GrowableArray } from "../mesh/growable_array.ts";
import { pairHalfEdges } from "./pairing.ts";
import type { Findings } from "./report.ts";

/** The corners around each vertex, grouped into fans: runs of faces joined by twins. */
class Fans {
  /** The fan of each corner. */
  readonly of: Int32Array;
  count = 0;
  /** Whether any vertex has more than one fan. */
  shareVertices = false;
  readonly #hasFan: Uint8Array;
  readonly #edges: EdgeTable;
  readonly #twins: Int32Array;

  constructor(edges: EdgeTable, twins: Int32Array) {
    this.#edges = edges;
    this.#twins = twins;
    this.#hasFan = new Uint8Array(edges.polygons.positions.length / 3);
    this.of = new Int32Array(twins.length).fill(-1);
    for (let half = 0; half < twins.length; half++) if (twins[half] < 0) this.#label(edges.next[half]);
    for (let corner = 0; corner < twins.length; corner++) if (this.of[corner] < 0) this.#label(corner);
  }

  /** The corner across the half-edge that leaves this one, or -1. */
  #after(corner: number): number {
    return corner < 0 || this.#twins[corner] < 0 ? -1 : this.#edges.next[this.#twins[corner]];
  }

  #label(start: number): void {
    const vertex = this.#edges.polygons.corners[start];
    if (this.#hasFan[vertex]) this.shareVertices = true;
    this.#hasFan[vertex] = 1;
    let corner = start;
    do {
      this.of[corner] = this.count;
      corner = this.#after(corner);
    } while (corner >= 0 && corner !== start);
    this.count++;
  }

  /** Labels the smaller closed fan among the two that one fan has just become. */
  #relabel(left: number, right: number): void {
    for (let a = this.#after(left), b = this.#after(right); a >= 0 || b >= 0;) {
      if (a === left) return this.#label(left);
      if (b === right) return this.#label(right);
      a = this.#after(a);
      b = this.#after(b);
    }
  }

  /**
   * Where a surface is pinched along an edge, the edge's pairs run between the same two fans, and would still
   * be one edge after each fan has its own vertex. Swapping their twins cuts both fans in two, and opens nothing.
   */
  unpinch(edge: number): void {
    const { next } = this.#edges, twins = this.#twins;
    const halves = this.#edges.halfEdgesOf(edge);
    const direction = this.#edges.directionOf(halves.find((half) => twins[half] < 0) ?? edge);
    const forward = halves.filter((half) => this.#edges.directionOf(half) === direction);
    const endsOf = (half: number): number => this.of[half] * 2 ** 26 + this.of[next[half]];
    for (let swapped = true; swapped;) {
      swapped = false;
      const byEnds = new Map<number, number>();
      for (const half of forward) {
        const other = byEnds.get(endsOf(half));
        if (other !== undefined && endsOf(other) === endsOf(half)) {
          [twins[half], twins[other]] = [twins[other], twins[half]];
          for (const moved of [half, other]) if (twins[moved] >= 0) twins[twins[moved]] = moved;
          this.#relabel(half, other);
          this.#relabel(next[half], next[other]);
          swapped = true;
        }
        byEnds.set(endsOf(half), half);
      }
    }
  }
}

/**
 * Gives each fan its own copy of its vertex where a mesh needs that: a closed fan, and a fan on an edge with
 * too many faces. Other open fans go on touching, unless `separateAll` is set.
 */
export function separateFans(edges: EdgeTable, separateAll: boolean, findings: Findings): Polygons {
  const { polygons, polygons: { corners } } = edges;
  const twins = pairHalfEdges(edges);
  const fans = new Fans(edges, twins);
  if (edges.crowded.length === 0 && !fans.shareVertices) return polygons;
  for (const edge of edges.crowded) {
    fans.unpinch(edge);
    findings.note("nonManifoldEdges", polygons, corners[edge]);
  }
  const mayTouch = new Uint8Array(fans.count);
  for (let half = 0; half < twins.length; half++) if (twins[half] < 0) mayTouch[fans.of[half]] = 1;
  for (const edge of edges.crowded) {
    for (const half of edges.halfEdgesOf(edge)) {
      mayTouch[fans.of[half]] = mayTouch[fans.of[edges.next[half]]] = 0;
    }
  }

  const vertices = polygons.positions.length / 3;
  const vertexOfFan = new Int32Array(fans.count).fill(-1);
  const sharedCopy = new Int32Array(vertices).fill(-1);
  const taken = new Uint8Array(vertices);
  const copies = new GrowableArray(new Uint32Array(256));
  for (let corner = 0; corner < corners.length; corner++) {
    const fan = fans.of[corner], vertex = corners[corner];
    if (vertexOfFan[fan] >= 0) continue;
    const couldShare = mayTouch[fan] === 1 && sharedCopy[vertex] >= 0;
    if (couldShare && !separateAll) vertexOfFan[fan] = sharedCopy[vertex];
    else if (!taken[vertex]) vertexOfFan[fan] = vertex;
    else {
      vertexOfFan[fan] = vertices + copies.length;
      copies.push(vertex);
      if (!couldShare) findings.note("duplicatedVertices", polygons, vertex);
    }
    taken[vertex] = 1;
    if (mayTouch[fan]) sharedCopy[vertex] = vertexOfFan[fan];
  }
  if (copies.length === 0) return polygons;
  const sources = new Uint32Array(vertices + copies.length).map((_, vertex) => vertex);
  sources.set(copies.toArray(), vertices);
  return withVertices(polygons, sources, corners.map((_, corner) => vertexOfFan[fans.of[corner]]));
}
