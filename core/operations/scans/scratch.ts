/**
 * A triangulated copy of some faces, for an algorithm to split, flip and collapse with the kernel's own operators. The
 * faces around them come along frozen, so that the link condition sees every edge that it must.
 */
import { barycentric } from "../../geometry/triangle_tree.ts";
import {
  cross,
  dot,
  lerp,
  type ReadonlyVec3,
  subtract,
  type Vec2,
  type Vec3,
} from "../../geometry/vector.ts";
import { PLAIN } from "../../mesh/attributes.ts";
import { NONE } from "../../mesh/element_table.ts";
import { Journal } from "../../mesh/journal.ts";
import { Kernel } from "../../mesh/kernel.ts";
import { collapseEdge, whyNotCollapse } from "../../mesh/operators/collapse_edge.ts";
import { flipEdge } from "../../mesh/operators/flip_edge.ts";
import { splitEdge } from "../../mesh/operators/split_edge.ts";
import type { Color } from "../../mesh/polygons.ts";
import type { Corner, Store } from "../../mesh/store.ts";
import { triangleCorners } from "../../inspect/surface.ts";
import { cornerLoops, halfEdgesOf, outgoing } from "../../mesh/traversal.ts";
import { blend } from "../../replay/regions/linear_fit.ts";

/** A move may turn a triangle's normal by less than the angle with this cosine. */
const MIN_TURN_COSINE = 0.2;

class NoJournal extends Journal {
  override recordVertex(): void {}

  override recordFace(): number {
    return 0;
  }
}

/** A copy is never rolled back, so it spares itself the records. */
class ScratchKernel extends Kernel {
  override readonly journal: Journal = new NoJournal(this);
}

/** Vertices and faces are numbered from 0 in the order made, so that plain arrays can hold what is known of them. */
export class Scratch {
  readonly kernel: Kernel = new ScratchKernel();
  readonly store: Store;
  /** The mesh's slot of each vertex that was copied. Later vertices are new. */
  readonly originals: number[] = [];
  /** The face of the mesh that each face descends from, or NONE if it is frozen. */
  readonly sources: number[] = [];
  /** Three half-edges of the mesh for each of the first faces, which are the triangles that were copied. */
  readonly triangles: number[] = [];
  /** Whether a vertex must stay where it is. */
  readonly pinned: boolean[] = [];
  /** For each vertex on a line that must be kept, its neighbours along such lines. */
  readonly features: (Set<number> | undefined)[] = [];
  readonly #copies: Int32Array;

  /** Copies `faces`, and frozen, all the others at their vertices or at `rim`. Locked faces are frozen too. */
  constructor(store: Store, faces: readonly number[], rim: readonly number[] = []) {
    this.store = store;
    this.#copies = new Int32Array(store.vertices.size).fill(NONE);
    const isCopied = new Uint8Array(store.faces.size);
    this.kernel.reserveHalfEdges(faces.length * 3);
    this.kernel.faces.reserve(faces.length);
    for (const face of faces) {
      const corners = store.isLocked(face) ? [] : triangleCorners(store, [face]);
      if (corners.length === 0 || corners.length > 3 && this.#doublesAnEdge(corners)) continue;
      isCopied[face] = 1;
      for (let i = 0; i < corners.length; i += 3) this.#copyTriangle(face, corners, i);
    }
    for (const vertex of [...this.originals, ...rim]) {
      for (let out = store.vertices.first(vertex); out !== NONE; out = store.nextOut(out)) {
        if (isCopied[store.face(out)]) continue;
        isCopied[store.face(out)] = 1;
        this.addFace(cornerLoops(store, store.face(out)), NONE);
      }
    }
  }

  #copyTriangle(source: number, corners: readonly number[], start: number): void {
    const { kernel, store } = this;
    const face = this.#newFace(source);
    const vertices = [NONE, NONE, NONE];
    for (let i = 0; i < 3; i++) vertices[i] = this.copyOf(store.origin(corners[start + i]));
    kernel.openFace(face, PLAIN);
    for (let i = 0, side = kernel.attachLoop(face, vertices, 0, 3); i < 3; i++, side = kernel.next(side)) {
      const corner = corners[start + i];
      this.triangles.push(corner);
      if (store.uvs.has(corner)) kernel.uvs.set(side, store.uvs.get(corner));
    }
  }

