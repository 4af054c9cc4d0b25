/**
 * Splits the edge ab with a new vertex m. The pointer surgery is in `core/mesh/operators/split_edge.ts`; this
 * file decides where to split when peers have changed the edge.
 *
 * 1. If the edge and its triangles are as the author saw them, split it.
 * 2. Otherwise trace the edge, and take the piece that holds `t`:
 *    - A peer split at the same `t`, or collapsed the piece: m becomes another name for that vertex.
 *    - The piece is live: split it.
 *    - The piece was flipped: split the other diagonal, which gives the same four triangles.
 *    - The piece is gone: refuse.
 * 3. Record what the edges and triangles that the author expected correspond to (`../expected_elements.ts`).
 *
 * ```text
 *   the author saw     a peer flipped ab     the result
 *
 *         c                   c                  c
 *       /   \               / | \              / | \
 *      a-----b             a  |  b            a--m--b
 *       \   /               \ | /              \ | /
 *         d                   d                  d
 * ```
 */
import { distance, dot, lerp, type ReadonlyVec3, subtract } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { splitEdge } from "../../mesh/operators/split_edge.ts";
import type { Store } from "../../mesh/store.ts";
import { outgoing } from "../../mesh/traversal.ts";
import { MalformedError } from "../bytes.ts";
import type { EditContext } from "../context.ts";
import { diagonalAcross, expectChain, expectEdge, expectFace, standInRecord } from "../expected_elements.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { chainOf, type EdgePiece, type EdgeVertex, stepOfRecord, traceEdge, traceVertex } from "../trace.ts";
import { MIN_SPLIT_SHARE, SAME_PLACE } from "./limits.ts";

/** `c` and `d` are the tips of the triangles that the author saw on the left and on the right of `a` to `b`. */
export interface StoredSplitEdge {
  a: ElementId;
  b: ElementId;
  t: number;
  c: ElementId | undefined;
  d: ElementId | undefined;
}

/** The local indices of the faces `a m c`, `m b c`, `b m d` and `m a d`; NONE asks for an extra one. The vertex `m` has local index 0. */
export type FaceIndices = readonly [number, number, number, number];
const AS_SEEN: FaceIndices = [0, 1, 2, 3];
export const ALL_EXTRA: FaceIndices = [NONE, NONE, NONE, NONE];

export const splitEdgeOperation: Operation<StoredSplitEdge> = {
  name: "splitEdge",
  code: 1,
  verb: "split the edge",
  codec: {
    write(writer, { a, b, t, c, d }): void {
      writer.uint((c ? 1 : 0) | (d ? 2 : 0) | (t === 0.5 ? 0 : 4));
      for (const id of [a, b, c, d]) if (id) writer.id(id);
      if (t !== 0.5) writer.number(t);
    },
    read(reader): StoredSplitEdge {
      const flags = reader.uint(7);
      const a = reader.id();
      const b = reader.id();
      const c = flags & 1 ? reader.id() : undefined;
      const d = flags & 2 ? reader.id() : undefined;
      const t = flags & 4 ? reader.number() : 0.5;
      if (!(t > 0 && t < 1)) throw new MalformedError("a split lies outside its edge");
      return { a, b, t, c, d };
    },
  },

  apply(stored, edit): void {
    const { kernel } = edit;
    const { vertices } = kernel;
    const { t } = stored;
    const a = edit.known(vertices, stored.a);
    const b = edit.known(vertices, stored.b);
    const c = stored.c ? vertices.slotOf(stored.c) : NONE;
    const d = stored.d ? vertices.slotOf(stored.d) : NONE;
    const found = kernel.findEdge(a, b);
    if (found !== NONE) {
      const forward = kernel.origin(found) === a;
      const back = kernel.twin(found);
      if (kernel.apex(forward ? found : back) === c && kernel.apex(forward ? back : found) === d) {
        edit.skipInverse = true;
        return void split(edit, a, b, t, lerp(kernel.position(a), kernel.position(b), t), AS_SEEN);
      }
    }

    const pieces = edit.edge(stored.a, stored.b);
    let m = splitUnmade(edit, a, b, t);
    if (m === NONE) {
      m = rebase(edit, pieces, [a, b, c, d], t);
      expectHalves(edit, pieces, { vertex: m, t });
    }
    const expected = [[a, m, c], [m, b, c], [b, m, d], [m, a, d]];
    expected.forEach((outline, localIndex) => outline[2] !== NONE && expectFace(edit, localIndex, [outline]));
  },
};

