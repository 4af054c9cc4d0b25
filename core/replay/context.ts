/**
 * The context that an operation's `apply` works through. An `apply` goes in three steps:
 *
 * 1. Look up: `vertex`, `edge` and `faces` turn stored ids into the live elements that they have become, or
 *    refuse.
 * 2. Build: `makeVertex` and `makeFace` add elements. A new id is the edit's id plus a local index. What the
 *    author saw made keeps the index that it had for the author; anything more takes `extraIndex()`.
 * 3. Record: `record`, `replaceFace` and `aliasVertex` write lineage, so that later edits can do step 1.
 *
 * A step is an edit's place in the order of all edits. A slot is the integer by which this peer knows an id.
 */
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import { type ElementTable, NONE } from "../mesh/element_table.ts";
import type { ElementId } from "../mesh/ids.ts";
import type { Kernel } from "../mesh/kernel.ts";
import { Refusal } from "../mesh/refusal.ts";
import type { Loops } from "../mesh/store.ts";
import { Fate, type FateKind, NO_SLOTS } from "./lineage.ts";
import type { ReplayState } from "./state.ts";
import type { EditKey } from "./timeline.ts";
import {
  chainOf,
  type EdgePiece,
  type EdgeVertex,
  lastHeir,
  stepOfRecord,
  traceEdge,
  traceFaces,
} from "./trace.ts";
import { FREE_WORK, REMEMBERED_TARGETS, WORK_PER_BYTE } from "./v1/limits.ts";

/** The first `count` edits of an author, who is a Yjs client id. */
export interface Frontier {
  author: number;
  count: number;
}

/** Who made an edit, and what they had seen. */
export interface EditHeader extends EditKey {
  /** How many sealed edits the author had seen. */
  base: number;
  /** The unsealed edits of others that the author had seen. The author's own earlier edits are implied. */
  seen: readonly Frontier[];
}

/** Local indices below this are those that an author saw. Those from it on go to the extra elements of a rebase. */
export const FIRST_EXTRA_INDEX = 2 ** 30;

/** One application of one edit. An edit that is rolled back and replayed gets a new context. */
export class EditContext {
  readonly state: ReplayState;
  readonly kernel: Kernel;
  readonly header: EditHeader;
  readonly step: number;
  /** The stored size of the edit, which sets its budget of work. */
  size: number;
  /** Added to local indices, so that the members of a batch keep apart. */
  indexBase = 0;
  /** One more than the highest local index used, extras aside. */
  indicesUsed = 0;
  /** Whether the current operation found its work done already. */
  merged = false;
  /**
   * Tells replay to keep no inverse of this edit (see `kept_inverses.ts`). An operation sets it if it is too
   * frequent or too large to be worth one, and the hash in an undo would notice any peer's work that it
   * overwrote.
   */
  skipInverse = false;
  /** The earlier steps that had already done some of this edit's work. See `Verdict.shares`. */
  readonly shares: number[] = [];
  /** The first few vertices and faces that the edit looked up. If it is skipped, they tell where and why. */
  readonly targets: number[] = [];
  readonly targetFaces: number[] = [];
  /** Older vertices to report to the author along with the new ones. */
  readonly reported: number[] = [];
  /** Older faces to report to the author ahead of the new ones. */
  readonly reportedFaces: number[] = [];
  /** Why a part of the edit was left out, if one was. */
  leftOut: Refusal | undefined;
  /** How the edit differs from what its author asked for, if it does. */
  adjustment: string | undefined;
  /** Tells replay that the current operation sets the attribute channels of all that it touches, so none are carried. */
  setsChannels = false;
  #vertexSources: Map<number, number> | undefined;
  #faceSources: Map<number, number> | undefined;
  #sawAll: boolean | undefined;
  #startWork: number;
  #extras = 0;

  constructor(state: ReplayState, header: EditHeader, size: number) {
    this.state = state;
    this.kernel = state.kernel;
    this.header = header;
    this.step = state.timeline.length;
    this.size = size;
    this.#startWork = state.kernel.work;
  }

  /**
   * Adds `work` to what the kernel has counted, and refuses the edit if the total is over its budget. The
   * count decides which edits are skipped, so a released operation must count the same for ever.
   */
  spend(work: number = 0): void {
    this.kernel.work += work;
    if (this.kernel.work - this.#startWork > FREE_WORK + WORK_PER_BYTE * this.size) {
      throw new Refusal("too-much-work", "it would change too much at once; do it in smaller parts");
    }
  }

  /** For `carryChannels`: the vertex that each new vertex is a copy of. Lineage does not record copies. */
  get vertexSources(): Map<number, number> {
    return this.#vertexSources ??= new Map();
  }

