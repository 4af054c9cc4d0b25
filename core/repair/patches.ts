import type { EdgeTable } from "./edge_table.ts";
import { faceCountOf } from "./face_list.ts";

/**
 * A union-find of faces. A patch is a set of faces joined across edges that have exactly two faces. Each face also
 * has a bit that says whether its winding is opposite to that of its parent in the union-find.
 */
export class WindingPatches {
  readonly #parent: Uint32Array;
  readonly #againstParent: Uint8Array;

  /** Starts with the faces joined across the edges on which their winding agrees. */
  constructor(edges: EdgeTable) {
    this.#parent = new Uint32Array(faceCountOf(edges.polygons)).map((_, face) => face);
    this.#againstParent = new Uint8Array(this.#parent.length);
    edges.around.forEach((other, half) => {
      if (half < other && !edges.isCrowded(half)) this.join(edges.faceOf[half], edges.faceOf[other], false);
    });
  }

  /** The id of a face's patch, which is the lowest face number in it. */
  of(face: number): number {
    const parent = this.#parent, against = this.#againstParent;
    let root = face, turns = 0;
    for (; parent[root] !== root; root = parent[root]) turns ^= against[root];
    while (face !== root) {
      const above = parent[face], step = against[face];
      parent[face] = root;
      against[face] = turns;
      turns ^= step;
      face = above;
    }
    return root;
  }

  /** Whether the face is wound against the first face of its patch. */
  isAgainst(face: number): boolean {
    this.of(face);
    return this.#againstParent[face] === 1;
  }

  /** Does nothing to faces that share a patch already, so a one-sided surface keeps its seam. */
  join(a: number, b: number, opposed: boolean): void {
    const first = this.of(a), second = this.of(b);
    if (first === second) return;
    const later = Math.max(first, second);
    this.#againstParent[later] = this.#againstParent[a] ^ this.#againstParent[b] ^ Number(opposed);
    this.#parent[later] = Math.min(first, second);
  }
}
