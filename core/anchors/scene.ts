import type { Affected } from "../document/changes.ts";
import type { Peer } from "../document/peer.ts";
import type { ReplayState } from "../edits/state.ts";
import { type ElementTable, NONE } from "../mesh/element_table.ts";
import type { ElementId } from "../mesh/ids.ts";
import { type Bounds, pointLoops } from "../mesh/measures.ts";
import { enlarged } from "../mesh/tape.ts";
import { boundsOfPoints, BoxGrid } from "./box_grid.ts";
import { type Model, summarize } from "./model.ts";

/** The whole mesh as guessing needs it. */
export interface Survey {
  model: Model | undefined;
  /** The step that made the oldest vertex, or NONE if that is forgotten. */
  oldest: number;
}

/** A mesh of at most this many vertices is surveyed after any change, a larger one once this share of it has changed. */
const SMALL = 200;
const MUCH = 0.25;

/** What anchors know of the mesh as a whole. Each part is worked out on first use, and kept at the cost of the change. */
export class Scene {
  readonly #peer: Peer;
  /** The positions as of the last change, by slot, with NaN for absent vertices. */
  #positions = new Float64Array(0);
  /** Faces by their slots, and isolated vertices by the complements of theirs. */
  #index: BoxGrid<number> | undefined;
  #model: Model | undefined;
  #modelIsStale = true;
  #survey: Survey | undefined;
  /** How many vertices have changed since the mesh last counted as renewed. */
  #drift = 0;
  #change: { affected: Affected; moved: number[]; firstStep: number; newest?: number } | undefined;
  #steps: number;
  /** The mesh before the last change if that was a large one, and otherwise as last summarised. */
  earlierModel: Model | undefined;

  constructor(peer: Peer) {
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

  get model(): Model | undefined {
    if (this.#modelIsStale) this.#model = summarize(this.#positions);
    this.#modelIsStale = false;
    return this.#model;
  }

  get survey(): Survey {
    if (this.#survey) return this.#survey;
    const { vertices } = this.state.kernel;
    let oldest = Infinity;
    for (let vertex = 0; vertex < vertices.size; vertex++) {
      if (vertices.isLive(vertex)) oldest = Math.min(oldest, this.stepOf(vertices, vertex));
    }
    return this.#survey = { model: this.model, oldest };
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

  /** Takes in a change, and tells whether the mesh now counts as another, in which lost anchors should look again. */
  begin(affected: Affected): boolean {
    const { kernel: { vertices }, timeline } = this.state, moved: number[] = [];
    const large = affected.everything || affected.vertices.length >= MUCH * this.#positions.length / 3;
    this.earlierModel = large ? this.model : this.#model;
    if (affected.everything) this.#copyPositions();
    for (const vertex of affected.vertices) if (this.#copyPosition(vertex)) moved.push(vertex);
    this.#change = affected.everything ? undefined : { affected, moved, firstStep: this.#steps };
    this.#steps = timeline.length;
    this.#modelIsStale ||= affected.everything || moved.length > 0;
    this.#drift += moved.length;

    if (affected.everything || (large && affected.faces.length > SMALL)) this.#index = undefined;
    else if (this.#index) { for (const item of this.reshaped()) this.#index.set(item, this.boxOf(item)); }
    const renewed = affected.everything || vertices.liveCount <= SMALL ||
      this.#drift >= MUCH * vertices.liveCount;
    if (renewed) [this.#survey, this.#drift] = [undefined, 0];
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
  reshaped(): Set<number> {
    const { kernel } = this.state, items = new Set(this.#change?.affected.faces);
    for (const vertex of this.#change?.affected.vertices ?? []) items.add(~vertex);
    for (const vertex of this.#change?.moved ?? []) {
      if (!kernel.vertices.isLive(vertex)) continue;
      for (let out = kernel.vertices.first(vertex); out !== NONE; out = kernel.nextOut(out)) {
        items.add(kernel.face(out));
      }
    }
    return items;
  }

  /** The box around an item, unless it does not belong in the index. */
  boxOf(item: number): Bounds | undefined {
    const { kernel } = this.state;
    if (item >= 0) {
      return kernel.faces.isLive(item) ? boundsOfPoints(pointLoops(kernel, item).flat()) : undefined;
    }
    return kernel.vertices.first(~item) === NONE ? boundsOfPoints([kernel.position(~item)]) : undefined;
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
      for (let item = -vertices.size; item < faces.size; item++) this.#index.set(item, this.boxOf(item));
    }
    const items = this.#index.search(box);
    return {
      faces: faces.ordered(items.filter((item) => item >= 0)),
      isolated: vertices.ordered(items.filter((item) => item < 0).map((item) => ~item)),
    };
  }
}
