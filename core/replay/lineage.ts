import { NONE } from "../mesh/element_table.ts";
import type { Store } from "../mesh/store.ts";
import { GrowableArray } from "../mesh/growable_array.ts";

/** What a record says, and what its `vertices` and `faces` hold. The numbers are stored in checkpoints. */
export const Fate = {
  /** `[vertex, heir]`: a collapse merged the vertex into its heir. */
  vertexAbsorbed: 0,
  /** `[vertex, heir]`: the vertex was never made, since its heir was there already. */
  vertexAlias: 1,
  /** `[vertex]` */
  vertexRemoved: 2,
  /** `[a, b, m]`: `m` stands at `value` from `a` to `b`. */
  edgeSplit: 3,
  /** `[a, b, c, d]`: the other diagonal took its place. */
  edgeFlipped: 4,
  /** `[a, b, c, d]`: the same edge now runs from `c` to `d`. */
  edgeMoved: 5,
  /** `[a, b]` */
  edgeCollapsed: 6,
  /** `[a, b]` */
  edgeRemoved: 7,
  /**
   * `[face, ...successors, ...partners]`, with `value` successors. These cover the face together with its partners,
   * and nothing else. A face without successors was removed.
   *
   * A triangle with two successors may state its cause in `vertices`. `[a, b, m]` is the split of its side, and the
   * first successor lies at `a`. `[a, b, c, d]` repeats the record of a flip, and the first successor is `d c a`.
   * Version 1 states no cause, and its checkpoints have no room for one.
   */
  faceReplaced: 8,
  /** `[face, ...successors]`: they lie about where the face would, but do not match it. */
  faceBlurred: 9,
  /** `[face]`: a collapse left nothing of it. It may state its cause as above: `[absorbed, heir]`, two of its corners. */
  faceCollapsed: 10,
  /** `[face]`, or `[face, back]` if it was thickened: it stayed but changed. It names the cause of a later refusal. */
  faceChanged: 11,
  /**
   * `value` is a hash of what an edit asked for, so that a repeat can merge with it. A face drawn from scratch gives
   * `[face]` and its corners; a modelling operation gives the faces with its first and last local indices.
   */
  faceDrawn: 12,
} as const;
export type FateKind = typeof Fate[keyof typeof Fate];

export interface Slots {
  vertices: readonly number[];
  faces: readonly number[];
}

export interface FateRecord extends Slots {
  kind: FateKind;
  /** The place, in the order of all edits, of the edit that wrote it. */
  step: number;
  value: number;
}

// A record is this head, its vertices, its faces and, for some kinds, a float64 as two words.
const KIND = 0;
const STEP = 1;
const VERTEX_COUNT = 2;
const FACE_COUNT = 3;
/** The record that this one hides. */
const EARLIER = 4;
/** For an edge, the same for its second vertex. For a replaced face, its value. */
const SECOND = 5;
const HEAD = 6;

const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);
export const NO_SLOTS: readonly number[] = [];

export function isEdgeFate(kind: number): boolean {
  return kind >= Fate.edgeSplit && kind <= Fate.edgeRemoved;
}

function hasFloat(kind: number): boolean {
  return kind === Fate.edgeSplit || kind === Fate.faceDrawn;
}

/**
 * What each vertex, edge and face became, as a log that rollback shortens and a seal's horizon prunes.
 *
 * An element that is in the mesh is simply itself; only for an absent one is the latest record read. That record
 * points at what was there when it was written, so following records always moves forward in time, even for an edge
 * that was flipped back and forth.
 */
export class Lineage {
  /** Collects the subjects of records that come or go, while someone wants to know. */
  watcher: { vertices: number[]; faces: number[] } | undefined;
  readonly #store: Store;
  #words = new GrowableArray(new Int32Array(256));
  readonly #drawn = new Map<number, number>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** A mark to roll back to. Pruning makes marks invalid. */
  get length(): number {
    return this.#words.length;
  }