  /** Whether a diagonal of a face's triangles is an edge elsewhere, as between two quads with three common corners. */
  #doublesAnEdge(corners: readonly number[]): boolean {
    const { store } = this;
    return corners.some((corner, i) => {
      const next = corners[i % 3 === 2 ? i - 2 : i + 1];
      const ends = [store.origin(corner), store.origin(next)];
      const [from, to] = ends.map((end) => this.#copies[end]);
      return store.next(corner) !== next &&
        (store.findEdge(ends[0], ends[1]) !== NONE || this.kernel.findEdge(from, to) !== NONE);
    });
  }

  /** The copy of a vertex of the mesh. */
  copyOf(original: number): number {
    let vertex = this.#copies[original];
    if (vertex === NONE) {
      vertex = this.#copies[original] = this.#newVertex();
      this.originals.push(original);
      this.kernel.addVertex(vertex, this.store.positions.values, original * 3);
      const color = this.store.vertexColor(original);
      if (color) this.kernel.setVertexColor(vertex, color);
    }
    return vertex;
  }

  #newVertex(): number {
    this.features.push(undefined);
    return this.kernel.vertices.intern(1, 0, this.pinned.push(false) - 1);
  }

  #newFace(source: number): number {
    return this.kernel.faces.intern(1, 0, this.sources.push(source) - 1);
  }

  /** Adds a face over vertices of the mesh. */
  addFace(loops: readonly (readonly Corner[])[], source: number): void {
    const { kernel } = this;
    const face = this.#newFace(source);
    kernel.openFace(face, PLAIN);
    for (const loop of loops) {
      const vertices = loop.map(({ vertex }) => this.copyOf(vertex));
      let halfEdge = kernel.attachLoop(face, vertices, 0, loop.length);
      for (const { uv } of loop) {
        if (uv) kernel.uvs.set(halfEdge, uv);
        if (source === NONE) this.pinned[kernel.origin(halfEdge)] = true;
        halfEdge = kernel.next(halfEdge);
      }
    }
  }

  /** The live faces that are not frozen. */
  faces(): number[] {
    const faces: number[] = [];
    for (let face = 0; face < this.sources.length; face++) {
      if (this.sources[face] !== NONE && this.kernel.faces.isLive(face)) faces.push(face);
    }
    return faces;
  }

  /** The ends of each edge that has no frozen face, two numbers an edge. */
  edges(): number[] {
    const { kernel } = this;
    const ends: number[] = [];
    for (const face of this.faces()) {
      for (let i = 0, side = kernel.faces.first(face); i < 3; i++, side = kernel.next(side)) {
        const twin = kernel.twin(side);
        const isListed = twin === NONE || twin > side && this.sources[kernel.face(twin)] !== NONE;
        if (isListed) ends.push(kernel.origin(side), kernel.target(side));
      }
    }
    return ends;
  }

  isFeature(a: number, b: number): boolean {
    return this.features[a]?.has(b) ?? false;
  }

  addFeature(a: number, b: number): void {
    (this.features[a] ??= new Set()).add(b);
    (this.features[b] ??= new Set()).add(a);
  }

  /** Whether a vertex is free to move over the surface. */
  isFree(vertex: number): boolean {
    return !this.pinned[vertex] && !this.features[vertex];
  }

  /** Whether a vertex may go into a neighbour: it is free, or the neighbour is the next on its line. */
  mayAbsorb(survivor: number, absorbed: number): boolean {
    return !this.pinned[absorbed] && (this.features[absorbed]?.has(survivor) ?? true);
  }

  /** Twice the vector area of the triangle of a half-edge. */
  areaVector(
    halfEdge: number,
    apex: ReadonlyVec3 = this.kernel.position(this.kernel.origin(halfEdge)),
  ): Vec3 {
    const { kernel } = this;
    return cross(
      subtract(kernel.position(kernel.target(halfEdge)), apex),
      subtract(kernel.position(kernel.target(kernel.next(halfEdge))), apex),
    );
  }

  /** Whether moving a vertex would turn over or flatten one of its triangles, those with `except` aside. */
  wouldFold(vertex: number, position: ReadonlyVec3, except: number = NONE): boolean {
    const { kernel } = this;
    for (let out = kernel.vertices.first(vertex); out !== NONE; out = kernel.nextOut(out)) {
      if (kernel.target(out) === except || kernel.target(kernel.next(out)) === except) continue;
      const before = this.areaVector(out);
      const after = this.areaVector(out, position);
      const was = dot(before, before);
      const is = dot(after, after);
      if (was > 0 && (is < 1e-12 * was || dot(before, after) <= MIN_TURN_COSINE * Math.sqrt(was * is))) {
        return true;
      }
    }
    return false;
  }

  /** Collapses an edge, unless that would pinch or fold the surface. `t` runs from the survivor to the absorbed. */
  tryCollapse(survivor: number, absorbed: number, t: number, position: ReadonlyVec3): boolean {
    const { kernel, features } = this;
    const halfEdge = kernel.findEdge(survivor, absorbed);
    const onward = features[absorbed] && [...features[absorbed]].find((other) => other !== survivor);
    if (onward !== undefined && kernel.findEdge(survivor, onward) !== NONE) return false;
    if (whyNotCollapse(kernel, halfEdge) || this.wouldFold(absorbed, position, survivor)) return false;
    if (this.isFree(survivor) && this.wouldFold(survivor, position, absorbed)) return false;
    collapseEdge(kernel, halfEdge, survivor, kernel.origin(halfEdge) === survivor ? t : 1 - t, position);
    if (onward !== undefined) this.#rerouteFeature(survivor, absorbed, onward);
    return true;
  }

  #rerouteFeature(from: number, skipped: number, to: number): void {
    this.features[from]!.delete(skipped);
    this.features[to]!.delete(skipped);
    this.addFeature(from, to);
  }

  /** Splits an edge in the middle. */
  split(halfEdge: number): void {
    const { kernel, sources } = this;
    const twin = kernel.twin(halfEdge);
    if (kernel.apex(halfEdge) === kernel.apex(twin)) return;
    const a = kernel.origin(halfEdge);
    const b = kernel.target(halfEdge);
    const left = sources[kernel.face(halfEdge)];
    const right = twin === NONE ? NONE : sources[kernel.face(twin)];
    const m = this.#newVertex();
    const [leftA, leftB, rightA, rightB] = [left, left, right, right].map((source) => this.#newFace(source));
    const middle = lerp(kernel.position(a), kernel.position(b), 0.5);
    splitEdge(kernel, halfEdge, 0.5, middle, { m, leftA, leftB, rightA, rightB });
    if (!this.features[a]?.delete(b)) return;
    this.features[b]!.delete(a);
    this.addFeature(a, m);
    this.addFeature(m, b);
  }

  flip(halfEdge: number): void {
    const { kernel } = this;
    const [atA, atB] = [halfEdge, kernel.twin(halfEdge)].map((side) =>
      this.#newFace(this.sources[kernel.face(side)])
    );
    flipEdge(kernel, halfEdge, atA, atB);
  }

  /** Moves a free vertex over the surface. It takes the UV and the colour that its triangles have at the new place. */
  slide(vertex: number, position: ReadonlyVec3): void {
    const { kernel } = this;
    const first = kernel.vertices.first(vertex);
    if (kernel.uvs.has(first) || kernel.vertexColor(vertex)) {
      const leaving = outgoing(kernel, vertex);
      const { corners, weights } = leaving.map((out) => {
        const corners = halfEdgesOf(kernel, kernel.face(out)).map((corner) => kernel.corner(corner));
        const weights = barycentric(corners.map(({ vertex }) => kernel.position(vertex)), position);
        return { corners, weights, inside: Math.min(...weights) };
      }).reduce((best, other) => other.inside > best.inside || Number.isNaN(best.inside) ? other : best);
      if (!weights.every(Number.isFinite)) return;
      const uv = blend<Vec2>(corners.map(({ uv }) => uv), weights);
      const color = blend<Color>(corners.map(({ vertex }) => kernel.vertexColor(vertex)), weights);
      for (const out of uv ? leaving : []) kernel.uvs.set(out, uv);
      if (color) kernel.setVertexColor(vertex, color.map((part) => Math.min(Math.max(part, 0), 1)) as Color);
    }
    kernel.moveVertex(vertex, position);
  }
}
