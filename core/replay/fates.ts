/**
 * Reads lineage as typed statements, such as "this triangle was halved by the split of the edge a-b at m". Anchors
 * read lineage only through this module and `trace.ts`, so they know neither the layout of records nor their order.
 *
 * A face's record states its cause in its `vertices` (see {@linkcode Fate}), wherever in the edit it was written.
 * Version 1 records state none, and `inferred_causes.ts` works theirs out.
 */
import { type ElementTable, NONE } from "../mesh/element_table.ts";
import {
  inferCollapsedEdge,
  inferEdgeRecord,
  inferFirstPieceAtA,
  type PieceProbe,
} from "./inferred_causes.ts";
import { Fate, type FateRecord } from "./lineage.ts";
import type { ReplayState } from "./state.ts";
import { type EdgePiece, heirOf, stepOfRecord } from "./trace.ts";
import { MAX_LINEAGE_STEPS } from "./v1/limits.ts";

export type { PieceProbe };

/** The successors of a face cover it and its partners, and nothing else. If it is `blurred`, they only lie near it. */
export interface FaceReplacement {
  type: "replaced";
  step: number;
  successors: number[];
  partners: number[];
  blurred: boolean;
}

/** What became of an absent face. It is `unknown` if lineage has no record of it, or none any more. */
export type FaceFate = FaceReplacement | { type: "removed" | "collapsed"; step: number } | {
  type: "unknown";
};

/** The vertex `m` was put into the edge, at `t` from `a` to `b`. */
export interface EdgeSplit {
  a: number;
  b: number;
  m: number;
  t: number;
}

/** The edge from `a` to `b` gave way to that between `c`, on its left, and `d`, on its right. */
export interface EdgeFlip {
  a: number;
  b: number;
  c: number;
  d: number;
}

/** The split of a side halved the triangle into the faces `atA` and `atB`, which have `a` and `b` as a corner. */
export interface TriangleHalved extends EdgeSplit {
  type: "halved";
  atA: number;
  atB: number;
  /** Whether `atA` and `atB` are the wrong way round if the face was reversed before the split. A probe settles that. */
  isAssumed: boolean;
}

/** The flip of a side replaced the triangle and its neighbour by `atA`, which is `d c a`, and `atB`, which is `c d b`. */
export interface TriangleFlipped extends EdgeFlip {
  type: "flipped";
  atA: number;
  atB: number;
}

/** The collapse of a side merged the corner `absorbed` into `heir`, and left the edge from there to the third corner. */
export interface TriangleCollapsed {
  type: "collapsed";
  absorbed: number;
  heir: number;
}

/** What happened to a side of a triangle, and the triangle's corners under the names that they had then. */
export type TriangleFate = (TriangleHalved | TriangleFlipped | TriangleCollapsed) & { corners: number[] };

/** Whether an element is in the mesh, or lineage has a record of it or, for a vertex, of an edge at it. */
export function isKnown({ lineage }: ReplayState, table: ElementTable, slot: number): boolean {
  return table.isLive(slot) || table.fate(slot) !== NONE ||
    (table.prefix === "v" && lineage.latestAt(slot) !== NONE);
}

/** The step that removed an absent vertex or merged it into another, or NONE if lineage does not say. */
export function vertexEndedAt(state: ReplayState, vertex: number): number {
  return vertex === NONE ? NONE : stepOfRecord(state, state.kernel.vertices.fate(vertex));
}

/** The step that took a piece of an edge out of the mesh, or NONE if lineage does not say. */
export function pieceEndedAt(state: ReplayState, piece: EdgePiece): number {
  return stepOfRecord(state, piece.record);
}

/** The flip that ended a piece of an edge whose fate is `flipped`. */
export function flipOf({ lineage }: ReplayState, piece: EdgePiece): EdgeFlip {
  const [a, b, c, d] = lineage.read(piece.record).vertices;
  return { a, b, c, d };
}

/** What became of a face that is not in the mesh. */
export function faceFate({ kernel, lineage }: ReplayState, face: number): FaceFate {
  const record = face === NONE ? NONE : kernel.faces.fate(face);
  if (record === NONE) return { type: "unknown" };
  const { kind, step, faces, value } = lineage.read(record);
  if (kind === Fate.faceCollapsed) return { type: "collapsed", step };
  const count = kind === Fate.faceReplaced ? value : faces.length - 1;
  if (count === 0) return { type: "removed", step };
  return {
    type: "replaced",
    step,
    successors: faces.slice(1, count + 1),
    partners: faces.slice(count + 1),
    blurred: kind === Fate.faceBlurred,
  };
}

