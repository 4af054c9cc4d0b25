/**
 * Replaces faces by a patch: new faces that the author computed, as for subdivide, triangulate and
 * replaceFaces.
 *
 * 1. Rebase the old faces. Refuse if a peer has done more to one than split or collapse its edges.
 * 2. Find or make a vertex for each point of the patch (`patch_points.ts`).
 * 3. Take the old faces out and add the new ones. A vertex that a peer put on an old edge becomes a corner
 *    too, and corners that a peer merged count once.
 * 4. Record which new faces cover which old ones, and remove what is left unused.
 *
 * ```text
 *   the patch          a peer split ab        the result
 *
 *   d-------c            d-------c            d-------c
 *   |     / |            |       |            |     //|      The triangle a b c takes in m, and is
 *   |   /   |     +      |       |     =>     |   / / |      cut from m to c to stay triangles.
 *   | /     |            |       |            | /  /  |
 *   a-------b            a---m---b            a---m---b
 * ```
 */
import { mix } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Corner } from "../../mesh/store.ts";
import type { EditContext } from "../context.ts";
import { discardUnused, discardVertex, liftFaces } from "../discard.ts";
import { Fate } from "../lineage.ts";
import { expectFace } from "../expected_elements.ts";
import { recordSuccession, withoutSpikes } from "./faces.ts";
import type { Patch, PatchCorner, PatchFace } from "./patch.ts";
import { PatchPoints } from "./patch_points.ts";
import { unseenBacks } from "./plates.ts";
import { pairsOf } from "./authored_region.ts";
import { RebasedRegion } from "./rebased_region.ts";

/**
 * A corner of a new face. `drawn` is true if the patch lists it, and false if it was found on an old edge.
 */
export interface PlacedCorner extends Corner {
  drawn: boolean;
}

function changedSince(): Refusal {
  return new Refusal("changed", "someone else has since changed one of the faces");
}

/**
 * `isDone` tells whether a peer has already done the patch's work on a seen face, such as triangulating it.
 * Such a face is left as it is.
 */
export function applyPatch(
  edit: EditContext,
  patch: Patch,
  isDone?: (region: RebasedRegion, face: number) => boolean,
): void {
  const { kernel } = edit;
  const { seen, parts } = patch;
  const region = new RebasedRegion(edit, seen);
  const single = parts.length === 1;
  const done = seen.faces.map((_, face) => isDone?.(region, face) ?? false);
  const wanted = (face: number): boolean => region.pieces[face].length > 0 && !done[face];
  // One part for all the faces covers those that a peer has removed, too.
  seen.faces.forEach((_, face) => {
    if ((wanted(face) || (single && !done[face])) && !isRedrawable(edit, region, face)) throw changedSince();
  });
  // If a peer has thickened the faces, a free-form patch could change the front's outline and tear it from the walls.
  if (patch.reference && unseenBacks(edit, region.loops.keys()).length > 0) throw changedSince();
  const points = new PatchPoints(edit, region, patch, wanted);
  const old = parts.map((_, part) => single ? [...region.loops.keys()] : region.pieces[part]);
  const styles = old.map(([face]) => region.loops.get(face)?.[0][0].style);
  const oldLoops = liftFaces(edit, kernel.faces.ordered(old.filter((_, part) => !done[part]).flat()));

  let localIndex = 0;
  const unmade: [localIndex: number, face: PatchFace, part: number][] = [];
  parts.forEach((faces, part) => {
    if (done[part] || old[part].length === 0) {
      return faces.forEach((face) => unmade.push([localIndex++, face, part]));
    }
    const made = faces.flatMap((face) => addPatchFace(edit, points, face, localIndex++, styles[part]!));
    recordSuccession(edit, old[part], made);
  });
  for (const [localIndex, { loops }, part] of unmade) {
    const corners = loops.map((loop) => loop.map(({ point }) => points.vertices[point]));
    if (done[part] && !corners.flat().includes(NONE)) expectFace(edit, localIndex, corners);
    else edit.replaceFace(edit.faceSlot(localIndex), []);
  }
  discardUnused(edit, oldLoops);
  for (const vertex of points.vertices.slice(seen.vertices.length)) {
    if (kernel.vertices.isLive(vertex) && kernel.vertices.first(vertex) === NONE) discardVertex(edit, vertex);
  }
  edit.merged = oldLoops.length === 0;
}

/** Whether a seen face was only split, or was collapsed to nothing, and still faces the way that it did. */
function isRedrawable(edit: EditContext, region: RebasedRegion, face: number): boolean {
  const { kernel, lineage } = edit.state;
  const fate = kernel.faces.fate(region.slots[face]);
  if (region.pieces[face].length === 0) return fate !== NONE && lineage.kind(fate) === Fate.faceCollapsed;
  return region.isOnlySplit(face) && !region.isTurnedOver(face);
}

/** Returns the faces that it made: none if collapses have left nothing of this one, and several for a split triangle. */
function addPatchFace(
  edit: EditContext,
  points: PatchPoints,
  face: PatchFace,
  localIndex: number,
  inherited: number,
): number[] {
  const { styles } = edit.kernel;
  const [outline, ...holes] = face.loops.map((loop) => placedLoop(points, loop));
  if (outline.length < 3) {
    edit.recordFace(Fate.faceCollapsed, [edit.faceSlot(localIndex)]);
    return [];
  }
  const { color, group, attributes } = styles.get(inherited);
  const style = face.style
    ? styles.numberOf({ color: face.style.color ?? color, group: face.style.group ?? group, attributes })
    : inherited;
  const isTriangle = face.loops.length === 1 && face.loops[0].length === 3;
  const pieces = isTriangle ? trianglesOf(edit, outline) : [outline];
  if (pieces.length === 1) return [edit.makeFace(localIndex, [outline, ...holes], style)];
  const made = pieces.map((piece) => edit.makeFace(edit.extraIndex(), [piece], style));
  edit.replaceFace(edit.faceSlot(localIndex), made);
  return made;
}

function placedLoop(points: PatchPoints, loop: readonly PatchCorner[]): PlacedCorner[] {
  return withoutSpikes(
    pairsOf(loop).flatMap(([{ point, uv }, next]): PlacedCorner[] => {
      if (points.vertices[point] === NONE) throw changedSince();
      return [
        { vertex: points.vertices[point], uv, drawn: true },
        ...points.between(point, next.point).map(({ vertex, t }): PlacedCorner => (
          {
            vertex,
            uv: uv && next.uv && [mix(uv[0], next.uv[0], t), mix(uv[1], next.uv[1], t)],
            drawn: false,
          }
        )),
      ];
    }),
  );
}

/** Cuts a triangle from each vertex that it took in to the opposite corner, as splitting those edges later would. */
export function trianglesOf(edit: EditContext, outline: PlacedCorner[]): PlacedCorner[][] {
  if (outline.filter(({ drawn }) => drawn).length !== 3) return [outline];
  const triangles: PlacedCorner[][] = [];
  for (const open = [outline]; open.length > 0;) {
    const loop = open.pop()!;
    const at = loop.findIndex(({ drawn }) => !drawn);
    edit.spend(loop.length);
    if (at < 0) {
      triangles.push(loop);
      continue;
    }
    const turned = [{ ...loop[at], drawn: true }, ...loop.slice(at + 1), ...loop.slice(0, at)];
    const tip = turned.indexOf(turned.filter(({ drawn }) => drawn)[2]);
    open.push(turned.slice(0, tip + 1), [...turned.slice(tip), turned[0]]);
  }
  return triangles;
}
