/**
 * Follows lineage from an element that someone saw to what is there now. Rebasing and anchors both use it.
 *
 * Every trace is the same loop:
 *
 * 1. If the element is live, which means in the mesh, it is the answer.
 * 2. Otherwise read its fate: the latest lineage record about it.
 * 3. Go on with the elements that the record names. If it names none, the element is gone.
 *
 * ```text
 *   vertex    b  =>  a                       b was collapsed into a, its heir
 *   edge      a-------b  =>  a---m---b       two pieces: am from 0 to 0.5, and mb from 0.5 to 1
 *   face      f  =>  g, h                    g and h, its successors, cover f
 * ```
 *
 * A flip or a dissolve makes faces that cover several old ones together. The record of each old face names
 * the others as partners. A trace that lacks a partner is blurred: its result covers more than was asked for.
 *
 * Following records counts as work, which is part of the frozen rules: see `EditContext.spend`.
 */
import { mix } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import { Fate } from "./lineage.ts";
import type { ReplayState } from "./state.ts";
import { MAX_LINEAGE_STEPS } from "./v1/limits.ts";

/** The vertex that an absent one was merged into or is another name for, or NONE. */
export function heirOf({ kernel, lineage }: ReplayState, vertex: number): number {
  const record = kernel.vertices.isLive(vertex) ? NONE : kernel.vertices.fate(vertex);
  return record === NONE || lineage.kind(record) === Fate.vertexRemoved ? NONE : lineage.vertex(record, 1);
}

/** The last of a vertex's heirs: itself if it is live, and an absent one if nothing is left of it. */
export function lastHeir(state: ReplayState, vertex: number): number {
  for (let steps = 0; steps < MAX_LINEAGE_STEPS; steps++, state.kernel.work++) {
    const heir = heirOf(state, vertex);
    if (heir === NONE) break;
    vertex = heir;
  }
  state.running?.spend();
  return vertex;
}

/** The live vertex that a slot stands for, or NONE. */
export function traceVertex(state: ReplayState, vertex: number): number {
  const heir = vertex === NONE ? NONE : lastHeir(state, vertex);
  return state.kernel.vertices.isLive(heir) ? heir : NONE;
}

/** The step of a record, or NONE without one. */
export function stepOfRecord({ lineage }: ReplayState, record: number): number {
  return record === NONE ? NONE : lineage.step(record);
}

/** A stretch of an edge, and what became of it. */
export interface EdgePiece {
  fate: "live" | "collapsed" | "flipped" | "lost";
  from: number;
  to: number;
  /** Where it starts and ends along the edge that was traced, from 0 to 1. */
  start: number;
  end: number;
  /** The step that split the edge at `start`, or NONE. */
  cut: number;
  /** Unless it is live: the record of its fate, or NONE. */
  record: number;
}

/** What the edge from `a` to `b` has become, in order from `a`. */
export function traceEdge(state: ReplayState, a: number, b: number): EdgePiece[] {
  const { kernel, lineage } = state;
  const pieces: EdgePiece[] = [];
  let followed: Set<number> | undefined;
  const open: EdgePiece[] = [{ fate: "lost", from: a, to: b, start: 0, end: 1, cut: NONE, record: NONE }];
  for (let steps = 0; open.length > 0; steps++, kernel.work++) {
    const piece = open.pop()!;
    if (steps > MAX_LINEAGE_STEPS) {
      pieces.push(piece);
    } else if (piece.from === piece.to) {
      piece.fate = "collapsed";
      pieces.push(piece);
    } else if (kernel.findEdge(piece.from, piece.to) !== NONE) {
      piece.fate = "live";
      pieces.push(piece);
    } else {
      const record = lineage.edgeFate(piece.from, piece.to);
      // An edge that came back and went again without a new record, as in an undo, can lead to its own past.
      const onward = record === NONE
        ? followEnds(state, piece)
        : followed?.has(record)
        ? []
        : followRecord(state, piece, record);
      (followed ??= new Set()).add(record);
      if (onward.length === 0) pieces.push(piece);
      else open.push(...onward);
    }
  }
  state.running?.spend();
  return pieces;
}

/**
 * Follows one record. Returns the pieces to trace next, in reverse order for the stack, or none if it has set
 * the final fate of `piece`.
 */
function followRecord(state: ReplayState, piece: EdgePiece, record: number): EdgePiece[] {
  const { kind, step, vertices, value } = state.lineage.read(record);
  const forward = vertices[0] === piece.from;
  piece.record = record;
  if (kind === Fate.edgeSplit) {
    const middle = mix(piece.start, piece.end, forward ? value : 1 - value);
    return [{ ...piece, from: vertices[2], start: middle, cut: step }, {
      ...piece,
      to: vertices[2],
      end: middle,
    }];
  }
  if (kind === Fate.edgeMoved) {
    return [{ ...piece, from: vertices[forward ? 2 : 3], to: vertices[forward ? 3 : 2] }];
  }
  if (kind === Fate.edgeFlipped) piece.fate = "flipped";
  if (kind === Fate.edgeCollapsed) {
    piece.fate = "collapsed";
    piece.from = piece.to = lastHeir(state, piece.from);
  }
  return [];
}

