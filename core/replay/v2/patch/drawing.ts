/** Works out the new faces of a patch from their sources, and adds them. */
import { mix, type Vec2 } from "../../../geometry/vector.ts";
import { PLAIN } from "../../../mesh/attributes.ts";
import { NONE } from "../../../mesh/element_table.ts";
import { groupBy } from "../../../mesh/group_by.ts";
import { cornerLoops } from "../../../mesh/traversal.ts";
import type { EditContext } from "../../context.ts";
import { Fate } from "../../lineage.ts";
import { type PlacedCorner, trianglesOf } from "../../regions/apply_patch.ts";
import { pairsOf } from "../../regions/authored_region.ts";
import { recordSuccession, unlockedStyle, withoutSpikes } from "../../regions/faces.ts";
import { blend, type Sampler, samplerOf } from "../../regions/linear_fit.ts";
import { traceFaces } from "../../trace.ts";
import type { PatchGroup } from "./group.ts";
import type { PatchPoints } from "./points.ts";
import type { Relation, StoredCorner, StoredPatch } from "./stored_patch.ts";

type Uv = Readonly<Vec2> | undefined;

/** The attributes of a source face, as it is once the points on its edges are made. */
interface Source {
  face: number;
  style: number;
  uvs: Map<number, Uv>;
  sample: Sampler;
}

/** A new face that is ready to be added. */
export interface Drawing {
  localIndex: number;
  loops: PlacedCorner[][];
  style: number;
  /** The index of its source among the old faces of its group, or NONE. */
  old: number;
  /** The live face that it takes its attributes from, or NONE. */
  source: number;
}

/** Works out the new faces of a group. Their sources must still be in the mesh. */
export function drawGroup(
  edit: EditContext,
  patch: StoredPatch,
  group: PatchGroup,
  points: PatchPoints,
): Drawing[] {
  const { state, kernel } = edit;
  const oldIndices = new Map(group.oldFaces.map(({ id }, old) => [kernel.faces.slotOf(id), old]));
  const sources = new Map<number, Source | undefined>();
  return group.newFaces.map((localIndex) => {
    const face = patch.newFaces[localIndex];
    const slot = face.source ? kernel.faces.slotOf(face.source) : NONE;
    const old = oldIndices.get(slot) ?? NONE;
    if (slot !== NONE && !sources.has(slot)) {
      sources.set(
        slot,
        sourceOf(edit, group.pieces[old] ?? kernel.faces.ordered(traceFaces(state, [slot]).faces)),
      );
    }
    const source = sources.get(slot);

    const cornerOf = ({ point, uv }: StoredCorner): PlacedCorner => {
      const vertex = points.vertexOf(point, group);
      if (uv || !source) return { vertex, uv, drawn: true };
      if (source.uvs.has(vertex)) return { vertex, uv: source.uvs.get(vertex), drawn: true };
      const place = patch.points[point - patch.vertices.length]?.place;
      const sampled = source.sample(kernel.position(vertex));
      if (place && sampled.color && !kernel.vertexColor(vertex)) kernel.setVertexColor(vertex, sampled.color);
      const weights = place && "weights" in place ? place.weights : [];
      const uvs = weights.map(({ entry }) => source.uvs.get(group.vertexOf(entry)));
      const weighted = uvs.length > 0 ? blend<Vec2>(uvs, weights.map(({ weight }) => weight)) : undefined;
      return { vertex, uv: weighted ?? sampled.uv, drawn: true };
    };
    const loops = face.loops.map((loop) => {
      const placed = withoutSpikes(
        pairsOf(loop.map((corner) => ({ corner, placed: cornerOf(corner) }))).flatMap(([from, to]) => [
          from.placed,
          ...(from.corner.onEdge ? points.between(from.corner.point, to.corner.point, group) : [])
            .map(({ vertex, t }) => ({
              vertex,
              uv: uvBetween(from.placed.uv, to.placed.uv, t),
              drawn: false,
            })),
        ]),
      );
      return group.turnedOver ? placed.reverse() : placed;
    });
    const inherited = source?.style ?? PLAIN;
    const { color, group: name, attributes } = kernel.styles.get(inherited);
    const style = face.style
      ? kernel.styles.numberOf({
        color: face.style.color ?? color,
        group: face.style.group ?? name,
        attributes,
      })
      : inherited;
    return { localIndex, loops, style, old, source: source?.face ?? NONE };
  });
}

function sourceOf(edit: EditContext, pieces: readonly number[]): Source | undefined {
  const { kernel } = edit;
  if (pieces.length === 0) return undefined;
  const corners = pieces.flatMap((piece) => cornerLoops(kernel, piece).flat());
  edit.spend(corners.length);
  const uvs = new Map(corners.map(({ vertex, uv }) => [vertex, uv]));
  return {
    face: pieces[0],
    style: unlockedStyle(kernel, pieces[0]),
    uvs,
    sample: samplerOf(kernel, pieces[0]),
  };
}

function uvBetween(from: Uv, to: Uv, t: number): Uv {
  return from && to && [mix(from[0], to[0], t), mix(from[1], to[1], t)];
}

/**
 * Adds a new face once the old ones are out of the mesh, and returns what it became: nothing if collapses have left it
 * no area, and several faces if it is a triangle that took in a peer's vertices.
 */
export function addDrawing(
  edit: EditContext,
  patch: StoredPatch,
  group: PatchGroup,
  drawing: Drawing,
): number[] {
  const { kernel } = edit;
  const { localIndex, style, old, loops: [outline, ...holes] } = drawing;
  const { loops, relation } = patch.newFaces[localIndex];
  const own = edit.faceSlot(localIndex);
  if (outline.length < 3) {
    edit.recordFace(Fate.faceCollapsed, [own]);
    return [];
  }
  const isTriangle = loops.length === 1 && loops[0].length === 3;
  const pieces = isTriangle ? trianglesOf(edit, outline) : [outline];
  let made: number[];
  if (pieces.length > 1) {
    made = pieces.map((piece) => edit.makeFace(edit.extraIndex(), [piece], style));
  } else {
    made = [relation === "same" && group.pieces[old]?.length === 1 ? group.pieces[old][0] : own];
    kernel.addFace(made[0], [outline, ...holes], style);
  }
  for (const face of made) edit.faceSources.set(face, drawing.source);
  if (made[0] !== own) edit.replaceFace(own, made);
  return made;
}

/** Records what the old faces of a group have become. `made` holds the faces that each drawing became. */
export function recordGroup(
  edit: EditContext,
  patch: StoredPatch,
  group: PatchGroup,
  drawings: readonly Drawing[],
  made: ReadonlyMap<Drawing, number[]>,
): void {
  const { faces } = edit.kernel;
  const relationOf = ({ localIndex }: Drawing): Relation => patch.newFaces[localIndex].relation;
  const covering = drawings.filter((drawing) => relationOf(drawing) !== "new");
  if (covering.some((drawing) => relationOf(drawing) === "mixed")) {
    const kept = new Set(group.pieces.flat());
    const successors = covering.flatMap((drawing) => made.get(drawing)!).filter((face) => !kept.has(face));
    return recordSuccession(edit, [...kept].filter((face) => !faces.isLive(face)), successors);
  }
  const bySource = groupBy(covering, ({ old }) => old);
  group.pieces.forEach((pieces, old) => {
    const successors = (bySource.get(old) ?? []).flatMap((drawing) => made.get(drawing)!);
    const gone = pieces.filter((face) => !faces.isLive(face));
    if (successors.length > 0) recordSuccession(edit, gone, successors);
    else for (const face of gone) edit.replaceFace(face, []);
  });
}