/**
 * The split, flip or collapse of a side that ended an absent triangle, or `undefined` if it ended in another way.
 * Lineage does not keep a face's corners, so the caller gives them in winding order, under any of their earlier names.
 */
export function triangleFate(
  state: ReplayState,
  face: number,
  triangle: readonly number[],
  probe?: PieceProbe,
): TriangleFate | undefined {
  const { kernel, lineage } = state;
  const record = face === NONE ? NONE : kernel.faces.fate(face);
  if (record === NONE) return undefined;
  const fate = lineage.read(record);
  const stated = fate.vertices;
  const isStated = stated.length > 0;
  const corners = triangle.map((vertex) => nameAt(state, vertex, record, stated));
  if (!stated.slice(0, 2).every((end) => corners.includes(end))) return undefined;

  if (fate.kind === Fate.faceCollapsed) {
    const edge = isStated ? stated : inferCollapsedEdge(state, record, corners);
    return edge && { type: "collapsed", absorbed: edge[0], heir: edge[1], corners };
  }
  if (fate.kind !== Fate.faceReplaced || fate.value !== 2) return undefined;
  const edgeRecord = isStated ? statedEdgeRecord(state, fate) : inferEdgeRecord(state, record, corners);
  if (edgeRecord === NONE) return undefined;
  const { kind, vertices, value: t } = lineage.read(edgeRecord);
  const [, first, second, ...partners] = fate.faces;

  if (kind === Fate.edgeFlipped && partners.length === 1) {
    const [a, b, c, d] = vertices;
    return { type: "flipped", a, b, c, d, atA: first, atB: second, corners };
  }
  if (kind !== Fate.edgeSplit || partners.length > 0) return undefined;
  const [a, b, m] = vertices;
  const isFirstAtA = isStated ? stated[0] === a : inferFirstPieceAtA(corners, [a, b], [first, second], probe);
  const [atA, atB] = isFirstAtA ? [first, second] : [second, first];
  return { type: "halved", a, b, m, t, atA, atB, isAssumed: !isStated && !probe, corners };
}

/** The name that a vertex had for a face's record: one that the record states, or else the one it had at that time. */
function nameAt(state: ReplayState, vertex: number, record: number, stated: readonly number[]): number {
  for (let steps = 0; vertex !== NONE && !stated.includes(vertex) && steps < MAX_LINEAGE_STEPS; steps++) {
    const heir = heirOf(state, vertex);
    const renaming = state.kernel.vertices.fate(vertex);
    if (heir === NONE || (renaming > record && state.lineage.kind(renaming) !== Fate.vertexAlias)) break;
    vertex = heir;
  }
  return vertex;
}

/** The record, anywhere in the same edit, of the split or flip that a face's record names. NONE if there is none. */
function statedEdgeRecord({ lineage }: ReplayState, { step, vertices: stated }: FateRecord): number {
  const [a, b, third] = stated;
  const kind = stated.length === 3 ? Fate.edgeSplit : Fate.edgeFlipped;
  let record = lineage.latestAt(a);
  for (; record !== NONE && lineage.step(record) >= step; record = lineage.earlierAt(a, record)) {
    if (lineage.step(record) !== step || lineage.kind(record) !== kind) continue;
    if (lineage.otherEnd(a, record) === b && lineage.vertex(record, 2) === third) return record;
  }
  return NONE;
}

/**
 * The splits of the sides of three vertices that need not form a face, oldest first. The caller narrows its triangle
 * by each split, and `currentTriangle` is asked again for the next.
 */
export function* sideSplits(
  { kernel, lineage }: ReplayState,
  currentTriangle: () => readonly number[],
): Generator<EdgeSplit> {
  let latest = NONE;
  for (let triangle = currentTriangle(); !triangle.includes(NONE); triangle = currentTriangle()) {
    const records = triangle.map((a, i) => {
      const b = triangle[(i + 1) % 3];
      const record = a === b ? NONE : lineage.edgeFate(a, b);
      const isSplit = record > latest && lineage.kind(record) === Fate.edgeSplit;
      return isSplit && kernel.findEdge(a, b) === NONE ? record : Infinity;
    });
    latest = Math.min(...records);
    if (latest === Infinity) return;
    const { vertices: [a, b, m], value: t } = lineage.read(latest);
    yield { a, b, m, t };
  }
}
