import type { Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import { faceCountOf, firstCorner, positionOf } from "../../repair/face_list.ts";

/** The connectivity of polygons that form a valid mesh. A corner also stands for the half-edge that leaves it. */
export class Topology {
  readonly polygons: Polygons;
  readonly vertexCount: number;
  readonly faceCount: number;
  readonly loopCount: number;
  /** The vertex of each corner. */
  readonly origin: Uint32Array;
  readonly next: Int32Array;
  readonly loopOf: Int32Array;
  readonly faceOf: Int32Array;
  readonly #previous: Int32Array;
  /** The corners sorted by vertex, and where those of each vertex start. */
  readonly #byVertex: Int32Array;
  readonly #starts: Int32Array;

  constructor(polygons: Polygons) {
    const { corners, loopStarts, faceStarts, positions } = polygons;
    this.polygons = polygons;
    this.vertexCount = positions.length / 3;
    this.faceCount = faceCountOf(polygons);
    this.loopCount = loopStarts.length - 1;
    this.origin = corners;
    this.next = new Int32Array(corners.length);
    this.#previous = new Int32Array(corners.length);
    this.loopOf = new Int32Array(corners.length);
    this.faceOf = new Int32Array(corners.length);
    for (let face = 0; face < this.faceCount; face++) {
      for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
        const end = loopStarts[loop + 1];
        for (let corner = loopStarts[loop], previous = end - 1; corner < end; previous = corner++) {
          this.next[previous] = corner;
          this.#previous[corner] = previous;
          this.loopOf[corner] = loop;
          this.faceOf[corner] = face;
        }
      }
    }
    const starts = new Int32Array(this.vertexCount + 1);
    for (let corner = 0; corner < corners.length; corner++) starts[corners[corner]]++;
    for (let vertex = 1; vertex < starts.length; vertex++) starts[vertex] += starts[vertex - 1];
    this.#byVertex = new Int32Array(corners.length);
    for (let corner = corners.length - 1; corner >= 0; corner--) {
      this.#byVertex[--starts[corners[corner]]] = corner;
    }
    this.#starts = starts;
  }

  position(vertex: number): Vec3 {
    return positionOf(this.polygons, vertex);
  }

  target(corner: number): number {
    return this.origin[this.next[corner]];
  }

  cornersAt(vertex: number): Int32Array {
    return this.#byVertex.subarray(this.#starts[vertex], this.#starts[vertex + 1]);
  }

  isIsolated(vertex: number): boolean {
    return this.#starts[vertex] === this.#starts[vertex + 1];
  }

  /** The corners of a face's outline, and then of its holes. */
  cornersOf(face: number): number[] {
    const corners: number[] = [];
    const end = firstCorner(this.polygons, face + 1);
    for (let corner = firstCorner(this.polygons, face); corner < end; corner++) corners.push(corner);
    return corners;
  }

  verticesOf(face: number): number[] {
    return this.cornersOf(face).map((corner) => this.origin[corner]);
  }

  loopLength(loop: number): number {
    return this.polygons.loopStarts[loop + 1] - this.polygons.loopStarts[loop];
  }

  /** The half-edge from one vertex to another, or NONE. Either vertex may be NONE. */
  find(from: number, to: number): number {
    if (from === NONE || to === NONE) return NONE;
    const starts = this.#starts;
    // The end with fewer corners is searched, so that the middle of a large fan costs nothing.
    const forward = starts[from + 1] - starts[from] <= starts[to + 1] - starts[to];
    const searched = forward ? from : to;
    for (let i = starts[searched]; i < starts[searched + 1]; i++) {
      const corner = forward ? this.#byVertex[i] : this.#previous[this.#byVertex[i]];
      if (this.origin[corner] === from && this.target(corner) === to) return corner;
    }
    return NONE;
  }

  twin(corner: number): number {
    return this.find(this.target(corner), this.origin[corner]);
  }
}