  append(
    kind: FateKind,
    step: number,
    vertices: readonly number[],
    faces: readonly number[],
    value: number,
  ): void {
    const words = this.#words;
    const record = words.length;
    words.push(kind);
    words.push(step);
    words.push(vertices.length);
    words.push(faces.length);
    words.push(
      this.#index(
        kind,
        vertices.length > 0 ? vertices[0] : NONE,
        faces.length > 0 ? faces[0] : NONE,
        value,
        record,
      ),
    );
    words.push(
      isEdgeFate(kind) ? this.#index(kind, vertices[1], NONE, 0, record) : hasFloat(kind) ? 0 : value,
    );
    for (let i = 0; i < vertices.length; i++) words.push(vertices[i]);
    for (let i = 0; i < faces.length; i++) words.push(faces[i]);
    if (!hasFloat(kind)) return;
    float[0] = value;
    words.push(floatWords[0]);
    words.push(floatWords[1]);
  }

  /** Makes `record` the latest about its subject, and returns the one that was. */
  #index(kind: FateKind, vertex: number, face: number, value: number, record: number): number {
    const { vertices, faces } = this.#store;
    let earlier: number;
    if (kind === Fate.faceDrawn) {
      earlier = this.drawn(value);
      if (record === NONE) this.#drawn.delete(value);
      else this.#drawn.set(value, record);
    } else if (kind >= Fate.faceReplaced) {
      earlier = faces.fate(face);
      faces.setFate(face, record);
      this.watcher?.faces.push(face);
    } else {
      earlier = isEdgeFate(kind) ? vertices.extra(vertex) : vertices.fate(vertex);
      if (isEdgeFate(kind)) vertices.setExtra(vertex, record);
      else vertices.setFate(vertex, record);
      this.watcher?.vertices.push(vertex);
    }
    return earlier;
  }

  kind(record: number): FateKind {
    return this.#words.items[record + KIND] as FateKind;
  }

  step(record: number): number {
    return this.#words.items[record + STEP];
  }

  vertex(record: number, index: number): number {
    return this.#words.items[record + HEAD + index];
  }

  read(record: number): FateRecord {
    const items = this.#words.items, kind = this.kind(record), vertices: number[] = [], faces: number[] = [];
    let at = record + HEAD;
    while (vertices.length < items[record + VERTEX_COUNT]) vertices.push(items[at++]);
    while (faces.length < items[record + FACE_COUNT]) faces.push(items[at++]);
    let value = kind === Fate.faceReplaced ? items[record + SECOND] : 0;
    if (hasFloat(kind)) {
      floatWords[0] = items[at];
      floatWords[1] = items[at + 1];
      value = float[0];
    }
    return { kind, step: this.step(record), vertices, faces, value };
  }

  /** Every record from a mark on, oldest first. */
  recordsFrom(mark: number): number[] {
    const items = this.#words.items, records: number[] = [];
    for (let record = mark; record < this.#words.length;) {
      records.push(record);
      record += HEAD + items[record + VERTEX_COUNT] + items[record + FACE_COUNT] +
        (hasFloat(items[record]) ? 2 : 0);
    }
    return records;
  }

  /** The latest record about any edge at a vertex, or NONE. */
  latestAt(vertex: number): number {
    return this.#store.vertices.extra(vertex);
  }

  /** The edge record before this one at one of its two vertices, or NONE. */
  earlierAt(vertex: number, record: number): number {
    return this.#words.items[record + (this.vertex(record, 0) === vertex ? EARLIER : SECOND)];
  }

  /** The other end of an edge record's edge. */
  otherEnd(vertex: number, record: number): number {
    return this.vertex(record, this.vertex(record, 0) === vertex ? 1 : 0);
  }

  /** The latest record about an edge, or NONE. Both ends list it, so the search costs the shorter list. */
  edgeFate(a: number, b: number): number {
    let atA = this.latestAt(a), atB = this.latestAt(b);
    for (; atA !== NONE && atB !== NONE; atA = this.earlierAt(a, atA), atB = this.earlierAt(b, atB)) {
      if (this.otherEnd(a, atA) === b) return atA;
      if (this.otherEnd(b, atB) === a) return atB;
    }
    return NONE;
  }

  /** The latest record of a face drawn with this hash, or NONE. */
  drawn(hash: number): number {
    return this.#drawn.get(hash) ?? NONE;
  }

  rollBack(mark: number): void {
    const items = this.#words.items;
    for (const record of this.recordsFrom(mark).reverse()) {
      const { kind, vertices, faces, value } = this.read(record);
      if (isEdgeFate(kind)) this.#index(kind, vertices[1], NONE, 0, items[record + SECOND]);
      this.#index(kind, vertices[0], faces[0], value, items[record + EARLIER]);
    }
    this.#words.length = mark;
  }

  /** Forgets the records of steps before the horizon, and frees the absent slots that nothing else holds. */
  prune(horizon: number, held: Slots): void {
    const { vertices, faces } = this.#store, watcher = this.watcher;
    const kept = this.recordsFrom(0).filter((record) => this.step(record) >= horizon).map((record) =>
      this.read(record)
    );
    this.watcher = undefined;
    this.#words = new GrowableArray(new Int32Array(256));
    this.#drawn.clear();
    for (let vertex = 0; vertex < vertices.size; vertex++) {
      vertices.setFate(vertex, NONE);
      vertices.setExtra(vertex, NONE);
    }
    for (let face = 0; face < faces.size; face++) faces.setFate(face, NONE);
    vertices.startVisit();
    faces.startVisit();
    for (const record of kept) {
      this.append(record.kind, record.step, record.vertices, record.faces, record.value);
    }
    for (const record of [held, ...kept]) {
      for (const vertex of record.vertices) vertices.visit(vertex);
      for (const face of record.faces) faces.visit(face);
    }
    vertices.sweep();
    faces.sweep();
    this.watcher = watcher;
  }
}
