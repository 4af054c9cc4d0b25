/** What the faces that an author saw have become, matched element by element with what was seen. */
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

/** A half-edge as it was before the operation. Its ends are nodes. */
export interface RegionHalfEdge {
  face: number;
  /** The style of its face, without the lock. */
  style: number;
  from: number;
  to: number;
  uv: Readonly<Vec2> | undefined;
  /** Whether the sheet ends here. */
  border: boolean;
}

/** What became of a half-edge that the author saw. */
export interface RebasedEdge {
  /** Whether the author saw the sheet end here. */
  border: boolean;
  /** The sides that are left of it. */
  sides: RegionHalfEdge[];
  /** If it is unbroken: the nodes along it, and where each stands from 0 to 1. A collapsed one has a single node. */
  path: { node: number; t: number }[] | undefined;
}

/** The vertices and edges that an operation builds on. A node is a vertex, once for each fan that is built on. */
export interface Footprint {
  /** The vertex of each node. */
  readonly nodes: readonly number[];
  /** For each vertex that the author listed: its node, or NONE. */
  readonly nodeOf: readonly number[];
  readonly runs: readonly RebasedEdge[];
  readonly border: readonly RegionHalfEdge[];
}

/** The vertices along a traced edge. Refuses if they are no longer one run. */
export function unbrokenChain(edit: EditContext, pieces: readonly EdgePiece[]): EdgeVertex[] {
  const chain = chainOf(edit.state, pieces);
  if (chain) return chain;
  throw edit.lostPiece(pieces.find(({ fate }) => fate === "lost" || fate === "flipped") ?? pieces[0]);
}

/** Matches the pieces of a traced edge with sides, in whichever direction `sideAlong` finds one. */
export function matchEdge(
  edit: EditContext,
  pieces: readonly EdgePiece[],
  nodes: readonly number[],
  start: number,
  sideAlong: (from: number, to: number) => RegionHalfEdge | undefined,
): Omit<RebasedEdge, "border"> {
  const sides: RegionHalfEdge[] = [];
  const path = [{ node: start, t: 0 }];
  let whole = chainOf(edit.state, pieces) !== undefined;
  for (const { fate, from, to, end } of pieces) {
    const side = fate === "live" ? sideAlong(from, to) : undefined;
    if (!side) {
      whole &&= fate === "collapsed";
      continue;
    }
    const forward = nodes[side.from] === from;
    if (sides.push(side) === 1) path[0].node = forward ? side.from : side.to;
    path.push({ node: forward ? side.to : side.from, t: end });
  }
  return { sides, path: whole && path[0].node !== NONE ? path : undefined };
}

/** Refuses faces that were mixed with others, and those of which nothing is left. */
export class RebasedRegion implements Footprint {
  readonly seen: AuthoredRegion;
  /** The live faces, in id order, and the loops of each. */
  readonly loops: Map<number, RegionHalfEdge[][]> = new Map();
  readonly nodes: number[];
  readonly nodeOf: number[];
  readonly border: RegionHalfEdge[];
  readonly runs: RebasedEdge[];
  /** For each seen face: its slot, its live pieces, and the runs of its edges. */
  readonly slots: number[];
  readonly pieces: number[][];
  readonly edgesOf: RebasedEdge[][];
  /** Holds the pieces of a seen face together, and so the seen faces that a flip or a dissolve has mixed. */
  readonly groups: UnionFind = new UnionFind();
  readonly #edit: EditContext;
  readonly #sides = new Map<number, RegionHalfEdge>();
  /** For each listed vertex: the slot that its edges are traced from. */
  readonly #stands: number[];

