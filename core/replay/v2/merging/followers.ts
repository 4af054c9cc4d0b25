/**
 * Moves vertices, and takes along what others have built on them.
 *
 * 1. A vertex that someone put into an edge moves by its share of what the edge's two ends do.
 * 2. The other attached vertices fall into structures, each found by a flood from face to face. The vertices that a
 *    structure shares a face with, but that are not part of it, are its supports.
 * 3. A structure whose supports are all moved is enclosed, and is moved in the same way.
 * 4. Any other follows its supports by weight.
 *
 * ```text
 *       +---+                 +---+              +---+
 *       |   |    move a, b    |   |    or only   |    \       the tower's supports are a and b
 *     --a---b--     =>      --a---b--    b =>  --a-----b-     and its top right corner follows b
 * ```
 */
import {
  add,
  distance,
  dot,
  lerp,
  type ReadonlyVec3,
  scale,
  subtract,
  type Vec3,
} from "../../../geometry/vector.ts";
import { NONE } from "../../../mesh/element_table.ts";
import { facesAt, neighborsOf, vertexLoops } from "../../../mesh/traversal.ts";
import type { EditContext } from "../../context.ts";
import { Fate } from "../../lineage.ts";
import { blend } from "../../regions/linear_fit.ts";
import { traceVertex } from "../../trace.ts";
import { MAX_FITTED_SUPPORTS, MAX_PARTIAL_FOLLOWERS } from "../limits.ts";
import { isUnseen } from "./unseen.ts";
import { spreadOf, weightsAmong } from "./weights.ts";

export interface Move {
  /** The new position of each vertex that the edit itself moves. */
  targets: ReadonlyMap<number, ReadonlyVec3>;
  /** The map of space that gives those positions, if there is one. */
  map?: (point: ReadonlyVec3) => Vec3;
  /** The vertices that may be taken along, and the first step that can have made one. By default the unseen ones. */
  attached?: { has(vertex: number): boolean; since: number };
}

/** A split of the edge from `a` to `b`. */
interface Split {
  a: number;
  b: number;
  t: number;
}

const NO_SHIFT: ReadonlyVec3 = [0, 0, 0];

/** Makes the move, and returns how many vertices it took in all. */
export function moveWithFollowers(edit: EditContext, move: Move): number {
  const followers = move.attached || !edit.sawAll() ? followersOf(edit, move) : new Map<number, Vec3>();
  for (const moves of [move.targets, followers]) {
    for (const [vertex, position] of moves) edit.kernel.moveVertex(vertex, position);
  }
  return move.targets.size + followers.size;
}

/** Where the vertices go that a move takes along. It changes nothing. */
export function followersOf(edit: EditContext, move: Move): Map<number, Vec3> {
  return new Followers(edit, move).find();
}

class Followers {
  readonly #edit: EditContext;
  readonly #move: Move;
  readonly #attached: NonNullable<Move["attached"]>;
  readonly #found = new Map<number, Vec3>();
  /** The followers that go by the move's own map. */
  readonly #enclosed = new Set<number>();
  /** The attached vertices that lie on the edges between supports. */
  readonly #onEdges = new Set<number>();
  readonly #searchedForSplits = new Set<number>();
  readonly #flooded = new Set<number>();
  /** The moving vertices, in the order found. Floods start beside them. */
  readonly #moving: number[];

  constructor(edit: EditContext, move: Move) {
    this.#edit = edit;
    this.#move = move;
    this.#moving = [...move.targets.keys()];
    this.#attached = move.attached ??
      { has: (vertex) => isUnseen(edit, edit.kernel.vertices, vertex), since: edit.header.base };
  }