/**
 * An edge without a record of its own follows its vertices. This replaces one end by its heir: an alias
 * first, and otherwise the older merge. Going one merge at a time finds any record about the edge in between.
 */
function followEnds(state: ReplayState, piece: EdgePiece): EdgePiece[] {
  const { kernel: { vertices }, lineage } = state;
  const rank = (vertex: number): number =>
    heirOf(state, vertex) === NONE
      ? Infinity
      : lineage.kind(vertices.fate(vertex)) === Fate.vertexAlias
      ? -1
      : vertices.fate(vertex);
  const end = rank(piece.from) <= rank(piece.to) ? "from" : "to";
  if (rank(piece[end]) !== Infinity) {
    return [{ ...piece, [end]: heirOf(state, piece[end]), record: vertices.fate(piece[end]) }];
  }
  const gone = [piece.from, piece.to].find((vertex) => !vertices.isLive(vertex));
  if (gone !== undefined) piece.record = vertices.fate(gone);
  return [];
}

/** A vertex on a traced edge, at `t` from 0 at the edge's start to 1 at its end. */
export interface EdgeVertex {
  vertex: number;
  t: number;
}

/**
 * The vertices along a traced edge, in order, or `undefined` if its pieces no longer join up. An edge that
 * collapsed whole gives one vertex.
 */
export function chainOf({ kernel }: ReplayState, pieces: readonly EdgePiece[]): EdgeVertex[] | undefined {
  const chain = [{ vertex: pieces[0].from, t: 0 }];
  for (const { fate, from, to, end } of pieces) {
    if ((fate !== "live" && fate !== "collapsed") || from !== chain[chain.length - 1].vertex) {
      return undefined;
    }
    if (fate === "live") chain.push({ vertex: to, t: end });
  }
  return kernel.vertices.isLive(chain[0].vertex) ? chain : undefined;
}

/** What some faces have become. */
export interface FaceTrace {
  /** The live faces, each once, in the order met. */
  faces: number[];
  /**
   * NONE if `faces` cover exactly what was traced. Otherwise the record, such as that of a flip, that mixed
   * in other surface.
   */
  blur: number;
  /** The records of the pieces that were removed or collapsed; NONE for one that lineage knows nothing of. */
  ends: number[];
}

/** What the faces `seeds` have become, taken together. */
export function traceFaces(state: ReplayState, seeds: readonly number[]): FaceTrace {
  const { kernel, lineage } = state;
  const trace: FaceTrace = { faces: [], blur: NONE, ends: [] };
  const met = new Set(seeds);
  const partnered: [record: number, partner: number][] = [];
  for (const face of met) {
    kernel.work++;
    if (kernel.faces.isLive(face)) {
      trace.faces.push(face);
      continue;
    }
    const record = kernel.faces.fate(face);
    if (record === NONE) {
      trace.ends.push(NONE);
      continue;
    }
    const { kind, faces, value } = lineage.read(record);
    const successors = kind === Fate.faceReplaced ? value : faces.length - 1;
    kernel.work += faces.length;
    if (successors === 0) trace.ends.push(record);
    if (kind === Fate.faceBlurred && trace.blur === NONE) trace.blur = record;
    for (let i = 1; i < faces.length; i++) {
      if (i <= successors) met.add(faces[i]);
      else partnered.push([record, faces[i]]);
    }
  }
  state.running?.spend();
  if (trace.blur === NONE) trace.blur = partnered.find(([, partner]) => !met.has(partner))?.[0] ?? NONE;
  return trace;
}

/** The one live face that a slot stands for exactly, or NONE. */
export function traceFace(state: ReplayState, face: number): number {
  if (face === NONE || state.kernel.faces.isLive(face)) return face;
  const { faces, blur, ends } = traceFaces(state, [face]);
  return faces.length === 1 && blur === NONE && ends.length === 0 ? faces[0] : NONE;
}

/**
 * The splits from step `since` on that lie within a set of vertices, oldest first: both ends of the edge are in the
 * set, or came from such a split. The vertices that `accept` lets through are added to the set.
 */
export function splitsWithin(
  state: ReplayState,
  set: Set<number>,
  since: number,
  accept: (record: number) => boolean,
): number[] {
  const { kernel, lineage } = state;
  const records: number[] = [];
  for (const vertex of set) {
    let record = lineage.latestAt(vertex);
    for (
      ;
      record !== NONE && lineage.step(record) >= since;
      record = lineage.earlierAt(vertex, record), kernel.work++
    ) {
      if (lineage.kind(record) !== Fate.edgeSplit || !set.has(lineage.otherEnd(vertex, record))) continue;
      if (set.has(lineage.vertex(record, 2)) || !accept(record)) continue;
      set.add(lineage.vertex(record, 2));
      records.push(record);
    }
  }
  return records.sort((left, right) => left - right);
}
