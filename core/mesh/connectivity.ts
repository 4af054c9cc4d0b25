import { ElementTable, NONE } from "./element_table.ts";
import { capacityFor, enlarged } from "./growable_array.ts";

// The words of a half-edge.
const ORIGIN = 0;
const TARGET = 1;
const NEXT = 2;
const PREVIOUS = 3;
const TWIN = 4;
const FACE = 5;
const NEXT_OUT = 6;
const PREVIOUS_OUT = 7;

const NO_HOLES: readonly number[] = [];

/**
 * Half-edges and their links, with no rules and no journal.
 *
 * Only faces have half-edges: on the boundary the twin is NONE. Each vertex lists the half-edges that leave it, in
 * no particular order, so open fans that touch at a vertex need no special care.
 */
export class Connectivity {
  readonly vertices: ElementTable = new ElementTable("v");
  readonly faces: ElementTable = new ElementTable("f");
  /** One half-edge of each hole, for the faces that have any. */
  readonly holes: Map<number, number[]> = new Map();
  halfEdgeCount = 0;
  /** How many half-edges have no twin. */
  boundaryCount = 0;
  #words = new Int32Array(0);
  #size = 0;
  #free = NONE;

  get edgeCount(): number {
    return (this.halfEdgeCount + this.boundaryCount) / 2;
  }

  get halfEdgeCapacity(): number {
    return this.#words.length >> 3;
  }

  origin(halfEdge: number): number {
    return this.#words[(halfEdge << 3) + ORIGIN];
  }

  target(halfEdge: number): number {
    return this.#words[(halfEdge << 3) + TARGET];
  }

  next(halfEdge: number): number {
    return this.#words[(halfEdge << 3) + NEXT];
  }

  previous(halfEdge: number): number {
    return this.#words[(halfEdge << 3) + PREVIOUS];
  }

  twin(halfEdge: number): number {
    return this.#words[(halfEdge << 3) + TWIN];
  }

  face(halfEdge: number): number {
    return this.#words[(halfEdge << 3) + FACE];
  }

  /** Another half-edge that leaves the same vertex, or NONE. The list starts at `vertices.first(vertex)`. */
  nextOut(halfEdge: number): number {
    return this.#words[(halfEdge << 3) + NEXT_OUT];
  }

  holesOf(face: number): readonly number[] {
    return this.holes.size === 0 ? NO_HOLES : this.holes.get(face) ?? NO_HOLES;
  }

  /** The half-edge from one live vertex to another, or NONE. It costs the smaller of their two valences. */
  find(from: number, to: number): number {
    let out = this.vertices.first(from);
    for (let steps = 0; out !== NONE && steps < 12; steps++, out = this.nextOut(out)) {
      if (this.target(out) === to) return out;
    }
    for (let back = this.vertices.first(to); out !== NONE && back !== NONE; back = this.nextOut(back)) {
      if (this.target(out) === to) return out;
      if (this.origin(this.previous(back)) === from) return this.previous(back);
      out = this.nextOut(out);
    }
    return NONE;
  }

  /** The half-edge from `a` to `b`, or else the one back, or NONE. The vertices may be absent. */
  findEdge(a: number, b: number): number {
    if (!this.vertices.isLive(a) || !this.vertices.isLive(b)) return NONE;
    const forward = this.find(a, b);
    return forward !== NONE ? forward : this.find(b, a);
  }

  /** The third corner of the half-edge's face if that is a triangle without holes, and otherwise NONE. */
  apex(halfEdge: number): number {
    if (halfEdge === NONE || this.next(this.next(halfEdge)) !== this.previous(halfEdge)) return NONE;
    return this.holesOf(this.face(halfEdge)).length > 0 ? NONE : this.target(this.next(halfEdge));
  }

  /** Whether an edge at the vertex has only one face. */
  onBoundary(vertex: number): boolean {
    for (let out = this.vertices.first(vertex); out !== NONE; out = this.nextOut(out)) {
      if (this.twin(out) === NONE) return true;
    }
    return false;
  }

  /** Makes room for `count` more half-edges. */
  reserveHalfEdges(count: number): void {
    const needed = this.halfEdgeCount + count;
    if (needed > this.halfEdgeCapacity) this.#words = enlarged(this.#words, capacityFor(needed) * 8);
  }

  /** A half-edge with no twin. The caller links it into a loop. */
  createHalfEdge(origin: number, target: number, face: number): number {
    this.reserveHalfEdges(1);
    let halfEdge = this.#free;
    if (halfEdge === NONE) halfEdge = this.#size++;
    else this.#free = this.next(halfEdge);
    const words = this.#words;
    const at = halfEdge << 3;
    words[at + TARGET] = target;
    words[at + TWIN] = NONE;
    words[at + FACE] = face;
    this.#enlist(halfEdge, origin);
    this.halfEdgeCount++;
    this.boundaryCount++;
    return halfEdge;
  }