  find(): Map<number, Vec3> {
    const { kernel } = this.#edit;
    /** The age of the oldest vertex from which each face has been searched. */
    const searched = new Map<number, number>();
    for (const vertex of this.#move.targets.keys()) this.#findSplits(vertex, true);
    for (const vertex of this.#moving) {
      for (const face of facesAt(kernel, vertex)) {
        if (searched.has(face) && searched.get(face)! <= this.#madeAt(vertex)) continue;
        searched.set(face, this.#madeAt(vertex));
        for (const corner of this.#cornersOf(face)) {
          if (!this.#isLoose(corner) || this.#flooded.has(corner)) continue;
          // An older vertex was not built on this one. It is what this one was built on, as when extrusions stack.
          if (this.#madeAt(corner) >= this.#madeAt(vertex)) this.#carry(...this.#flood(corner));
        }
      }
    }
    return this.#found;
  }

  /** Whether a vertex is attached, and lies on no edge between supports. */
  #isLoose(vertex: number): boolean {
    return !this.#move.targets.has(vertex) && !this.#onEdges.has(vertex) && this.#attached.has(vertex);
  }

  #madeAt(vertex: number): number {
    return this.#edit.state.timeline.stepOf(this.#edit.kernel.vertices.id(vertex));
  }

  #movesWhole(vertex: number): boolean {
    return this.#move.targets.has(vertex) || this.#enclosed.has(vertex);
  }

  #shiftOf(vertex: number): ReadonlyVec3 {
    const position = this.#move.targets.get(vertex) ?? this.#found.get(vertex);
    return position ? subtract(position, this.#edit.kernel.position(vertex)) : NO_SHIFT;
  }

  /** The corners of a face, once the splits of the edges at its supports are known. */
  #cornersOf(face: number): number[] {
    const corners = vertexLoops(this.#edit.kernel, face).flat();
    this.#edit.spend(corners.length);
    for (const corner of corners) if (!this.#isLoose(corner)) this.#findSplits(corner, false);
    return corners;
  }

  /**
   * Moves the vertices on the edges at a support, then those between these and so on. With `beyond`, it also notes those
   * on the edges at the far ends, where the floods must stop.
   */
  #findSplits(start: number, beyond: boolean): void {
    const { state, kernel } = this.#edit;
    const { lineage } = state;
    const farEnds: number[] = [];
    const open = [start];
    for (const vertex of open) {
      if (this.#searchedForSplits.has(vertex)) continue;
      this.#searchedForSplits.add(vertex);
      const records: number[] = [];
      let record = lineage.latestAt(vertex);
      for (; record !== NONE && lineage.step(record) >= this.#attached.since; kernel.work++) {
        if (lineage.kind(record) === Fate.edgeSplit) records.push(record);
        record = lineage.earlierAt(vertex, record);
      }
      for (const { vertices, value: t } of records.reverse().map((split) => lineage.read(split))) {
        const [a, b, m] = vertices.map((end) => traceVertex(state, end));
        if (a === NONE || b === NONE || m === NONE || this.#isLoose(a) || this.#isLoose(b)) continue;
        if (!this.#isLoose(m) || this.#flooded.has(m)) continue;
        this.#moveOnEdge(m, { a, b, t });
        open.push(m);
        farEnds.push(a, b);
      }
    }
    if (beyond) { for (const vertex of farEnds) this.#findSplits(vertex, false); }
  }

  #moveOnEdge(vertex: number, { a, b, t }: Split): void {
    this.#onEdges.add(vertex);
    if (this.#movesWhole(a) && this.#movesWhole(b) && this.#move.map) this.#enclose(vertex);
    else {
      const [atA, atB] = [a, b].map((end) => this.#wasPutBeside(vertex, end) ? this.#shiftOf(end) : NO_SHIFT);
      this.#shift(vertex, lerp(atA, atB, t));
    }
    if (this.#found.has(vertex)) this.#moving.push(vertex);
  }

  /**
   * Whether the author of a split had seen one end of the edge that it came to lie on. Where two people split one edge at
   * once, each vertex stays on the line that its own author saw. The later split then records the earlier vertex as lying
   * on one of the two edges that its author expected.
   */
  #wasPutBeside(vertex: number, end: number): boolean {
    const { lineage } = this.#edit.state;
    const step = this.#madeAt(vertex);
    if (this.#madeAt(end) > step) return false;
    for (let record = lineage.latestAt(vertex); record !== NONE; record = lineage.earlierAt(vertex, record)) {
      this.#edit.kernel.work++;
      if (
        lineage.step(record) === step && lineage.kind(record) === Fate.edgeSplit &&
        lineage.vertex(record, 2) === end
      ) return false;
    }
    return true;
  }

  #enclose(vertex: number): void {
    this.#enclosed.add(vertex);
    this.#found.set(vertex, this.#move.map!(this.#edit.kernel.position(vertex)));
  }

  /** A lock stops a vertex that only follows, and does not stop the edit. */
  #shift(vertex: number, step: ReadonlyVec3): void {
    const { kernel } = this.#edit;
    if (step.every((part) => part === 0)) return;
    if (kernel.styles.anyLocked && facesAt(kernel, vertex).some((face) => kernel.isLocked(face))) return;
    this.#found.set(vertex, add(kernel.position(vertex), step));
  }

  /** The structure that holds a vertex, and its supports. */
  #flood(seed: number): [structure: Set<number>, supports: number[]] {
    const structure = new Set([seed]);
    const supports = new Set<number>();
    const faces = new Set<number>();
    let enclosed = true;
    this.#flooded.add(seed);
    for (const vertex of structure) {
      if (!enclosed && structure.size > MAX_PARTIAL_FOLLOWERS) break;
      for (const face of facesAt(this.#edit.kernel, vertex)) {
        if (faces.has(face)) continue;
        faces.add(face);
        for (const corner of this.#cornersOf(face)) {
          if (!this.#isLoose(corner)) {
            supports.add(corner);
            enclosed &&= this.#movesWhole(corner);
          } else if (!this.#flooded.has(corner)) {
            this.#flooded.add(corner);
            structure.add(corner);
          }
        }
      }
    }
    return [structure, [...supports]];
  }

  #carry(structure: ReadonlySet<number>, supports: readonly number[]): void {
    const { kernel } = this.#edit;
    if (supports.length === 0) return;
    if (this.#move.map && supports.every((support) => this.#movesWhole(support))) {
      return structure.forEach((vertex) => this.#enclose(vertex));
    }
    const places = supports.map((support) => kernel.position(support));
    const supportSteps = supports.map((support) => this.#shiftOf(support));
    const { axes } = spreadOf(places);
    const fitted = (vertex: number): Vec3 | undefined => {
      if (supports.length > MAX_FITTED_SUPPORTS) return undefined;
      this.#edit.spend(supports.length);
      const weights = weightsAmong(places, axes, kernel.position(vertex));
      return weights && blend<Vec3>(supportSteps, weights);
    };

    // Outward from the supports, a ring at a time. Where the fit is no good, a vertex follows the ring before.
    const steps = new Map(supports.map((support, i) => [support, supportSteps[i]]));
    for (let ring = supports; ring.length > 0;) {
      ring = [...new Set(ring.flatMap((vertex) => neighborsOf(kernel, vertex)))]
        .filter((vertex) => structure.has(vertex) && !steps.has(vertex));
      const ringSteps = ring.map((vertex) => fitted(vertex) ?? this.#shiftOfNeighbors(vertex, steps));
      ring.forEach((vertex, i) => steps.set(vertex, ringSteps[i]));
    }
    for (const vertex of structure) {
      // No edge leads to the rim of a hole. It keeps its size and its place, and only stays in the plane of its face.
      const step = steps.get(vertex) ??
        axes.slice(0, 2).reduce(
          (rest, axis) => subtract(rest, scale(axis, dot(rest, axis))),
          fitted(vertex) ?? NO_SHIFT,
        );
      this.#shift(vertex, step);
    }
  }

  /** The mean step of those neighbours that have one, with the nearer counting more. */
  #shiftOfNeighbors(vertex: number, steps: ReadonlyMap<number, ReadonlyVec3>): ReadonlyVec3 {
    const { kernel } = this.#edit;
    const known = neighborsOf(kernel, vertex).filter((neighbor) => steps.has(neighbor));
    const pulls = known.map((neighbor) => 1 / distance(kernel.position(neighbor), kernel.position(vertex)));
    const total = pulls.reduce((sum, pull) => sum + pull);
    if (!(total > 0 && total < Infinity)) return steps.get(known[Math.max(pulls.indexOf(Infinity), 0)])!;
    return blend<Vec3>(known.map((neighbor) => steps.get(neighbor)), pulls.map((pull) => pull / total))!;
  }
}
