/**
 * Rebases a region under the rules of version 2. It works out what each stored face and vertex stands for, and hands
 * that to `RebasedRegion`.
 *
 * 1. Leave out the faces that cannot be worked on, and take in the unseen ones that the rest enclose.
 * 2. A peer's extrusion or inset gives a face new corners. For each stored vertex that is no longer a corner of its
 *    face, find the corner that took its place: the nearest one along edges that the author had not seen.
 * 3. Record that the stored edges now run between those corners.
 *
 * ```text
 *                          a'--m--b'       a stands for a', and b for b'
 *       a-------b    =>    |      |        ab is recorded as running through m
 *                          a      b
 * ```
 */
import { NONE } from "../../../mesh/element_table.ts";
import { vertexLoops } from "../../../mesh/traversal.ts";
import type { EditContext } from "../../context.ts";
import { type AuthoredRegion, pairsOf } from "../../regions/authored_region.ts";
import { survivingFaces } from "../../regions/faces.ts";
import { RebasedRegion } from "../../regions/rebased_region.ts";
import { traceFaces, traceVertex } from "../../trace.ts";
import { type Bounds, enclosedBy, innermostFace, usableFaces } from "./enclosure.ts";
import { completeCorners, expectBorder, liftedCorners } from "./lifted_corners.ts";

export interface RebaseOptions {
  /** Whether the pieces of different stored faces share no nodes. */
  apart?: boolean;
  /** Whether a face that a peer has inset stands for the inner face alone, without the margin. */
  innermost?: boolean;
  /** Takes in the unseen faces that are enclosed within these. */
  bounds?: Bounds;
}

export function rebaseRegion(edit: EditContext, seen: AuthoredRegion, options: RebaseOptions): RebasedRegion {
  const { state, kernel } = edit;
  if (edit.sawAll()) return new RebasedRegion(edit, seen, options.apart);
  const usable = new Set(usableFaces(edit, seen.faces.map(({ id }) => id)));
  survivingFaces(edit, [...usable]);
  const slots = seen.faces.map(({ id }) => kernel.faces.slotOf(id))
    .map((face) => options.innermost ? innermostFace(edit, face) : face);
  const pieces = slots.map((face, i) =>
    usable.has(seen.faces[i].id) ? kernel.faces.ordered(traceFaces(state, [face]).faces) : []
  );
  const enclosed = options.bounds && enclosedBy(edit, pieces.flat(), options.bounds);
  const vertices = matchCorners(edit, seen, pieces);
  return new RebasedRegion(edit, seen, options.apart, { slots, pieces, vertices, enclosed });
}

/** The edges at which a region ended as its author saw it, as pairs of its listed vertices. */
export function borderOf({ vertices, faces }: AuthoredRegion): [number, number][] {
  const edges = faces.flatMap(({ loops }) => loops.flatMap(pairsOf));
  const present = new Set(edges.map(([from, to]) => from * vertices.length + to));
  return edges.filter(([from, to]) => !present.has(to * vertices.length + from));
}

/** The bounds that admit only what stands inside a region, clear of its border. */
export function interiorOf(seen: AuthoredRegion): Bounds {
  const border = new Set(borderOf(seen).flat());
  return { vertices: seen.vertices.filter((_, entry) => !border.has(entry)), beside: [] };
}

/** For each stored vertex: itself, or the corner that has taken its place. */
function matchCorners(edit: EditContext, seen: AuthoredRegion, pieces: readonly number[][]): number[] {
  const { state, kernel } = edit;
  const vertices = seen.vertices.map((id) => kernel.vertices.slotOf(id));
  const heirs = vertices.map((vertex) => traceVertex(state, vertex));
  const faces = seen.faces.map(({ loops }, face) => ({
    loops,
    entries: loops.flat(),
    pieces: pieces[face],
    corners: new Set(pieces[face].flatMap((piece) => vertexLoops(kernel, piece).flat())),
  }));
  // Most vertices are still a corner of one of their faces, and stand for themselves.
  const matched = new Set(
    faces.flatMap(({ entries, corners }) => entries.filter((entry) => corners.has(heirs[entry]))),
  );
  const faceCounts = heirs.map(() => 0);
  for (const { entries } of faces) for (const entry of entries) faceCounts[entry]++;

  for (const { loops, entries, pieces, corners } of faces) {
    edit.spend(corners.size);
    const leftBehind = entries.filter((entry) => heirs[entry] !== NONE && !corners.has(heirs[entry]));
    const unmatched = leftBehind.filter((entry) => !matched.has(entry));
    if (pieces.length === 0 || unmatched.length === 0) continue;

    // The others stand for the corners that were lifted from them.
    const lifted = liftedCorners(edit, leftBehind.map((entry) => heirs[entry]), corners);
    for (const entry of unmatched.filter((entry) => lifted.has(heirs[entry]))) {
      vertices[entry] = lifted.get(heirs[entry])!;
      matched.add(entry);
    }

    // A face that shares no vertex with another in the region can also be given the corners that it still lacks.
    const outline = loops[0].filter((entry) => heirs[entry] !== NONE);
    if (outline.length < 3 || outline.some((entry) => faceCounts[entry] > 1)) continue;
    const found = outline.map((entry) => matched.has(entry) ? traceVertex(state, vertices[entry]) : NONE);
    completeCorners(edit, outline.map((entry) => heirs[entry]), found, pieces).forEach((corner, i) => {
      if (corner !== found[i]) vertices[outline[i]] = corner;
    });
  }

  const cornerOf = (entry: number): number => traceVertex(state, vertices[entry]);
  for (const { loops, entries, pieces } of faces) {
    if (entries.every((entry) => cornerOf(entry) === heirs[entry])) continue;
    expectBorder(edit, loops.flatMap(pairsOf).map((ends) => ends.map(cornerOf)), pieces);
  }
  return vertices;
}
