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
import type { ElementId } from "../../../mesh/ids.ts";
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
  const vertices = seen.vertices.map((id: ElementId) => kernel.vertices.slotOf(id));
  const heirs = vertices.map((vertex) => traceVertex(state, vertex));
  const corners = pieces.map((faces) => new Set(faces.flatMap((face) => vertexLoops(kernel, face).flat())));
  const entries = seen.faces.map(({ loops }) => loops.flat());
  const matched = new Set(
    entries.flatMap((ofFace, face) => ofFace.filter((entry) => corners[face].has(heirs[entry]))),
  );
  const uses = heirs.map(() => 0);
  for (const entry of entries.flat()) uses[entry]++;
  entries.forEach((ofFace, face) => {
    edit.spend(corners[face].size);
    const left = ofFace.filter((entry) => !corners[face].has(heirs[entry]) && heirs[entry] !== NONE);
    const wanted = left.filter((entry) => !matched.has(entry));
    if (pieces[face].length === 0 || wanted.length === 0) return;
    const lifted = liftedCorners(edit, left.map((entry) => heirs[entry]), corners[face]);
    for (const entry of wanted.filter((entry) => lifted.has(heirs[entry]))) {
      vertices[entry] = lifted.get(heirs[entry])!;
      matched.add(entry);
    }
    // The corners of a face that shares them with others in the region are not its own to choose.
    const outline = seen.faces[face].loops[0].filter((entry) => heirs[entry] !== NONE);
    if (outline.length < 3 || outline.some((entry) => uses[entry] > 1)) return;
    const found = outline.map((entry) => matched.has(entry) ? traceVertex(state, vertices[entry]) : NONE);
    completeCorners(edit, outline.map((entry) => heirs[entry]), found, pieces[face]).forEach((corner, i) => {
      if (corner !== found[i]) vertices[outline[i]] = corner;
    });
  });
  seen.faces.forEach(({ loops }, face) => {
    const edges = loops.flatMap(pairsOf).map((ends) =>
      ends.map((entry) => traceVertex(state, vertices[entry]))
    );
    if (entries[face].some((entry) => traceVertex(state, vertices[entry]) !== heirs[entry])) {
      expectBorder(edit, edges, pieces[face]);
    }
  });
  return vertices;
}
