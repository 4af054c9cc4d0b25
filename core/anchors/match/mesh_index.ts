import type { Affected } from "../../document/changes.ts";
import type { YjsBinding } from "../../document/yjs_binding.ts";
import type { ReplayState } from "../../replay/state.ts";
import { distance, type Vec3 } from "../../geometry/vector.ts";
import { type ElementTable, NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import type { Bounds } from "../../mesh/measures.ts";
import { enlarged } from "../../mesh/growable_array.ts";
import { loopFrom } from "../../mesh/traversal.ts";
import { boundsOfPoints, BoxGrid } from "./box_grid.ts";
import { type MeshSummary, summarize } from "./mesh_summary.ts";

/** The whole mesh as guessing needs it. */
interface Survey {
  summary: MeshSummary | undefined;
  /** The step that made the oldest vertex, or NONE if that is forgotten. */
  oldest: number;
}

/** A mesh of at most this many vertices is surveyed after any change, a larger one once this share of it has changed. */
const SMALL_MESH_VERTICES = 200;
const LARGE_CHANGE_SHARE = 0.25;

/** What anchors know of the mesh as a whole. Each part is worked out on first use, and kept at the cost of the change. */
export class MeshIndex {
  readonly #peer: YjsBinding;
  /** The positions as of the last change, by slot, with NaN for absent vertices. */
  #positions = new Float64Array(0);
  /** Faces by their slots, and isolated vertices by the complements of theirs. */
  #index: BoxGrid<number> | undefined;
  /** The items that have changed since the index was last used. */
  #pending: number[] = [];
  #summary: MeshSummary | undefined;
  #summaryIsStale = true;
  #survey: Survey | undefined;
  /** How many vertices have changed since the mesh last counted as renewed. */
  #movedSinceSurvey = 0;
  #change: { affected: Affected; moved: number[]; firstStep: number; newest?: number } | undefined;
  #steps: number;
  /** The mesh before the last change if that was a large one, and otherwise as last summarised. */
  earlierSummary: MeshSummary | undefined;

  constructor(peer: YjsBinding) {
    this.#peer = peer;
    this.#steps = peer.state.timeline.length;
    this.#copyPositions();
  }

  get state(): ReplayState {
    return this.#peer.state;
  }

  /** How many edits are sealed. */
  get sealed(): number {
    return this.#peer.replica.log.sealed;
  }

  /** The vertices that the current change has moved, added or removed. */
  get moved(): readonly number[] {
    return this.#change?.moved ?? [];
  }

  get summary(): MeshSummary | undefined {
    if (this.#summaryIsStale) this.#summary = summarize(this.#positions);
    this.#summaryIsStale = false;
    return this.#summary;
  }

  /** About how wide the part of the mesh is that a small edit changes. */
  get typicalEditSize(): number {
    const summary = this.#summary ?? this.summary;
    return summary ? 2 * distance(summary.min, summary.max) / Math.sqrt(summary.count) : 0;
  }

  /** A summary that is worked out on first use, and kept until {@linkcode begin} reports a largely new mesh. */
  get surveyedSummary(): MeshSummary | undefined {
    return this.#surveyed().summary;
  }

  /** Whether that mesh may all have been made at or after a step. */
  isAllFrom(step: number): boolean {
    const { oldest } = this.#surveyed();
    return oldest === NONE ? step < this.state.timeline.horizon : oldest >= step;
  }

  #surveyed(): Survey {
    if (this.#survey) return this.#survey;
    const { vertices } = this.state.kernel;
    let oldest = Infinity;
    for (let vertex = 0; vertex < vertices.size; vertex++) {
      if (vertices.isLive(vertex)) oldest = Math.min(oldest, this.stepOf(vertices, vertex));
    }
    return this.#survey = { summary: this.summary, oldest };
  }

  /** The step that made an element, or NONE if that is forgotten. */
  stepOf(table: ElementTable, slot: number): number {
    return this.state.timeline.stepOf(table.id(slot));
  }

  /** Whether the edit that made an id has run here. */
  hasArrived(id: ElementId): boolean {
    return this.state.timeline.stepOf(id) !== NONE ||
      id.sequence < this.#peer.replica.log.sealedCount(id.author);
  }

  #copyPositions(): void {
    const { vertices, positions } = this.state.kernel;
    this.#positions = positions.values.slice(0, vertices.size * 3) as Float64Array<ArrayBuffer>;
    for (let vertex = 0; vertex * 3 < this.#positions.length; vertex++) {
      if (!vertices.isLive(vertex)) this.#positions.fill(NaN, vertex * 3, vertex * 3 + 3);
    }
  }

  /** Takes in a change. Returns whether the mesh is largely new ("renewed"), so that lost anchors should search again. */
  begin(affected: Affected): boolean {
    const { kernel: { vertices }, timeline } = this.state, moved: number[] = [];
    const large = affected.everything ||
      affected.vertices.length >= LARGE_CHANGE_SHARE * this.#positions.length / 3;
    this.earlierSummary = large ? this.summary : this.#summary;
    if (affected.everything) this.#copyPositions();
    for (const vertex of affected.vertices) if (this.#copyPosition(vertex)) moved.push(vertex);
    this.#change = affected.everything ? undefined : { affected, moved, firstStep: this.#steps };
    this.#steps = timeline.length;
    this.#summaryIsStale ||= affected.everything || moved.length > 0;
    this.#movedSinceSurvey += moved.length;

    if (this.#index) { for (const item of this.reshaped()) this.#pending.push(item); }
    if (affected.everything || this.#pending.length > 4 * (this.#index?.size ?? 0) + SMALL_MESH_VERTICES) {
      [this.#index, this.#pending] = [undefined, []];
    }
    const renewed = affected.everything ||
      (vertices.liveCount <= SMALL_MESH_VERTICES && affected.vertices.length > 0) ||
      this.#movedSinceSurvey > LARGE_CHANGE_SHARE * vertices.liveCount;
    if (renewed) [this.#survey, this.#movedSinceSurvey] = [undefined, 0];
    return renewed;
  }

  /** Lets go of the change that {@linkcode begin} took in. */
  finish(): void {
    this.#change = undefined;
  }

  /** Tells whether the vertex has moved, come or gone. */
  #copyPosition(vertex: number): boolean {
    const { vertices, positions } = this.state.kernel,
      live = vertices.isLive(vertex),
      { length } = this.#positions;
    if (vertex * 3 >= length) {
      this.#positions = enlarged(this.#positions, vertices.capacity * 3).fill(NaN, length);
    }
    let differs = false;
    for (let i = vertex * 3; i < vertex * 3 + 3; i++) {
      const value = live ? positions.values[i] : NaN;
      differs ||= !Object.is(value, this.#positions[i]);
      this.#positions[i] = value;
    }
    return differs;
  }

  /** The items of the index that the current change may have added, removed or moved. */
  reshaped(): number[] {
    const { kernel } = this.state, items = this.#change?.affected.faces.slice() ?? [];
    for (const vertex of this.#change?.affected.vertices ?? []) {
      if (kernel.vertices.first(vertex) < 0 || this.#index?.has(~vertex)) items.push(~vertex);
    }
    for (const vertex of this.moved) {
      if (!kernel.vertices.isLive(vertex)) continue;
      for (let out = kernel.vertices.first(vertex); out !== NONE; out = kernel.nextOut(out)) {
        items.push(kernel.face(out));
      }
    }
    return items;
  }

  /** The box around those of some items that belong in the index, if any do. */
  boxOf(items: readonly number[]): Bounds | undefined {
    const { kernel } = this.state, points: Vec3[] = [];
    for (const item of items) {
      if (item < 0 && kernel.vertices.first(~item) === NONE) points.push(kernel.position(~item));
      if (!kernel.faces.isLive(item)) continue;
      for (const first of [kernel.faces.first(item), ...kernel.holesOf(item)]) {
        for (const halfEdge of loopFrom(kernel, first)) points.push(kernel.position(kernel.origin(halfEdge)));
      }
    }
    return points.length > 0 ? boundsOfPoints(points) : undefined;
  }

  /** Whether it is plain without a search that nothing in the mesh was made at or after a step. */
  hasNothingFrom(step: number): boolean {
    const change = this.#change, { kernel: { vertices, faces }, timeline } = this.state;
    if (step >= timeline.length) return true;
    if (!change || step < change.firstStep) return false;
    const newestOf = (table: ElementTable, slots: readonly number[]): number =>
      slots.reduce(
        (most, slot) => table.isLive(slot) ? Math.max(most, this.stepOf(table, slot)) : most,
        NONE,
      );
    change.newest ??= Math.max(
      newestOf(vertices, change.affected.vertices),
      newestOf(faces, change.affected.faces),
    );
    return change.newest < step;
  }

  /** The faces and the isolated vertices whose boxes meet a box, each in id order. */
  near(box: Bounds): { faces: number[]; isolated: number[] } {
    const { vertices, faces } = this.state.kernel;
    if (!this.#index) {
      this.#index = new BoxGrid();
      for (let item = -vertices.size; item < faces.size; item++) this.#index.set(item, this.boxOf([item]));
    }
    for (const item of new Set(this.#pending.splice(0))) this.#index.set(item, this.boxOf([item]));
    const items = this.#index.search(box);
    return {
      faces: faces.ordered(items.filter((item) => item >= 0)),
      isolated: vertices.ordered(items.filter((item) => item < 0).map((item) => ~item)),
    };
  }
}
