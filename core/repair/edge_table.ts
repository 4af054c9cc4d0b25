import type { Polygons } from "../mesh/polygons.ts";
import { faceCountOf } from "./face_list.ts";

/**
 * Which half-edges lie on the same edge, however many there are. A half-edge has the number of the corner that
 * it leaves.
 */
export class EdgeTable {
  readonly polygons: Polygons;
  /** The next corner of the same loop. */
  readonly next: Uint32Array;
  readonly faceOf: Uint32Array;
  /** The next half-edge on the same edge, in a ring. */
  readonly around: Uint32Array;
  /** The id of a half-edge's edge, which is the lowest half-edge number on it. */
  readonly edgeOf: Uint32Array;
  /** The edges that a mesh cannot have: those with more than two half-edges, or two that run the same way. */
  readonly crowded: number[];

  constructor(polygons: Polygons) {
    const { corners, loopStarts, faceStarts } = polygons;
    this.polygons = polygons;
    const next = this.next = new Uint32Array(corners.length);
    const faceOf = this.faceOf = new Uint32Array(corners.length);
    for (let face = 0, faces = faceCountOf(polygons); face < faces; face++) {
      for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
        const start = loopStarts[loop], end = loopStarts[loop + 1];
        for (let corner = start; corner < end; corner++) {
          next[corner] = corner + 1 < end ? corner + 1 : start;
          faceOf[corner] = face;
        }
      }
    }
    this.around = new Uint32Array(corners.length);
    this.edgeOf = new Uint32Array(corners.length);
    this.crowded = [...this.#linkRings()].sort((a, b) => a - b);
  }

  /**
   * Chains half-edges by their lesser vertex, then matches each chain by the greater: linear at any valence.
   * Returns the crowded edges.
   */
  #linkRings(): Set<number> {
    const crowded = new Set<number>();
    const { next, around, edgeOf, polygons: { corners, positions } } = this;
    const end = corners.length, vertices = positions.length / 3;
    const chainOf = new Uint32Array(vertices).fill(end);
    for (let half = end - 1; half >= 0; half--) {
      const low = Math.min(corners[half], corners[next[half]]);
      around[half] = chainOf[low];
      chainOf[low] = half;
    }
    const seenFrom = new Int32Array(vertices).fill(-1);
    const edgeTo = new Uint32Array(vertices);
    for (let low = 0; low < vertices; low++) {
      for (let half = chainOf[low], following = 0; half < end; half = following) {
        following = around[half];
        const high = corners[half] + corners[next[half]] - low;
        if (seenFrom[high] !== low) {
          seenFrom[high] = low;
          edgeTo[high] = around[half] = half;
        } else {
          const edge = edgeTo[high];
          if (around[edge] !== edge || corners[edge] === corners[half]) crowded.add(edge);
          around[half] = around[edge];
          around[edge] = half;
        }
        edgeOf[half] = edgeTo[high];
      }
    }
    return crowded;
  }

  isBoundary(half: number): boolean {
    return this.around[half] === half;
  }

  isCrowded(half: number): boolean {
    const other = this.around[half], corners = this.polygons.corners;
    return other !== half && (this.around[other] !== half || corners[other] === corners[half]);
  }

  /** 1 if the half-edge runs the same way as the lowest-numbered one on its edge, otherwise -1. */
  directionOf(half: number): number {
    return this.polygons.corners[half] === this.polygons.corners[this.edgeOf[half]] ? 1 : -1;
  }

  halfEdgesOf(edge: number): number[] {
    const halves = [edge];
    for (let half = this.around[edge]; half !== edge; half = this.around[half]) halves.push(half);
    return halves;
  }
}