  /** For `carryChannels`: the face that each new face takes its corners' values from, where lineage does not tell. */
  get faceSources(): Map<number, number> {
    return this.#faceSources ??= new Map();
  }

  /** Starts an operation with no word yet on where its channels come from. */
  forgetSources(): void {
    this.setsChannels = false;
    this.#vertexSources = this.#faceSources = undefined;
  }

  /** Runs something whose work does not count against the edit. */
  exempt<T>(task: () => T): T {
    const before = this.kernel.work;
    const result = task();
    this.#startWork += this.kernel.work - before;
    return result;
  }

  /** Whether the author had seen the edit at a step. */
  saw(step: number): boolean {
    const other = step < this.header.base ? undefined : this.state.timeline.editAt(step);
    return !other || other.author === this.header.author ||
      this.header.seen.some(({ author, count }) => author === other.author && count > other.sequence);
  }

  /** Whether the author had seen every edit before this one. The mesh is then exactly as they saw it. */
  sawAll(): boolean {
    return this.#sawAll ??= this.sawAllBefore(this.step);
  }

  /** Whether the author had seen every edit before a step. */
  sawAllBefore(step: number): boolean {
    const { timeline } = this.state;
    const { author, sequence, base, seen } = this.header;
    if (step <= base) return true;
    const countBetween = (of: number, count: number): number =>
      timeline.countSince(of, count, base) - timeline.countSince(of, count, step);
    let known = base + countBetween(author, sequence);
    for (const frontier of seen) known += countBetween(frontier.author, frontier.count);
    return known >= step;
  }

  /** Runs one way of doing the current operation. If that is refused, takes it back and returns the refusal. */
  attempt(way: () => unknown): Refusal | undefined {
    const mark = this.state.mark();
    const { merged, skipInverse, leftOut } = this;
    const lists = [this.shares, this.reported, this.reportedFaces];
    const lengths = lists.map(({ length }) => length);
    this.kernel.checkFans();
    try {
      way();
      this.kernel.checkFans();
      return undefined;
    } catch (error) {
      if (!(error instanceof Refusal) || error.code === "too-much-work") throw error;
      this.state.rollBack(mark);
      Object.assign(this, { merged, skipInverse, leftOut });
      lists.forEach((list, i) => list.length = lengths[i]);
      return error;
    }
  }

  /** Says that the edit goes on without a part of what it was to do. */
  leaveOut(why: Refusal): void {
    this.leftOut ??= why;
  }

  /** Says, in a sentence, that the edit does something a little different from what its author asked for. */
  adjust(how: string): void {
    this.adjustment ??= how;
  }

  /** Whether the author had seen the edit that made an element. */
  sawMade(table: ElementTable, slot: number): boolean {
    return this.saw(this.state.timeline.stepOf(table.id(slot)));
  }

  /** Says that an earlier step did some of this edit's work. */
  share(step: number): void {
    if (step !== this.shares[this.shares.length - 1] && !this.saw(step)) this.shares.push(step);
  }

  /** Says that an earlier step did all of the current operation's work. */
  merge(step: number): void {
    this.merged = true;
    this.share(step);
  }

  /** The slot of a stored id that is live or has a fate. Refuses one of which nothing is known. */
  known(table: ElementTable, id: ElementId): number {
    const slot = table.find(id);
    if (slot === NONE || (!table.isLive(slot) && table.fate(slot) === NONE)) throw this.#unknown(table, id);
    const targets = table === this.kernel.vertices ? this.targets : this.targetFaces;
    if (targets.length < REMEMBERED_TARGETS) targets.push(slot);
    return slot;
  }

