import { isKnown } from "../../replay/fates.ts";
import type { ReplayState } from "../../replay/state.ts";
import { type EdgePiece, heirOf, lastHeir, traceEdge } from "../../replay/trace.ts";
import { add, subtract, type Vec3 } from "../../geometry/vector.ts";
import { type ElementTable, NONE } from "../../mesh/element_table.ts";
import { vertexLoops } from "../../mesh/traversal.ts";
import type { StoredVertex } from "../stored_target.ts";
import { meanOf } from "../triangles.ts";
import { type WatchKey, watchKey } from "../watch_list.ts";

/** Lineage has no cycles unless an edit was crafted to reuse ids. A walk gives up after this many steps. */
export const MAX_FOLLOW_STEPS = 100_000;

/** Reads lineage for one stored target. It notes the elements that it looked at, and whether parts were lost. */
export class LineageReader {
  readonly state: ReplayState;
  /** The elements that the result depends on. They may repeat. */
  readonly watched: WatchKey[];
  /** Whether any record of lineage was followed. */
  followed = false;
  /** Whether the result depends on which edges and faces there are at the watched vertices. */
  readsFans = false;
  /** The last step that removed a part, or NONE. */
  removedAt: number = NONE;
  /** Whether a part is absent without a record: it went with a replaced mesh, went long ago, or never came. */
  vanished = false;

  constructor(state: ReplayState, watched: WatchKey[]) {
    this.state = state;
    this.watched = watched;
  }

  /** The slot of an id, or NONE if nothing is known of it: whether such an id has a slot differs between peers. */
  find(table: ElementTable, id: string): number {
    const slot = table.findName(id);
    this.watched.push(slot === NONE ? id : watchKey(table, slot));
    return slot !== NONE && isKnown(this.state, table, slot) ? slot : NONE;
  }

  watch(table: ElementTable, slot: number): void {
    this.watched.push(watchKey(table, slot));
  }

  watchCorners(face: number): void {
    const { kernel } = this.state;
    for (const loop of vertexLoops(kernel, face)) {
      for (const vertex of loop) this.watch(kernel.vertices, vertex);
    }
  }

  /** Notes that a part of the target was removed at a step or, given NONE, is absent without a record. */
  noteLoss(step: number): void {
    if (step === NONE) this.vanished = true;
    else this.removedAt = Math.max(this.removedAt, step);
  }

  /** The last heir of a vertex: itself if it is live, and an absent one or NONE if nothing is left of it. */
  heir(vertex: number): number {
    const { state } = this, { vertices } = state.kernel;
    if (vertex === NONE) return NONE;
    for (
      let at = vertex, steps = 0;
      at !== NONE && steps < MAX_FOLLOW_STEPS;
      at = heirOf(state, at), steps++
    ) {
      this.watch(vertices, at);
    }
    return lastHeir(state, vertex);
  }

  /** What the edge between two slots has become. */
  edge(a: number, b: number): EdgePiece[] {
    if (a === NONE || b === NONE) {
      this.followed = this.readsFans = true;
      return [{ fate: "lost", from: a, to: b, start: 0, end: 1, cut: NONE, record: NONE }];
    }
    const { kernel } = this.state, pieces = traceEdge(this.state, a, b), halfEdge = kernel.findEdge(a, b);
    this.followed ||= halfEdge === NONE;
    // An inner edge cannot change unless one of its faces does.
    const twin = halfEdge === NONE ? NONE : kernel.twin(halfEdge);
    if (twin === NONE) this.readsFans = true;
    else for (const side of [halfEdge, twin]) this.watch(kernel.faces, kernel.face(side));
    for (const { from, to } of pieces) {
      this.heir(from);
      this.heir(to);
    }
    return pieces;
  }

  /** Where stored vertices are now. One that is gone is given the mean movement of the others. */
  presentPositions(saved: readonly StoredVertex[]): Vec3[] {
    const { kernel } = this.state, moves: Vec3[] = [];
    const positions = saved.map(({ id, at }) => {
      const heir = this.heir(this.find(kernel.vertices, id));
      if (!kernel.vertices.isLive(heir)) return undefined;
      moves.push(subtract(kernel.position(heir), at));
      return kernel.position(heir);
    });
    const move: Vec3 = moves.length > 0 ? meanOf(moves) : [0, 0, 0];
    return positions.map((position, i) => position ?? add(saved[i].at, move));
  }
}