  /** With `apart`, the pieces of different seen faces share no nodes. */
  constructor(edit: EditContext, seen: AuthoredRegion, apart: boolean = false) {
    const { state, kernel } = edit;
    const faces = survivingFaces(edit, seen.faces.map(({ id }) => id));
    this.#edit = edit;
    this.seen = seen;
    this.slots = seen.faces.map(({ id }) => kernel.faces.slotOf(id));
    this.pieces = this.slots.map((face) => {
      const pieces = kernel.faces.ordered(traceFaces(state, [face]).faces);
      for (const piece of pieces) this.groups.unite(pieces[0], piece);
      return pieces;
    });
    this.nodes = this.#readFaces(faces, apart);
    this.border = [...this.#sides.values()].filter(({ border }) => border);
    this.#stands = seen.vertices.map((id) => edit.known(kernel.vertices, id));
    this.nodeOf = this.#matchVertices();
    this.edgesOf = this.#matchEdges();
    this.runs = this.edgesOf.flat();
  }

  /** What has become of the edge between two listed vertices, as of now. */
  trace(from: number, to: number): EdgePiece[] {
    return traceEdge(this.#edit.state, this.#stands[from], this.#stands[to]);
  }

  /**
   * Whether nothing but splits and collapses of its edges has happened to a seen face, so that drawing it anew around
   * the vertices on those edges loses nothing that anyone made on purpose.
   */
  isOnlySplit(face: number): boolean {
    const { kernel, lineage } = this.#edit.state;
    const pieces = this.pieces[face];
    const runs = this.edgesOf[face];
    if (runs.some(({ path }) => !path) || new Set(pieces.map((piece) => kernel.style(piece))).size > 1) {
      return false;
    }
    const along = new Set(runs.flatMap(({ sides }) => sides));
    const ends = new Set([...along].flatMap(({ from, to }) => [from, to]));
    const sides = pieces.flatMap((piece) => this.loops.get(piece)!.flat());
    if (!sides.every((side) => along.has(side) || (!side.border && ends.has(side.from)))) return false;
    // Splitting an edge of a triangle is the one edit that replaces it by two faces.
    const met = new Set([this.slots[face]]);
    for (const slot of met) {
      if (kernel.faces.isLive(slot)) continue;
      if (kernel.faces.fate(slot) === NONE) return false;
      const { kind, faces, value } = lineage.read(kernel.faces.fate(slot));
      if (kind === Fate.faceCollapsed) continue;
      const renamed = value === 1;
      const halved = value === 2 && runs.length === 3;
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
      const sideOf = (halfEdge: number): RegionHalfEdge => {
        const from = fanOf.get(halfEdge)!;
        const to = fanOf.get(kernel.next(halfEdge))!;
        const side = { face, style, from, to, uv: kernel.corner(halfEdge).uv, border: !joined(halfEdge) };
        this.#sides.set(halfEdge, side);
        return side;
      };
      this.loops.set(face, loops[i].map((loop) => loop.map(sideOf)));
    });
    return vertices;
  }

  #matchVertices(): number[] {
    const { state, kernel } = this.#edit;
    const stands = this.#stands;
    const nodeOf = stands.map(() => NONE);
    const heirs = stands.map((vertex) => traceVertex(state, vertex));
    const corners = this.pieces.map((pieces) => {
      const sides = pieces.flatMap((piece) => this.loops.get(piece)!.flat());
      this.#edit.spend(sides.length);
      return new Map(sides.map(({ from }) => [this.nodes[from], from]));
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
      const node = this.#standIn(heirs[entry], corners[face]);
      if (node !== undefined) stands[entry] = this.nodes[node];
      return node;
    });
    const anywhere = new Map(this.nodes.map((vertex, node) => [vertex, node]));
    match((entry) => anywhere.get(heirs[entry]));
    return nodeOf;
  }

  /** A face that someone has extruded has left its vertices behind. New edges lead from each to its new corner. */
  #standIn(vertex: number, corners: ReadonlyMap<number, number>): number | undefined {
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

  #matchEdges(): RebasedEdge[][] {
    const { kernel } = this.#edit;
    const count = this.seen.vertices.length;
    const edges = this.seen.faces.map(({ loops }) => loops.flatMap(pairsOf));
    const present = new Set(edges.flat().map(([from, to]) => from * count + to));
    return edges.map((pairs, face) => {
      const own = new Set(this.pieces[face]);
      const sideAlong = (from: number, to: number): RegionHalfEdge | undefined => {
        const forward = this.#sides.get(kernel.find(from, to));
        // The edges of a collapsed face live on in its neighbours.
        if (own.size === 0 || (forward && own.has(forward.face))) return forward;
        const back = this.#sides.get(kernel.find(to, from));
        return back && own.has(back.face) ? back : undefined;
      };
      return pairs.map(([from, to]) => ({
        border: !present.has(to * count + from),
        ...matchEdge(this.#edit, this.trace(from, to), this.nodes, this.nodeOf[from], sideAlong),
      }));
    });
  }
}
