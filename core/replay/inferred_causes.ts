/**
 * Works out what ended a triangle, for records that do not state it. That is all those of version 1, whose operations
 * always write in this order:
 *
 * ```text
 * split      edgeSplit [a, b, m]         then  faceReplaced [face, first, second]  for each triangle
 * flip       edgeFlipped [a, b, c, d]    then  faceReplaced [face, atA, atB, partner]  for each triangle
 * collapse   faceCollapsed [face]  for each triangle, then  vertexAbsorbed [absorbed, heir]
 * ```
 *
 * A checkpoint keeps the records with their steps and their order, and nothing else of the past is used here. So a
 * peer that loaded a checkpoint infers the same as one that replayed every edit. Only `fates.ts` calls this module.
 */
import { NONE } from "../mesh/element_table.ts";
import type { ReplayState } from "./state.ts";
import { heirOf } from "./trace.ts";

/** Looks at the present mesh. The caller supplies it, so that it can note which elements the answer depends on. */
export interface PieceProbe {
  /** The vertex that a vertex has become. */
  heir(vertex: number): number;
  /** The corners of the live faces that a face has become; none if those cover other faces too. */
  cornersOfPieces(face: number): readonly number[];
}

/** The last record about a side of the triangle that the same edit wrote before the face's record, or NONE. */
export function inferEdgeRecord(
  { lineage }: ReplayState,
  faceRecord: number,
  corners: readonly number[],
): number {
  if (corners.includes(NONE)) return NONE;
  const step = lineage.step(faceRecord);
  let found = NONE;
  // Every side has an end at one of two corners.
  for (const vertex of corners.slice(1)) {
    let record = lineage.latestAt(vertex);
    for (; record > found && lineage.step(record) >= step; record = lineage.earlierAt(vertex, record)) {
      if (record < faceRecord && corners.includes(lineage.otherEnd(vertex, record))) found = record;
    }
  }
  return found;
}

/**
 * Whether the first piece of a halved triangle lies at the end `a` of the split edge. It lies where the face's own
 * half-edge starts, so the winding of `corners` tells, unless the face was reversed since the caller saw it. With a
 * probe, a piece that still has just one of the two ends as a corner decides instead.
 */
export function inferFirstPieceAtA(
  corners: readonly number[],
  [a, b]: readonly number[],
  pieces: readonly number[],
  probe: PieceProbe | undefined,
): boolean {
  if (probe) {
    const ends = [probe.heir(a), probe.heir(b)];
    for (const [index, piece] of pieces.entries()) {
      const present = probe.cornersOfPieces(piece);
      if (present.includes(ends[0]) !== present.includes(ends[1])) return present.includes(ends[index]);
    }
  }
  return corners.indexOf(b) === (corners.indexOf(a) + 1) % 3;
}

/** `[absorbed, heir]`: the corner that was merged away first, if the same edit merged it into another corner. */
export function inferCollapsedEdge(
  state: ReplayState,
  faceRecord: number,
  corners: readonly number[],
): number[] | undefined {
  const { kernel: { vertices }, lineage } = state;
  const merged = corners.filter((vertex) => vertex !== NONE && heirOf(state, vertex) !== NONE);
  if (merged.length === 0) return undefined;
  const absorbed = merged.reduce((first, vertex) =>
    vertices.fate(vertex) < vertices.fate(first) ? vertex : first
  );
  const heir = heirOf(state, absorbed);
  const isSameEdit = lineage.step(vertices.fate(absorbed)) === lineage.step(faceRecord);
  return isSameEdit && corners.includes(heir) ? [absorbed, heir] : undefined;
}
