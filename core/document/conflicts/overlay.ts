/**
 * Relates an author's version of the mesh ("mine") to the present one. Both name elements by the same ids, but each has
 * its own slots.
 */
import { distance, dot, type ReadonlyVec3, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Kernel } from "../../mesh/kernel.ts";
import { neighborsOf } from "../../mesh/traversal.ts";
import { Fate } from "../../replay/lineage.ts";
import type { ReplayState } from "../../replay/state.ts";
import { chainOf, traceEdge, traceFaces, traceVertex } from "../../replay/trace.ts";
import { bulkMotion, commonMotion, type Displacement, type Motion } from "../../replay/v2/merging/motion.ts";
import type { LostWork } from "./lost_work.ts";

/** Finding a motion takes time in the fourth power of this. */
const MAX_VOTERS = 16;
/** How far a vertex may lie off an edge and count as on it, relative to the edge's length. */
const ON_EDGE = 1e-6;

function evenSample<T>(items: readonly T[]): T[] {
  const count = Math.min(items.length, MAX_VOTERS);
  return Array.from({ length: count }, (_, i) => items[Math.floor(i * items.length / count)]);
}

export class Overlay {
  readonly work: LostWork;
  readonly state: ReplayState;
  readonly mine: Kernel;
  readonly present: Kernel;
  readonly #followsAliases: boolean;
  /** My vertices that are in the present mesh under another id, by their slots there. */
  readonly #aliased = new Map<number, number>();

  constructor(work: LostWork, state: ReplayState, followsAliases: boolean) {
    this.work = work;
    this.state = state;
    this.mine = work.state.kernel;
    this.present = state.kernel;
    this.#followsAliases = followsAliases;
  }

  /** The present slot of my vertex, live or not. */
  presentVertex(vertex: number): number {
    const { vertices } = this.present;
    const slot = vertices.slotOf(this.mine.vertices.id(vertex));
    const fate = vertices.isLive(slot) || !this.#followsAliases ? NONE : vertices.fate(slot);
    if (fate === NONE || this.state.lineage.kind(fate) !== Fate.vertexAlias) return slot;
    const heir = traceVertex(this.state, slot);
    if (heir === NONE || (this.myVertex(heir) !== NONE && this.myVertex(heir) !== vertex)) return slot;
    this.#aliased.set(heir, vertex);
    return heir;
  }

  isPresent(vertex: number): boolean {
    return this.present.vertices.isLive(this.presentVertex(vertex));
  }

  /** My live vertex that a present slot stands for, or NONE. */
  myVertex(slot: number): number {
    const vertex = this.#aliased.get(slot) ?? this.mine.vertices.find(this.present.vertices.id(slot));
    return this.mine.vertices.isLive(vertex) ? vertex : NONE;
  }

  /** The present slot of my face, live or not. */
  presentFace(face: number): number {
    return this.present.faces.slotOf(this.mine.faces.id(face));
  }

  /** The present faces that my face has become, as far as lineage tells. */
  successorsOf(face: number): number[] {
    return traceFaces(this.state, [this.presentFace(face)]).faces;
  }

  /** The vertices that others have since put on my edge, in order; none if the edge is whole, or is gone. */
  splitsOn(from: number, to: number): number[] {
    const [a, b] = [from, to].map((vertex) => this.presentVertex(vertex));
    if (!this.isPresent(from) || !this.isPresent(to) || this.present.findEdge(a, b) !== NONE) return [];
    const chain = chainOf(this.state, traceEdge(this.state, a, b))?.map(({ vertex }) => vertex);
    const inner = chain?.[0] === a && chain.at(-1) === b ? chain.slice(1, -1) : this.#straightPath(a, b);
    return inner.every((vertex) => this.myVertex(vertex) === NONE) ? inner : [];
  }

  /** Finds splits by position, for when their lineage has been pruned. */
  #straightPath(a: number, b: number): number[] {
    const { present } = this;
    const end = present.position(b);
    const slack = ON_EDGE * distance(present.position(a), end);
    const path = [a];
    while (present.findEdge(path.at(-1)!, b) === NONE) {
      const here = present.position(path.at(-1)!);
      const next = neighborsOf(present, path.at(-1)!).find((vertex) => {
        const there = present.position(vertex);
        return distance(here, there) + distance(there, end) - distance(here, end) <= slack &&
          dot(subtract(there, here), subtract(end, there)) > 0;
      });
      if (next === undefined) return [];
      path.push(next);
    }
    return path.slice(1);
  }

  /** Whether a skipped edit made or moved my vertex. */
  isLost(vertex: number): boolean {
    return this.work.vertices.get(vertex)?.isSkipped === true;
  }

  /**
   * How the part has moved since my version, around some of my vertices. The nearest vertices that both versions have
   * decide, if they agree. Otherwise the rings further out vote too.
   */
  motionAround(vertices: Iterable<number>): Motion {
    const met = new Set(vertices);
    const voters: Displacement[] = [];
    for (let ring = [...met]; ring.length > 0;) {
      for (const vertex of ring.filter((vertex) => this.isPresent(vertex) && !this.isLost(vertex))) {
        voters.push({
          before: this.mine.position(vertex),
          now: this.present.position(this.presentVertex(vertex)),
        });
      }
      if (voters.length >= 3) {
        const { motion, share } = commonMotion(evenSample(voters));
        if (share > 0.5) return motion;
        if (voters.length > 4 * MAX_VOTERS) break;
      }
      ring = ring.flatMap((vertex) => neighborsOf(this.mine, vertex))
        .filter((vertex) => !met.has(vertex) && met.add(vertex));
    }
    return bulkMotion(evenSample(voters));
  }

  /** Where my vertex belongs now. One that I did not move stays wherever others have put it. */
  positionOf(vertex: number, carry: (point: ReadonlyVec3) => Vec3): Vec3 {
    return this.isPresent(vertex) && !this.isLost(vertex)
      ? this.present.position(this.presentVertex(vertex))
      : carry(this.mine.position(vertex));
  }
}