/** Splits the live edge from `p` to `q`, records what became of it and of its triangles, and returns the new vertex. */
export function split(
  edit: EditContext,
  p: number,
  q: number,
  t: number,
  position: ReadonlyVec3,
  localIndices: FaceIndices,
): number {
  const { kernel } = edit;
  const pq = kernel.find(p, q);
  if (pq === NONE) {
    return split(edit, q, p, 1 - t, position, [
      localIndices[2],
      localIndices[3],
      localIndices[0],
      localIndices[1],
    ]);
  }
  const qp = kernel.twin(pq);
  const left = kernel.apex(pq) === NONE ? NONE : kernel.face(pq);
  const right = kernel.apex(qp) === NONE ? NONE : kernel.face(qp);
  const slots = {
    m: edit.vertexSlot(0),
    leftA: pieceSlot(edit, left, localIndices[0]),
    leftB: pieceSlot(edit, left, localIndices[1]),
    rightB: pieceSlot(edit, right, localIndices[2]),
    rightA: pieceSlot(edit, right, localIndices[3]),
  };
  splitEdge(kernel, pq, t, position, slots);
  edit.record(Fate.edgeSplit, [p, q, slots.m], t);
  if (left !== NONE) edit.recordFace(Fate.faceReplaced, [left, slots.leftA, slots.leftB], 2);
  if (right !== NONE) edit.recordFace(Fate.faceReplaced, [right, slots.rightB, slots.rightA], 2);
  return slots.m;
}

function pieceSlot(edit: EditContext, triangle: number, localIndex: number): number {
  return triangle === NONE ? NONE : edit.faceSlot(localIndex === NONE ? edit.extraIndex() : localIndex);
}

/**
 * Records the expected edges from each end of a traced edge to `middle`, which may pass through peers'
 * vertices.
 */
function expectHalves(edit: EditContext, pieces: readonly EdgePiece[], middle: EdgeVertex): void {
  const chain: EdgeVertex[] = [{ vertex: pieces[0].from, t: 0 }];
  for (const { fate, to, end } of pieces) if (fate !== "collapsed") chain.push({ vertex: to, t: end });
  const others = chain.filter(({ vertex }) => vertex !== middle.vertex);
  expectChain(edit, [...others.filter(({ t }) => t < middle.t), middle]);
  expectChain(edit, [middle, ...others.filter(({ t }) => t > middle.t)]);
}

/**
 * Splits an edge that the author expected but that was never made, by splitting the diagonal that lies across
 * it. Returns the new vertex, or NONE if the edge is not of that kind.
 */
function splitUnmade(edit: EditContext, a: number, b: number, t: number): number {
  const { state, kernel } = edit;
  const from = traceVertex(state, a);
  const to = traceVertex(state, b);
  const record = standInRecord(edit, from, to);
  const across = record === NONE ? NONE : diagonalAcross(edit, from, to);
  if (across === NONE) return NONE;
  const unmade: EdgePiece = { fate: "flipped", from, to, start: 0, end: 1, cut: NONE, record };
  const position = lerp(kernel.position(from), kernel.position(to), t);
  return splitOtherDiagonal(edit, unmade, [kernel.origin(across), kernel.target(across)], t, position);
}