  /** Frees a half-edge, leaving its twin on the boundary. */
  destroyHalfEdge(halfEdge: number): void {
    this.unpair(halfEdge);
    this.#delist(halfEdge);
    this.#words[(halfEdge << 3) + NEXT] = this.#free;
    this.#free = halfEdge;
    this.halfEdgeCount--;
    this.boundaryCount--;
  }

  /** Makes `second` follow `first` in their loop, and so end `first` where `second` starts. */
  link(first: number, second: number): void {
    const words = this.#words;
    words[(first << 3) + NEXT] = second;
    words[(first << 3) + TARGET] = words[(second << 3) + ORIGIN];
    words[(second << 3) + PREVIOUS] = first;
  }

  /** Makes twins of two half-edges that have none. Does nothing if either is NONE. */
  pair(one: number, other: number): void {
    if (one === NONE || other === NONE) return;
    this.#words[(one << 3) + TWIN] = other;
    this.#words[(other << 3) + TWIN] = one;
    this.boundaryCount -= 2;
  }

  unpair(halfEdge: number): void {
    const twin = this.twin(halfEdge);
    if (twin === NONE) return;
    this.#words[(halfEdge << 3) + TWIN] = this.#words[(twin << 3) + TWIN] = NONE;
    this.boundaryCount += 2;
  }

  setOrigin(halfEdge: number, origin: number): void {
    this.#delist(halfEdge);
    this.#enlist(halfEdge, origin);
  }

  /** Closes three half-edges into the outline of a face. */
  closeTriangle(face: number, first: number, second: number, third: number): void {
    this.link(first, second);
    this.link(second, third);
    this.link(third, first);
    const words = this.#words;
    words[(first << 3) + FACE] = words[(second << 3) + FACE] = words[(third << 3) + FACE] = face;
    this.faces.setFirst(face, first);
  }

  /** Gives a face its outline, or a hole once it has one, from `corners[start..end]`. Returns the first half-edge. */
  attachLoop(face: number, corners: ArrayLike<number>, start: number, end: number): number {
    let first = NONE;
    let last = NONE;
    for (let i = start; i < end; i++) {
      const from = corners[i];
      const to = corners[i + 1 < end ? i + 1 : start];
      const halfEdge = this.createHalfEdge(from, to, face);
      if (first === NONE) first = halfEdge;
      else this.link(last, halfEdge);
      last = halfEdge;
    }
    this.link(last, first);
    let halfEdge = first;
    do {
      this.pair(halfEdge, this.find(this.target(halfEdge), this.origin(halfEdge)));
      halfEdge = this.next(halfEdge);
    } while (halfEdge !== first);
    if (this.faces.first(face) === NONE) this.faces.setFirst(face, first);
    else if (this.holes.has(face)) this.holes.get(face)!.push(first);
    else this.holes.set(face, [first]);
    return first;
  }

  /** Frees all of a face's half-edges. */
  detachLoops(face: number): void {
    this.#detachLoop(this.faces.first(face));
    this.faces.setFirst(face, NONE);
    if (this.holes.size === 0) return;
    for (const hole of this.holesOf(face)) this.#detachLoop(hole);
    this.holes.delete(face);
  }

  #detachLoop(first: number): void {
    let halfEdge = first;
    do {
      const next = this.next(halfEdge);
      this.destroyHalfEdge(halfEdge);
      halfEdge = next;
    } while (halfEdge !== first);
  }

  #enlist(halfEdge: number, origin: number): void {
    const words = this.#words;
    const at = halfEdge << 3;
    const head = this.vertices.first(origin);
    words[at + ORIGIN] = origin;
    words[at + NEXT_OUT] = head;
    words[at + PREVIOUS_OUT] = NONE;
    if (head !== NONE) words[(head << 3) + PREVIOUS_OUT] = halfEdge;
    this.vertices.setFirst(origin, halfEdge);
  }

  #delist(halfEdge: number): void {
    const words = this.#words;
    const at = halfEdge << 3;
    const before = words[at + PREVIOUS_OUT];
    const after = words[at + NEXT_OUT];
    if (before === NONE) this.vertices.setFirst(words[at + ORIGIN], after);
    else words[(before << 3) + NEXT_OUT] = after;
    if (after !== NONE) words[(after << 3) + PREVIOUS_OUT] = before;
  }
}
