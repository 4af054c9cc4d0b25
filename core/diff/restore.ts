/**
 * Edits that put exact images of vertices and faces in place, under their own ids. They are stored as an undo of no
 * edit, which version 1 can hold. Everything that they do not list is untouched, so concurrent work on it survives.
 * Like any undo, one is skipped whole if a concurrent edit has changed what it lists.
 */
import { NONE } from "../mesh/element_table.ts";
import { facesAt } from "../mesh/traversal.ts";
import type { Authoring } from "../operations/authoring.ts";
import { type Request, requestFor } from "../operations/compose.ts";
import { type Plan, planOf } from "../operations/tool.ts";
import { Fate } from "../replay/lineage.ts";
import { pairsOf } from "../replay/regions/authored_region.ts";
import type { ReplayState } from "../replay/state.ts";
import { splitsWithin, traceVertex } from "../replay/trace.ts";
import { fingerprint, NO_EDIT, type Undo, undoOperation } from "../replay/v1/undo.ts";
import { keepingChannels } from "../replay/v2/channels.ts";
import { type FieldUndo, undoResources } from "../replay/v2/resources.ts";
import { undoMove } from "../replay/v2/undo_move.ts";
import { diffById, type ElementImages, faceImage, vertexImage } from "./by_id.ts";

/** Resources under these keys are about the model's history, and are not part of any one version of it. */
const UNVERSIONED_KEYS = /^(conflicts?|threads?)\//;

/** The request to give elements these images, and pins these values. The result must be a valid mesh. */
export function restoreImages(images: ElementImages, pins: Undo["pins"] = []): Request {
  const plan = ({ state, kernel, version }: Authoring): Plan => {
    const { vertices, faces } = withBystanders(state, images);
    const slots = vertices.map(({ id }) => kernel.vertices.slotOf(id));
    const expected = fingerprint(
      state,
      slots,
      faces.map(({ id }) => kernel.faces.slotOf(id)),
      pins.map(({ id }) => id),
    );
    const undo = { undoes: NO_EDIT, expected, vertices, faces, pins };
    const moves = slots.some((vertex, i) => vertices[i].image && kernel.vertices.isLive(vertex));
    return moves && version > 1
      ? planOf(keepingChannels(undoMove, undo), { ...undo, checks: [] })
      : planOf(keepingChannels(undoOperation, undo), undo);
  };
  return { verb: "restore that version", fromCaller: false, plan };
}

/** The requests that make one state like another. Pins that only the present state has stay. */
export function restoreState(present: ReplayState, past: ReplayState): Request[] {
  const pins = [...past.pinBoard.pins]
    .filter(([id, pin]) => JSON.stringify(pin) !== JSON.stringify(present.pinBoard.pins.get(id)))
    .map(([id, image]) => ({ id, image }));
  const fields: FieldUndo[] = [];
  for (
    const { key, name } of [
      ...past.resources.fields(),
      ...present.resources.fields().filter(({ key, name }) => !past.resources.get(key, name)),
    ]
  ) {
    const [expected, json] = [present, past].map(({ resources }) => resources.get(key, name)?.json);
    if (expected !== json && !UNVERSIONED_KEYS.test(key)) fields.push({ key, name, expected, json });
  }
  const ofMesh = restoreImages(diffById(present.kernel, past.kernel), pins);
  return fields.length > 0 ? [ofMesh, requestFor(undoResources, fields)] : [ofMesh];
}

/**
 * Adds the unchanged elements that an undo would otherwise disturb, or be stopped by:
 *
 * - a vertex that was once put into an edge between two that move, which it would move along;
 * - a locked face at a vertex that moves;
 * - the faces at a vertex that lineage places on a restored edge, which it would take into that edge.
 */
function withBystanders(state: ReplayState, images: ElementImages): ElementImages {
  const { kernel, lineage } = state;
  const vertices = new Map(images.vertices.map((vertex) => [kernel.vertices.slotOf(vertex.id), vertex]));
  const faces = new Map(images.faces.map((face) => [kernel.faces.slotOf(face.id), face]));
  const keepFaces = (around: readonly number[]): void =>
    around.forEach((face) => faces.has(face) || faces.set(face, faceImage(kernel, face)));

  const moving = new Set(
    [...vertices].filter(([slot, { image }]) => image && kernel.vertices.isLive(slot)).map(([slot]) => slot),
  );
  if (kernel.styles.anyLocked) {
    for (const vertex of moving) keepFaces(facesAt(kernel, vertex).filter((face) => kernel.isLocked(face)));
  }
  splitsWithin(state, moving, 0, (record) => kernel.vertices.isLive(lineage.vertex(record, 2)));
  for (const vertex of moving) if (!vertices.has(vertex)) vertices.set(vertex, vertexImage(kernel, vertex));

  for (const { image } of faces.values()) {
    for (const ends of image?.loops.flatMap(pairsOf) ?? []) {
      const [from, to] = ends.map(({ vertex }) => kernel.vertices.slotOf(vertex));
      const record = lineage.edgeFate(from, to);
      if (
        record === NONE ||
        (lineage.kind(record) !== Fate.edgeSplit && lineage.kind(record) !== Fate.edgeMoved)
      ) continue;
      const onward = traceVertex(state, lineage.vertex(record, 2));
      if (onward !== NONE) keepFaces(facesAt(kernel, onward));
    }
  }
  return { vertices: [...vertices.values()], faces: [...faces.values()] };
}