/** Carries the split onto what became of its edge, and returns the vertex that its id then names. */
function rebase(edit: EditContext, pieces: readonly EdgePiece[], seen: readonly number[], t: number): number {
  const { state, kernel } = edit;
  const [a, b, c, d] = seen;
  const twin = pieces.find(({ start }) => start > 0 && Math.abs(start - t) <= SAME_PLACE);
  if (twin && traceVertex(state, twin.from) !== NONE) return mergeInto(edit, twin.from, twin.cut);
  const piece = pieces.find(({ end }) => t < end) ?? pieces[pieces.length - 1];
  const { from, to, start, end } = piece;
  const p = traceVertex(state, from);
  const q = traceVertex(state, to);
  if (piece.fate === "lost" || p === NONE || q === NONE) throw edit.lostPiece(piece);
  if (piece.fate === "collapsed") return mergeInto(edit, p, stepOfRecord(state, piece.record));

  // The vertex goes on the line that its author saw, whatever has been done to other vertices on it.
  const local = end > start ? (t - start) / (end - start) : 0.5;
  const first = traceVertex(state, pieces[0].from);
  const last = traceVertex(state, pieces[pieces.length - 1].to);
  const position = first === NONE || last === NONE
    ? lerp(kernel.position(p), kernel.position(q), local)
    : lerp(kernel.position(first), kernel.position(last), t);
  if (piece.fate === "flipped") {
    return splitOtherDiagonal(
      edit,
      piece,
      state.lineage.read(piece.record).vertices.slice(2),
      local,
      position,
    );
  }

  const left = kernel.apex(kernel.find(p, q));
  const right = kernel.apex(kernel.find(q, p));
  const localIndex = (index: number, asSeen: boolean): number => asSeen ? index : NONE;
  const m = split(edit, p, q, local, position, [
    localIndex(0, p === a && left === c),
    localIndex(1, q === b && left === c),
    localIndex(2, q === b && right === d),
    localIndex(3, p === a && right === d),
  ]);
  for (const [expected, tip] of [[c, left], [d, right]]) {
    if (expected !== NONE && tip !== NONE) expectEdge(edit, Fate.edgeMoved, [m, expected, m, tip]);
  }
  return m;
}

function mergeInto(edit: EditContext, vertex: number, step: number): number {
  edit.aliasVertex(0, vertex);
  edit.merge(step);
  return vertex;
}

/** Splitting either diagonal of two triangles gives the same four, so a flipped edge is split where it lies now. */
function splitOtherDiagonal(
  edit: EditContext,
  flipped: EdgePiece,
  [c, d]: readonly number[],
  t: number,
  position: ReadonlyVec3,
): number {
  const { state, kernel } = edit;
  const pieces = traceEdge(state, c, d);
  const chain = chainOf(state, pieces);
  if (chain?.length === 1) {
    expectSplit(edit, flipped, chain[0].vertex, t);
    return mergeInto(edit, chain[0].vertex, stepOfRecord(state, pieces[0].record));
  }
  let nearest: { piece: EdgePiece; along: number; gap: number } | undefined;
  for (const piece of pieces) {
    if (piece.fate !== "live") continue;
    const from = kernel.position(piece.from);
    const to = kernel.position(piece.to);
    if (piece.start > 0 && distance(from, position) <= SAME_PLACE * distance(from, to)) {
      expectSplit(edit, flipped, piece.from, t);
      return mergeInto(edit, piece.from, piece.cut);
    }
    const span = subtract(to, from);
    const share = dot(subtract(position, from), span) / dot(span, span);
    const along = Number.isFinite(share)
      ? Math.min(Math.max(share, MIN_SPLIT_SHARE), 1 - MIN_SPLIT_SHARE)
      : 0.5;
    const gap = distance(lerp(from, to, along), position);
    if (!nearest || gap < nearest.gap) nearest = { piece, along, gap };
  }
  if (!nearest) throw edit.lostPiece(flipped);
  const m = split(edit, nearest.piece.from, nearest.piece.to, nearest.along, position, ALL_EXTRA);
  blendAlong(kernel, m, flipped, t);
  expectSplit(edit, flipped, m, t);
  return m;
}

function expectSplit(edit: EditContext, { from, to }: EdgePiece, m: number, t: number): void {
  edit.record(Fate.edgeSplit, [from, to, m], t);
}

/** Gives a vertex that this edit just made the attributes at `t` between two of its neighbours. */
function blendAlong(store: Store, m: number, { from, to }: EdgePiece, t: number): void {
  if (!store.vertices.isLive(from) || !store.vertices.isLive(to)) return;
  const atFrom = store.find(from, m);
  const atTo = store.find(to, m);
  if (atFrom === NONE || atTo === NONE) return;
  store.vertexColors.blend(m, from, to, t);
  for (const out of outgoing(store, m)) store.uvs.blend(out, atFrom, atTo, t);
}
