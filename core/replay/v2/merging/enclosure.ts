/**
 * What a selection of faces is now. It holds the pieces of the faces that its author chose, and the unseen faces that
 * are attached to nothing else, such as the walls that a peer's extrusion has added to a part that is selected whole.
 */
import { NONE } from "../../../mesh/element_table.ts";
import { groupBy } from "../../../mesh/group_by.ts";
import type { ElementId } from "../../../mesh/ids.ts";
import { Refusal } from "../../../mesh/refusal.ts";
import { facesAt, facesBeside, vertexLoops } from "../../../mesh/traversal.ts";
import * as codec from "../../codec.ts";
import type { EditContext } from "../../context.ts";
import { Fate } from "../../lineage.ts";
import { survivingFaces } from "../../regions/faces.ts";
import { UnionFind } from "../../regions/union_find.ts";
import { traceFaces, traceVertex } from "../../trace.ts";
import { isUnseen, liveVertex } from "./unseen.ts";

/** Where a selection ends, as its author saw it. */
export interface Bounds {
  /** The vertices that enclosed work may stand on. */
  vertices: readonly ElementId[];
  /** The faces just outside. Their pieces are unseen too, but are no work on the selection. */
  beside: readonly ElementId[];
}

export interface FaceSelection extends Bounds {
  faces: readonly ElementId[];
}

export const boundsFields: codec.Fields<Bounds> = { vertices: codec.ids, beside: codec.ids };

export const faceSelectionCodec: codec.Codec<FaceSelection> = codec.record<FaceSelection>({
  faces: codec.list(codec.id, 1),
  ...boundsFields,
});

/** Whether a look-up finds its target. If not, its refusal is added to the list. */
function succeeds(lookUp: () => unknown, refusals: Refusal[]): boolean {
  try {
    lookUp();
    return true;
  } catch (error) {
    if (!(error instanceof Refusal) || error.code === "too-much-work") throw error;
    refusals.push(error);
    return false;
  }
}

/**
 * The distinct live vertices that stored ones stand for, and then `others`. It leaves out those that were never made,
 * and refuses if none is left.
 */
export function usableVertices(
  edit: EditContext,
  ids: readonly ElementId[],
  others: readonly number[] = [],
): number[] {
  const omitted: Refusal[] = [];
  const vertices = new Set<number>();
  for (const id of ids) {
    succeeds(() => vertices.add(traceVertex(edit.state, edit.known(edit.kernel.vertices, id))), omitted);
  }
  vertices.delete(NONE);
  for (const vertex of others) vertices.add(vertex);
  if (vertices.size === 0) edit.vertex(ids[0]);
  if (omitted.length > 0) edit.leaveOut(omitted[0]);
  return [...vertices];
}

/** The live pieces of those stored faces that have not been merged with any other. It never refuses. */
export function exactPieces({ state, kernel }: EditContext, ids: readonly ElementId[]): number[] {
  const slots = ids.map((id) => kernel.faces.slotOf(id));
  const whole = traceFaces(state, slots);
  if (whole.blur === NONE) return whole.faces;
  return [
    ...new Set(
      slots.map((face) => traceFaces(state, [face])).flatMap(({ faces, blur }) => blur === NONE ? faces : []),
    ),
  ];
}

/**
 * Those of the stored faces that an edit can still work on. It leaves out the ones that were never made, and the ones
 * that a peer has merged with a face that was not chosen. If that leaves none, it refuses.
 */
export function usableFaces(edit: EditContext, ids: readonly ElementId[]): ElementId[] {
  const { state, kernel } = edit;
  const omitted: Refusal[] = [];
  let usable = ids.filter((id) => succeeds(() => edit.known(kernel.faces, id), omitted));
  if (traceFaces(state, usable.map((id) => kernel.faces.slotOf(id))).blur !== NONE) {
    // Faces that share a piece stand or fall together.
    const sharing = new UnionFind();
    for (const face of usable.map((id) => kernel.faces.slotOf(id))) {
      for (const piece of traceFaces(state, [face]).faces) sharing.unite(face, piece);
    }
    usable = [...groupBy(usable, (id) => sharing.root(kernel.faces.slotOf(id))).values()]
      .filter((group) => succeeds(() => edit.faces(group), omitted)).flat();
  }
  if (usable.length === 0) throw omitted[0];
  if (omitted.length > 0) edit.leaveOut(omitted[0]);
  return usable;
}

