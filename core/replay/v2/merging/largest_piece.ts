/**
 * The last resort for an edit of one face that a peer has cut up and built on: the edit works on the largest piece. That
 * is not what its author saw, so it is marked for review, but everything that they built on the result survives.
 */

import { NONE } from "../../../mesh/element_table.ts";
import { faceArea } from "../../../mesh/measures.ts";
import { vertexLoops } from "../../../mesh/traversal.ts";
import type { EditContext } from "../../context.ts";
import { type AuthoredRegion, pairsOf } from "../../regions/authored_region.ts";
import { RebasedRegion } from "../../regions/rebased_region.ts";
import { traceFaces } from "../../trace.ts";
import { MAX_PIECES_TRIED } from "../limits.ts";
import { cornersByShape, expectBorder } from "./lifted_corners.ts";
import { liveVertex } from "./unseen.ts";

/**
 * Tries `work` on the pieces of a face, largest first, and returns whether it succeeded on one. The region has one
 * face without holes, or nothing is tried.
 */
export function tryOnPieces(
  edit: EditContext,
  seen: AuthoredRegion,
  work: (region: RebasedRegion) => void,
): boolean {
  const { state, kernel } = edit;
  const [{ id, loops: [outline, hole] }, other] = seen.faces;
  const { faces, blur } = traceFaces(state, [kernel.faces.slotOf(id)]);
  if (
    other || hole || faces.length < 2 || blur !== NONE ||
    faces.some((face) => kernel.holesOf(face).length > 0)
  ) return false;
  const pieces = kernel.faces.ordered(faces).map((face) => {
    const [corners] = vertexLoops(kernel, face);
    edit.spend(corners.length);
    return { face, area: faceArea(kernel, face), lacking: Math.max(outline.length - corners.length, 0) };
  }).sort((left, right) => left.lacking - right.lacking || right.area - left.area || 0);
  const worked = pieces.slice(0, MAX_PIECES_TRIED).some(({ face }) =>
    !edit.attempt(() => work(regionOn(edit, seen, face)))
  );
  if (worked) edit.adjust("Someone else had cut the face up, so the edit was made on one of its pieces.");
  return worked;
}

function regionOn(edit: EditContext, seen: AuthoredRegion, face: number): RebasedRegion {
  const [entries] = seen.faces[0].loops;
  const old = entries.map((entry) => liveVertex(edit, seen.vertices[entry]));
  const corners = cornersByShape(edit, old, vertexLoops(edit.kernel, face)[0]);
  const vertices = seen.vertices.map((id) => edit.kernel.vertices.slotOf(id));
  entries.forEach((entry, i) => vertices[entry] = corners[i]);
  expectBorder(edit, pairsOf(corners), [face]);
  return new RebasedRegion(edit, seen, false, { slots: [face], pieces: [[face]], vertices });
}
