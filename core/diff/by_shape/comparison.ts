/** Compares two meshes that have no ids in common: which vertices are the same, and which faces are unchanged. */
import { NONE } from "../../mesh/element_table.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import { faceCountOf, firstCorner, loopsOf, trianglesOf } from "../../repair/face_list.ts";
import { matchVertices } from "./match_vertices.ts";
import { Places } from "./places.ts";
import { Topology } from "./topology.ts";

/** How a mesh is compared with a changed copy. */
export interface DiffOptions {
  /**
   * How far a coordinate may be off and still count as unchanged, beside its rounding to float32. The default allows for
   * six decimals.
   */
  tolerance?: number;
  /**
   * Whether the copy went through a format that holds only triangles, so that a polygon which is merely cut into
   * triangles is unchanged. By default, that is so if the copy has nothing but triangles.
   */
  triangulated?: boolean;
}

export class Comparison {
  readonly before: Topology;
  readonly after: Topology;
  readonly places: Places;
  readonly triangulated: boolean;
  /** For each vertex of the changed mesh, the old one, or NONE. */
  readonly toBefore: Int32Array;
  readonly toAfter: Int32Array;
  /** For each face of the changed mesh, the old face that it is or that it is a triangle of, or NONE if it is new. */
  readonly oldFaceOf: Int32Array;
  /** 1 for each old face that still has its corners, wherever they now are. */
  readonly isKept: Uint8Array;
  /** For each old corner of such a face, its half-edge in the changed mesh. */
  readonly cornerAfter: Int32Array;
  /** The last old face that each corner and each vertex of the changed mesh was found to belong to. */
  readonly #cornerOwners: Int32Array;
  readonly #vertexOwners: Int32Array;

  /** Both must be valid meshes. */
  constructor(old: Polygons, changed: Polygons, { tolerance, triangulated }: DiffOptions = {}) {
    const before = this.before = new Topology(old);
    const after = this.after = new Topology(changed);
    this.places = new Places(old.positions, tolerance);
    this.triangulated = triangulated ??
      (after.faceCount > 0 && changed.corners.length === 3 * after.faceCount);
    const asWritten = this.#asWritten();
    ({ toBefore: this.toBefore, toAfter: this.toAfter } = matchVertices(asWritten, after, this.places));
    this.toBefore.forEach((vertex, now) => {
      // A vertex goes with its last face, so one that has lost them all has to be made anew.
      if (vertex === NONE || !after.isIsolated(now) || before.isIsolated(vertex)) return;
      this.toBefore[now] = this.toAfter[vertex] = NONE;
    });

    this.oldFaceOf = new Int32Array(after.faceCount).fill(NONE);
    this.isKept = new Uint8Array(before.faceCount);
    this.cornerAfter = new Int32Array(old.corners.length);
    this.#cornerOwners = new Int32Array(changed.corners.length).fill(NONE);
    this.#vertexOwners = new Int32Array(after.vertexCount).fill(NONE);
    for (let face = 0; face < before.faceCount; face++) {
      for (const piece of this.#piecesOf(face)) {
        this.oldFaceOf[piece] = face;
        this.isKept[face] = 1;
      }
    }
  }

  /** Whether a vertex of the changed mesh is an old one in another place. */
  hasMoved(vertex: number): boolean {
    const old = this.toBefore[vertex];
    return old !== NONE && !this.places.isAt(old, this.after.position(vertex));
  }

  /** Whether a file had to cut an old face up. One that has no face with holes presumably cannot hold any. */
  #mayBeCut(face: number): boolean {
    const { faceStarts } = this.before.polygons;
    return this.triangulated ||
      faceStarts[face + 1] - faceStarts[face] > 1 && this.after.loopCount === this.after.faceCount;
  }

  /** The old mesh with its faces cut as our writers cut them, whose connectivity the changed mesh is likely to have. */
  #asWritten(): Topology {
    const { polygons, loopCount, faceCount, origin } = this.before;
    const cutsAll = this.triangulated && origin.length > 3 * faceCount;
    const cutsHoles = loopCount > faceCount && this.after.loopCount === this.after.faceCount;
    if (!cutsAll && !cutsHoles) return this.before;
    const corners: number[] = [];
    const loopStarts = [0];
    for (let face = 0; face < faceCountOf(polygons); face++) {
      const loops = loopsOf(polygons, face);
      for (const loop of this.#mayBeCut(face) ? trianglesOf(polygons, loops) : loops) {
        for (const corner of loop) corners.push(origin[corner]);
        loopStarts.push(corners.length);
      }
    }
    return new Topology({
      positions: polygons.positions,
      corners: Uint32Array.from(corners),
      loopStarts: Uint32Array.from(loopStarts),
      faceStarts: Uint32Array.from(loopStarts.keys()),
    });
  }

  /** The faces that fill an old face's loops exactly and have no other vertex, or none if it has changed. */
  #piecesOf(face: number): Iterable<number> {
    const { before, after, toAfter } = this;
    const start = firstCorner(before.polygons, face);
    const end = firstCorner(before.polygons, face + 1);
    for (let old = start; old < end; old++) {
      const corner = after.find(toAfter[before.origin[old]], toAfter[before.target(old)]);
      if (corner === NONE) return [];
      this.cornerAfter[old] = corner;
      this.#cornerOwners[corner] = this.#vertexOwners[after.origin[corner]] = face;
    }
    const pieces = new Set([after.faceOf[this.cornerAfter[start]]]);
    let unreached = end - start;
    for (const piece of pieces) {
      if (this.oldFaceOf[piece] !== NONE) return [];
      const last = firstCorner(after.polygons, piece + 1);
      for (let corner = firstCorner(after.polygons, piece); corner < last; corner++) {
        if (this.#cornerOwners[corner] === face) {
          unreached--;
          continue;
        }
        const twin = after.twin(corner);
        const isDiagonal = twin !== NONE && this.#cornerOwners[twin] !== face &&
          this.#vertexOwners[after.origin[corner]] === face;
        if (!isDiagonal || !this.#mayBeCut(face)) return [];
        pieces.add(after.faceOf[twin]);
      }
    }
    return unreached === 0 ? pieces : [];
  }
}