/** The live faces of a stored selection, in id order. Refuses if nothing is left of it. */
export function selectedFaces(edit: EditContext, selection: FaceSelection): number[] {
  const pieces = survivingFaces(edit, usableFaces(edit, selection.faces));
  return edit.kernel.faces.ordered([...pieces, ...enclosedBy(edit, pieces, selection).keys()]);
}

/**
 * The unseen faces that a selection encloses, each with a selected face that it is joined to.
 *
 * 1. Start at each unseen face that touches the selection, and flood across edges through other unseen faces.
 * 2. Keep what the flood found, unless it met a face outside the selection, or a seen vertex outside its bounds.
 */
export function enclosedBy(
  edit: EditContext,
  pieces: readonly number[],
  bounds: Bounds,
): Map<number, number> {
  const { state, kernel } = edit;
  const enclosed = new Map<number, number>();
  if (edit.sawAll() || pieces.length === 0) return enclosed;
  const selected = new Set(pieces);
  const supports = new Set(
    bounds.vertices.map((id) => liveVertex(edit, id)).filter((vertex) => vertex !== NONE),
  );
  const outside = new Set(traceFaces(state, bounds.beside.map((id) => kernel.faces.slotOf(id))).faces);
  const isForeign = (face: number): boolean => {
    const corners = vertexLoops(kernel, face).flat();
    edit.spend(corners.length);
    return outside.has(face) || !isUnseen(edit, kernel.faces, face) ||
      corners.some((vertex) => !supports.has(vertex) && !isUnseen(edit, kernel.vertices, vertex));
  };

  const seeds = [
    ...pieces.flatMap((piece) => facesBeside(kernel, piece)),
    ...[...supports].flatMap((vertex) => facesAt(kernel, vertex)),
  ];
  for (const seed of seeds) {
    if (selected.has(seed) || enclosed.has(seed) || outside.has(seed)) continue;
    const structure = new Set([seed]);
    let host = NONE;
    let escaped = false;
    for (const face of structure) {
      if ((escaped = isForeign(face))) break;
      for (const other of facesBeside(kernel, face)) {
        if (!selected.has(other)) structure.add(other);
        else if (host === NONE) host = other;
      }
    }
    for (const face of structure) {
      if (escaped) outside.add(face);
      else enclosed.set(face, host === NONE ? pieces[0] : host);
    }
  }
  return enclosed;
}

/**
 * The face that is left inside the margins of all the insets of a face, or the face itself if it was not inset.
 *
 * An inset lists its inner face first among the successors, and no other edit makes a first successor that keeps
 * none of the old corners.
 */
export function innermostFace(edit: EditContext, face: number): number {
  const { state, kernel } = edit;
  const met = new Set<number>();
  let innermost = face;
  while (!kernel.faces.isLive(face) && kernel.faces.fate(face) !== NONE && !met.has(face)) {
    met.add(face);
    const { kind, faces, value } = state.lineage.read(kernel.faces.fate(face));
    if (kind !== Fate.faceReplaced || value === 0 || faces.length !== value + 1) break;
    if (value > 1) {
      if (!liesInside(edit, faces[1])) break;
      innermost = faces[1];
    }
    face = faces[1];
  }
  return innermost;
}

/** Whether something is left of a face, and none of its corners is older than the face. */
function liesInside(edit: EditContext, inner: number): boolean {
  const { state, kernel } = edit;
  const { faces, blur } = traceFaces(state, [inner]);
  const made = state.timeline.stepOf(kernel.faces.id(inner));
  const isOlder = (vertex: number): boolean => state.timeline.stepOf(kernel.vertices.id(vertex)) < made;
  const corners = faces.flatMap((piece) => vertexLoops(kernel, piece).flat());
  edit.spend(corners.length);
  return faces.length > 0 && blur === NONE && !corners.some(isOlder);
}
