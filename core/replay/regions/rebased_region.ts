/**
 * Rebases a region: matches the faces that an author saw, element by element, with what those faces are now.
 * Extrude, inset, thicken, mirror and patches all start here. `docs/internals/rebasing.md` works through an
 * example.
 *
 * 1. Follow lineage from each stored face to its live pieces.
 * 2. Copy the loops of those pieces, so that they can still be read while the operation changes the mesh.
 * 3. Match each stored vertex with a corner of the pieces.
 * 4. Trace each stored edge, and match it with the half-edges that are left of it.
 *
 * ```text
 *   the author saw        a peer split ab       the region
 *
 *     d-------c             d-------c           pieces[0]  = [f]
 *     |   f   |     =>      |   f   |           nodes      = [a, m, b, c, d]
 *     a-------b             a---m---b           nodeOf     = [0, 2, 3, 4]    for a, b, c, d
 *                                               runs[0]    = ab: the half-edges am and mb
 * ```
 *
 * "Seen" and "listed" mean as stored in the `AuthoredRegion`. A node is an index into `nodes`: a vertex of
 * the region as it is now. A vertex at which two parts of the region only touch has a node for each, so that
 * they can move apart.
 */
import type { Vec2 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { halfEdgeLoops, neighborsOf } from "../../mesh/traversal.ts";
import type { EditContext } from "../context.ts";
import { Fate } from "../lineage.ts";
import { chainOf, type EdgePiece, type EdgeVertex, traceEdge, traceFaces, traceVertex } from "../trace.ts";
import { STAND_IN_REACH } from "../v1/limits.ts";
import { type AuthoredRegion, numberFans, pairsOf } from "./authored_region.ts";
import { survivingFaces, unlockedStyle } from "./faces.ts";
import { UnionFind } from "./union_find.ts";

/** A copy of a half-edge, taken before the operation changes the mesh. `from` and `to` are nodes. */
export interface RegionHalfEdge {
  face: number;
  /** The style of its face, without the lock. */
  style: number;
  from: number;
  to: number;
  uv: Readonly<Vec2> | undefined;
  /** Whether it lies on the border of the region. */
  border: boolean;
}

/** What became of a half-edge that the author saw. */
export interface RebasedEdge {
  /** Whether it lay on the border of the region that the author saw. */
  border: boolean;
  /** The half-edges that are left of it: one if it is unchanged, several if it was split. */
  sides: RegionHalfEdge[];
  /**
   * The nodes along it, each with its place `t` from 0 to 1, or `undefined` if part of it is gone. A
   * collapsed edge has a single node.
   */
  path: { node: number; t: number }[] | undefined;
}

/**
 * The vertices and edges that an operation builds on: a region of faces, or the boundary edges of
 * `extrudeEdges`.
 */
export interface Footprint {
  /** The vertex of each node. */
  readonly nodes: readonly number[];
  /** For each vertex that the author listed: its node, or NONE. */
  readonly nodeOf: readonly number[];
  /** What became of each half-edge that the author saw, in the stored order. */
  readonly runs: readonly RebasedEdge[];
  /** The half-edges on the border as it is now. */
  readonly border: readonly RegionHalfEdge[];
}

/** The vertices along a traced edge. Refuses if a piece of the edge was removed or flipped. */
export function unbrokenChain(edit: EditContext, pieces: readonly EdgePiece[]): EdgeVertex[] {
  const chain = chainOf(edit.state, pieces);
  if (chain) return chain;
  throw edit.lostPiece(pieces.find(({ fate }) => fate === "lost" || fate === "flipped") ?? pieces[0]);
}

/**
 * Matches each piece of a traced edge with the half-edge that `halfEdgeAlong` finds for it, in either
 * direction. `start` is the node of the edge's first vertex, which is all that a collapsed edge has left.
 */
export function matchEdge(
  edit: EditContext,
  pieces: readonly EdgePiece[],
  nodes: readonly number[],
  start: number,
  halfEdgeAlong: (from: number, to: number) => RegionHalfEdge | undefined,
): Omit<RebasedEdge, "border"> {
  const sides: RegionHalfEdge[] = [];
  const path = [{ node: start, t: 0 }];
  let whole = chainOf(edit.state, pieces) !== undefined;
  for (const { fate, from, to, end } of pieces) {
    const halfEdge = fate === "live" ? halfEdgeAlong(from, to) : undefined;
    if (!halfEdge) {
      whole &&= fate === "collapsed";
      continue;
    }
    const forward = nodes[halfEdge.from] === from;
    if (sides.push(halfEdge) === 1) path[0].node = forward ? halfEdge.from : halfEdge.to;
    path.push({ node: forward ? halfEdge.to : halfEdge.from, t: end });
  }
  return { sides, path: whole && path[0].node !== NONE ? path : undefined };
}

/** What the stored faces and vertices of a region stand for, for a caller that has worked that out by its own rules. */
export interface RegionMatch {
  slots: number[];
  pieces: number[][];
  /** For each listed vertex, the one that its edges are traced from. */
  vertices: number[];
  enclosed?: ReadonlyMap<number, number>;
}

/**
 * The faces that an author saw, as they are now. The constructor refuses if one has been merged with a face
 * outside the region, or if nothing is left of any.
 */
export class RebasedRegion implements Footprint {
  readonly seen: AuthoredRegion;
  /** The live faces, in id order, and the loops of each. */
  readonly loops: Map<number, RegionHalfEdge[][]> = new Map();
  readonly nodes: number[];
  readonly nodeOf: number[];
  readonly border: RegionHalfEdge[];
  readonly runs: RebasedEdge[];
  /** The slot of each seen face, which may no longer be live. */
  readonly slots: number[];
  /** The live faces that each seen face has become, in id order. */
  readonly pieces: number[][];
  /** Further faces of the region that are pieces of no seen face, each with the piece that it stands on. */
  readonly enclosed: ReadonlyMap<number, number>;
  /** `runs`, grouped by seen face. */
  readonly edgesOf: RebasedEdge[][];
  /**
   * Puts the pieces of each seen face in one set. Seen faces that share a piece, after a flip or a dissolve,
   * share a set.
   */
  readonly groups: UnionFind = new UnionFind();
  readonly #edit: EditContext;
  readonly #halfEdges = new Map<number, RegionHalfEdge>();
  /**
   * The vertex that `trace` starts from for each listed vertex. It is the stored vertex, unless a peer's
   * extrusion has lifted the face off it: `#matchVertices` then puts the lifted corner here.
   */
  readonly #traceFrom: number[];

  /**
   * With `apart`, the pieces of different seen faces share no nodes. Without a `match`, each stored id stands
   * for what lineage says.
   */
  constructor(edit: EditContext, seen: AuthoredRegion, apart: boolean = false, match?: RegionMatch) {
    const { state, kernel } = edit;
    this.enclosed = match?.enclosed ?? new Map();
    const faces = match
      ? kernel.faces.ordered([...match.pieces.flat(), ...this.enclosed.keys()])
      : survivingFaces(edit, seen.faces.map(({ id }) => id));
    this.#edit = edit;
    this.seen = seen;
    this.slots = match?.slots ?? seen.faces.map(({ id }) => kernel.faces.slotOf(id));
    this.pieces = match?.pieces ??
      this.slots.map((face) => kernel.faces.ordered(traceFaces(state, [face]).faces));
    for (const pieces of this.pieces) for (const piece of pieces) this.groups.unite(pieces[0], piece);
    for (const [face, host] of this.enclosed) this.groups.unite(host, face);
    this.nodes = this.#readFaces(faces, apart);
    this.border = [...this.#halfEdges.values()].filter(({ border }) => border);
    this.#traceFrom = match?.vertices ?? seen.vertices.map((id) => edit.known(kernel.vertices, id));
    this.nodeOf = this.#matchVertices();
    this.edgesOf = this.#matchEdges();
    this.runs = this.edgesOf.flat();
  }

  /** What has become of the edge between two listed vertices, as of now. */
  trace(from: number, to: number): EdgePiece[] {
    return traceEdge(this.#edit.state, this.#traceFrom[from], this.#traceFrom[to]);
  }

  /**
   * Whether nothing but splits and collapses of its edges has happened to a seen face, so that drawing it anew around
   * the vertices on those edges loses nothing that anyone made on purpose.
   */
  isOnlySplit(face: number): boolean {
    const { kernel, lineage } = this.#edit.state;
    const pieces = this.pieces[face];
    const edges = this.edgesOf[face];
    if (edges.some(({ path }) => !path) || new Set(pieces.map((piece) => kernel.style(piece))).size > 1) {
      return false;
    }
    const along = new Set(edges.flatMap(({ sides }) => sides));
    const ends = new Set([...along].flatMap(({ from, to }) => [from, to]));
    const halfEdges = pieces.flatMap((piece) => this.loops.get(piece)!.flat());
    if (
      !halfEdges.every((halfEdge) => along.has(halfEdge) || (!halfEdge.border && ends.has(halfEdge.from)))
    ) return false;
    // Splitting an edge of a triangle is the one edit that replaces it by two faces.
    const met = new Set([this.slots[face]]);
    for (const slot of met) {
      if (kernel.faces.isLive(slot)) continue;
      if (kernel.faces.fate(slot) === NONE) return false;
      const { kind, faces, value } = lineage.read(kernel.faces.fate(slot));
      if (kind === Fate.faceCollapsed) continue;
      const renamed = value === 1;
      const halved = value === 2 && edges.length === 3;
      if (kind !== Fate.faceReplaced || faces.length !== value + 1 || !(renamed || halved)) return false;
      for (const successor of faces.slice(1)) met.add(successor);
    }
    return true;
  }

  /** Whether someone has reversed a seen face. */
  isTurnedOver(face: number): boolean {
    return this.edgesOf[face].some(({ sides, path }) =>
      path && sides.length > 0 && sides[0].from !== path[0].node
    );
  }

  /** Fills `loops` with copies of the half-edges, and returns the vertex of each node. */
  #readFaces(faces: readonly number[], apart: boolean): number[] {
    const { kernel } = this.#edit;
    const { groups } = this;
    const chosen = new Set(faces);
    const loops = faces.map((face) => halfEdgeLoops(kernel, face));
    const corners = loops.flat(2);
    this.#edit.spend(corners.length);
    const joined = (halfEdge: number): boolean => {
      const twin = kernel.twin(halfEdge);
      return twin !== NONE && chosen.has(kernel.face(twin)) &&
        (!apart || groups.root(kernel.face(twin)) === groups.root(kernel.face(halfEdge)));
    };
    const { vertices, fanOf } = numberFans(kernel, corners, joined);
    faces.forEach((face, i) => {
      const style = unlockedStyle(kernel, face);
      const copyOf = (halfEdge: number): RegionHalfEdge => {
        const from = fanOf.get(halfEdge)!;
        const to = fanOf.get(kernel.next(halfEdge))!;
        const copy = { face, style, from, to, uv: kernel.corner(halfEdge).uv, border: !joined(halfEdge) };
        this.#halfEdges.set(halfEdge, copy);
        return copy;
      };
      this.loops.set(face, loops[i].map((loop) => loop.map(copyOf)));
    });
    return vertices;
  }

  /**
   * Finds the node of each listed vertex, or NONE. It tries a corner of the face's own pieces, then a corner
   * that a peer has lifted from the vertex, then any node of the region.
   */
  #matchVertices(): number[] {
    const { state, kernel } = this.#edit;
    const traceFrom = this.#traceFrom;
    const nodeOf = traceFrom.map(() => NONE);
    const heirs = traceFrom.map((vertex) => traceVertex(state, vertex));
    const corners = this.pieces.map((pieces) => {
      const halfEdges = pieces.flatMap((piece) => this.loops.get(piece)!.flat());
      this.#edit.spend(halfEdges.length);
      return new Map(halfEdges.map(({ from }) => [this.nodes[from], from]));
    });
    const match = (find: (entry: number, face: number) => number | undefined): void =>
      this.seen.faces.forEach(({ loops }, face) => {
        for (const entry of loops.flat()) {
          if (nodeOf[entry] === NONE) nodeOf[entry] = find(entry, face) ?? NONE;
        }
      });
    match((entry, face) => corners[face].get(heirs[entry]));
    if (!nodeOf.includes(NONE)) return nodeOf;
    match((entry, face) => {
      if (heirs[entry] === NONE || !kernel.faces.isLive(this.slots[face])) return undefined;
      const node = this.#liftedCorner(heirs[entry], corners[face]);
      if (node !== undefined) traceFrom[entry] = this.nodes[node];
      return node;
    });
    const anywhere = new Map(this.nodes.map((vertex, node) => [vertex, node]));
    match((entry) => anywhere.get(heirs[entry]));
    return nodeOf;
  }

  /**
   * The node that has taken the place of a vertex in a face. A face that a peer has extruded keeps its id but
   * has new corners, so this searches outward from the old vertex, through vertices that the author had not
   * seen.
   */
  #liftedCorner(vertex: number, corners: ReadonlyMap<number, number>): number | undefined {
    const edit = this.#edit;
    const { kernel } = edit;
    const met = new Set([vertex]);
    for (const from of met) {
      if (met.size > STAND_IN_REACH) break;
      for (const neighbor of neighborsOf(kernel, from)) {
        edit.spend(1);
        if (edit.sawMade(kernel.vertices, neighbor)) continue;
        if (corners.has(neighbor)) return corners.get(neighbor);
        met.add(neighbor);
      }
    }
    return undefined;
  }

  /**
   * Traces each edge of each seen face. An edge is on the seen border if no seen face has it the other way
   * round.
   */
  #matchEdges(): RebasedEdge[][] {
    const { kernel } = this.#edit;
    const count = this.seen.vertices.length;
    const edges = this.seen.faces.map(({ loops }) => loops.flatMap(pairsOf));
    const present = new Set(edges.flat().map(([from, to]) => from * count + to));
    return edges.map((pairs, face) => {
      const own = new Set(this.pieces[face]);
      const halfEdgeAlong = (from: number, to: number): RegionHalfEdge | undefined => {
        const forward = this.#halfEdges.get(kernel.find(from, to));
        // The edges of a collapsed face live on in its neighbours.
        if (own.size === 0 || (forward && own.has(forward.face))) return forward;
        const back = this.#halfEdges.get(kernel.find(to, from));
        return back && own.has(back.face) ? back : undefined;
      };
      return pairs.map(([from, to]) => ({
        border: !present.has(to * count + from),
        ...matchEdge(this.#edit, this.trace(from, to), this.nodes, this.nodeOf[from], halfEdgeAlong),
      }));
    });
  }
}