  #unknown(table: ElementTable, id: ElementId): Refusal {
    const { timeline } = this.state;
    const maker = timeline.stepOf(id);
    if (timeline.verdict(maker)?.status === "skipped") return this.lostTo(maker, "");
    if (this.header.base < timeline.horizon) {
      return new Refusal("too-old", "the edit is too old to follow what became of its target");
    }
    return new Refusal(
      "missing",
      `its ${table === this.kernel.vertices ? "vertex" : "face"} no longer exists`,
    );
  }

  /**
   * The refusal for a target that the edit at `step` removed, or that it never made because it was skipped.
   * `step` is NONE if the cause is unknown.
   */
  lostTo(step: number, why: string): Refusal {
    if (this.state.timeline.verdict(step)?.status === "skipped") {
      return new Refusal("built-on-skipped", "it builds on an edit that was skipped", step);
    }
    return new Refusal("missing", why, step === NONE ? undefined : step);
  }

  /** The live vertex that a stored id stands for. Refuses if there is none. */
  vertex(id: ElementId): number {
    const { vertices } = this.kernel;
    const heir = lastHeir(this.state, this.known(vertices, id));
    if (vertices.isLive(heir)) return heir;
    throw this.lostTo(stepOfRecord(this.state, vertices.fate(heir)), "its vertex was removed");
  }

  /** What a stored edge has become. */
  edge(a: ElementId, b: ElementId): EdgePiece[] {
    const { vertices } = this.kernel;
    const from = this.known(vertices, a);
    const to = this.known(vertices, b);
    if (from === to) throw new Refusal("degenerate", "its edge has the same vertex at both ends");
    return traceEdge(this.state, from, to);
  }

  /** The refusal for a piece of an edge that is no longer there. */
  lostPiece({ fate, record }: EdgePiece): Refusal {
    if (record === NONE && this.header.base < this.state.timeline.horizon) {
      return new Refusal("too-old", "the edit is too old to follow what became of its edge");
    }
    const why = fate === "lost"
      ? "the edge no longer exists"
      : `the edge was ${fate === "live" ? "split" : fate}`;
    return this.lostTo(stepOfRecord(this.state, record), why);
  }

  /** The vertices along a stored edge, splits included, or `undefined` if its pieces no longer join up. */
  chain(a: ElementId, b: ElementId): EdgeVertex[] | undefined {
    return chainOf(this.state, this.edge(a, b));
  }

  /**
   * The live faces, in id order, that cover exactly what is left of the stored ones; the records of pieces that are
   * gone come with them. Refuses if the faces have been mixed with others.
   */
  faces(ids: readonly ElementId[]): { faces: number[]; ends: number[] } {
    const { faces, blur, ends } = traceFaces(this.state, ids.map((id) => this.known(this.kernel.faces, id)));
    if (blur !== NONE) {
      throw new Refusal("blurred", "a face was merged with one that was not chosen", this.#unseenStep(blur));
    }
    return { faces: this.kernel.faces.ordered(faces), ends };
  }

  #unseenStep(record: number): number | undefined {
    const step = this.state.lineage.step(record);
    return this.saw(step) ? undefined : step;
  }

  /** A local index for an element that the author did not see this edit make. */
  extraIndex(): number {
    return FIRST_EXTRA_INDEX + this.#extras++;
  }

  /** The local index that goes into the id: within a batch, it is offset by the member's `indexBase`. */
  fullIndex(localIndex: number): number {
    if (localIndex >= FIRST_EXTRA_INDEX) return localIndex;
    this.indicesUsed = Math.max(this.indicesUsed, this.indexBase + localIndex + 1);
    return this.indexBase + localIndex;
  }

  vertexSlot(localIndex: number): number {
    return this.kernel.vertices.intern(this.header.author, this.header.sequence, this.fullIndex(localIndex));
  }

  faceSlot(localIndex: number): number {
    return this.kernel.faces.intern(this.header.author, this.header.sequence, this.fullIndex(localIndex));
  }

  makeVertex(localIndex: number, position: ReadonlyVec3): number {
    const vertex = this.vertexSlot(localIndex);
    this.kernel.addVertex(vertex, position);
    return vertex;
  }

  makeFace(localIndex: number, loops: Loops, style: number): number {
    const face = this.faceSlot(localIndex);
    this.kernel.addFace(face, loops, style);
    return face;
  }

  /** Records the fate of a vertex or of an edge. Whatever takes a vertex out of the mesh must. */
  record(kind: FateKind, vertices: readonly number[], value: number = 0): void {
    this.state.lineage.append(kind, this.step, vertices, NO_SLOTS, value);
  }

  /** Records the fate of a face, the first of `faces`. Whatever takes a face out of the mesh must. */
  recordFace(kind: FateKind, faces: readonly number[], value: number = 0): void {
    this.state.lineage.append(kind, this.step, NO_SLOTS, faces, value);
  }

  /** Records that `successors` cover a face, together with its `partners`. No successors means removed. */
  replaceFace(face: number, successors: readonly number[], partners: readonly number[] = NO_SLOTS): void {
    this.recordFace(Fate.faceReplaced, [face, ...successors, ...partners], successors.length);
  }

  /**
   * Records that the vertex which the author saw this edit make is `heir`, a vertex that was there already.
   */
  aliasVertex(localIndex: number, heir: number): void {
    const vertex = this.vertexSlot(localIndex);
    if (vertex !== heir) this.record(Fate.vertexAlias, [vertex, heir]);
  }
}
