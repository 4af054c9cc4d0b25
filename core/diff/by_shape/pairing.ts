/** Pairs the vertices of two meshes, and spreads a pairing from one loop to its neighbours. */
import { NONE } from "../../mesh/element_table.ts";
import type { Topology } from "./topology.ts";

/** A half-edge of the changed mesh, and the one of the old mesh that it is taken to be. */
export type Seed = readonly [after: number, before: number];

/** Whether two loops, lined up at a seed, are alike enough to be the same loop. */
export type LoopTest = (seed: Seed) => boolean;

export class Pairing {
  /** For each vertex of the changed mesh, the old one, or NONE. */
  readonly toBefore: Int32Array;
  readonly toAfter: Int32Array;

  constructor(readonly before: Topology, readonly after: Topology) {
    this.toBefore = new Int32Array(after.vertexCount).fill(NONE);
    this.toAfter = new Int32Array(before.vertexCount).fill(NONE);
  }

  pair(after: number, before: number): void {
    this.toBefore[after] = before;
    this.toAfter[before] = after;
  }

  unpair(after: number): void {
    this.toAfter[this.toBefore[after]] = NONE;
    this.toBefore[after] = NONE;
  }

  /** The old half-edge between the partners of a half-edge's ends, or NONE. */
  halfEdgeBefore(corner: number): number {
    const { after, before, toBefore } = this;
    return before.find(toBefore[after.origin[corner]], toBefore[after.target(corner)]);
  }

  /** Whether two loops have the same length, and each two of their vertices are partners or are both single. */
  fits([start, old]: Seed, allowsSingle: boolean): boolean {
    const { after, before, toBefore, toAfter } = this;
    if (old === NONE || after.loopLength(after.loopOf[start]) !== before.loopLength(before.loopOf[old])) {
      return false;
    }
    let corner = start;
    do {
      const partner = toBefore[after.origin[corner]];
      const areSingle = allowsSingle && partner === NONE && toAfter[before.origin[old]] === NONE;
      if (partner !== before.origin[old] && !areSingle) return false;
      corner = after.next[corner];
      old = before.next[old];
    } while (corner !== start);
    return true;
  }

  /**
   * Pairs the loops at a seed, and then the other loops around each vertex that this has paired, and so on. Returns the
   * vertices that it paired. With a test, it passes over the loops that fail it or do not fit. Without one, it pairs
   * nothing unless all fit.
   */
  grow(seed: Seed, test?: LoopTest): number[] {
    const { after, before } = this;
    const paired = new Set<number>();
    const visited = new Set<number>();
    const queue = [seed];
    for (const next of queue) {
      const [start, oldStart] = next;
      if (start === NONE ? oldStart === NONE : visited.has(after.loopOf[start])) continue;
      if (start === NONE || !this.fits(next, true) || test?.(next) === false) {
        if (test) continue;
        paired.forEach((vertex) => this.unpair(vertex));
        return [];
      }
      visited.add(after.loopOf[start]);
      const halfEdges = this.lineUp(next);
      for (const [corner, old] of halfEdges) {
        if (this.toBefore[after.origin[corner]] !== NONE) continue;
        this.pair(after.origin[corner], before.origin[old]);
        paired.add(after.origin[corner]);
      }
      for (const [corner, old] of halfEdges) {
        if (paired.has(after.origin[corner]) || paired.has(after.target(corner))) {
          queue.push([after.twin(corner), before.twin(old)]);
        }
      }
    }
    return [...paired];
  }

  /** The half-edges of two loops of the same length, two by two. */
  lineUp([start, old]: Seed): Seed[] {
    const halfEdges: Seed[] = [];
    let corner = start;
    do {
      halfEdges.push([corner, old]);
      corner = this.after.next[corner];
      old = this.before.next[old];
    } while (corner !== start);
    return halfEdges;
  }
}
