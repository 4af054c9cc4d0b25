/**
 * Applies a patch: new faces that its author worked out, with any library, for the faces that they saw.
 *
 * 1. Match each group of old faces with the mesh as it is now (`group.ts`). A group that a peer has cut up or built on
 *    is left as the peer has it.
 * 2. Make the new points. One on an edge becomes a corner of the faces on both sides (`points.ts`).
 * 3. Work out the new faces. They take in the vertices that peers have put on their edges, and take their attributes
 *    from their sources as those are now (`drawing.ts`).
 * 4. Swap the old faces for the new ones, and record what became of them.
 * 5. Merge and move vertices. What peers have built on a merged or moved vertex follows it.
 *
 * ```text
 *     the author's patch     a peer's split      both
 *       +----p----+           +---------+      +----p----+
 *       |    |    |     +     |         m  =>  |    |    m
 *       +----q----+           +---------+      +----q----+
 * ```
 */
import { extentOf } from "../../../geometry/plane.ts";
import { add, distance, type ReadonlyVec3, subtract } from "../../../geometry/vector.ts";
import { NONE } from "../../../mesh/element_table.ts";
import { Refusal } from "../../../mesh/refusal.ts";
import { faceImage, facesAt, halfEdgesOf, neighborsOf, vertexLoops } from "../../../mesh/traversal.ts";
import type { EditContext } from "../../context.ts";
import { discardUnused, discardVertex, liftFaces } from "../../discard.ts";
import { expectFace } from "../../expected_elements.ts";
import { Fate } from "../../lineage.ts";
import type { Operation } from "../../operation.ts";
import { pairsOf } from "../../regions/authored_region.ts";
import { deduplicated } from "../../regions/deduplicate.ts";
import { withoutSpikes } from "../../regions/faces.ts";
import { unseenBacks } from "../../regions/plates.ts";
import { UnionFind } from "../../regions/union_find.ts";
import { chainOf, stepOfRecord, traceEdge, traceFaces } from "../../trace.ts";
import { isTriangle } from "../../v1/triangulate.ts";
import { MOTION_TOLERANCE } from "../limits.ts";
import { moveWithFollowers } from "../merging/followers.ts";
import { hasMoved, type Motion } from "../merging/motion.ts";
import { addDrawing, drawGroup, recordGroup } from "./drawing.ts";
import { PatchGroup } from "./group.ts";
import { PatchPoints } from "./points.ts";
import { type StoredPatch, storedPatchCodec } from "./stored_patch.ts";

/** How a patch of a known tool deals with a face that a peer has cut up. */
interface Leeway {
  /** Whether the peer's pieces will do as well as its own. */
  isDone?(edit: EditContext, pieces: readonly number[]): boolean;
  /** Whether it makes sense on one of the pieces, if it can do nothing else. */
  fitsPiece?: boolean;
}

function patchOperation(name: string, code: number, verb: string, leeway: Leeway): Operation<StoredPatch> {
  return deduplicated<StoredPatch>({
    name,
    code,
    verb,
    codec: storedPatchCodec,
    apply: (stored, edit) => applyPatch(edit, stored, leeway),
  });
}

export const patch: Operation<StoredPatch> = {
  ...patchOperation("patch", 82, "apply the edit", {}),
  nameOf: ({ tool }) => tool,
};

export const triangulate: Operation<StoredPatch> = patchOperation(
  "triangulate",
  83,
  "triangulate the faces",
  {
    isDone: ({ kernel }, pieces) => pieces.length > 1 && pieces.every((piece) => isTriangle(kernel, piece)),
  },
);

export const subdivide: Operation<StoredPatch> = patchOperation("subdivide", 84, "subdivide the faces", {
  fitsPiece: true,
});

function applyPatch(edit: EditContext, stored: StoredPatch, leeway: Leeway): void {
  const { state, kernel } = edit;
  const groups = groupsOf(edit, stored);
  const piecesOf = ({ oldFaces }: PatchGroup): number[] =>
    traceFaces(state, oldFaces.map(({ id }) => kernel.faces.slotOf(id))).faces;
  for (const group of groups) group.match();
  if (leeway.fitsPiece && groups.length === 1) groups[0].matchPiece();
  const done = new Set(groups.filter((group) => leeway.isDone?.(edit, piecesOf(group))));
  const drawn = groups.filter((group) => !group.obstacle && !done.has(group));
  const whole = new PatchGroup(edit, stored);
  const points = new PatchPoints(edit, stored, drawn, whole);
  if (stored.fixed.length > 0) requireFixed(edit, stored, points.motionFor(whole), whole);

  const obstacles: Refusal[] = [];
  for (const group of groups.filter((group) => group.obstacle || done.has(group))) {
    if (isDrawnAlready(edit, stored, group, points, piecesOf(group), done.has(group))) continue;
    for (const face of group.newFaces) edit.replaceFace(edit.faceSlot(face), []);
    group.obstacle ??= new Refusal("changed", "someone else has since changed one of the faces");
    if (!group.isRemoved) obstacles.push(group.obstacle);
  }
  points.expectRest();
  const hasOwnWork = drawn.length > 0 || groups.length === 0;
  if (!hasOwnWork && edit.shares.length === 0) throw obstacles[0] ?? groups[0].obstacle;
  if (obstacles.length > 0) edit.leaveOut(obstacles[0]);

  const old = kernel.faces.ordered(drawn.flatMap(({ pieces }) => pieces.flat()));
  const seams = seamsAround(edit, old);
  const openEdges = unseenBacks(edit, old).length > 0 ? kernel.boundaryCount : Infinity;
  const targets = targetsOf(edit, stored, points, drawn, whole);
  const merges = mergesOf(edit, stored, points, whole);
  const isBuiltOn = !edit.sawAll() && edit.exempt(() => hasUnseenNeighbors(edit, merges));
  const oldLoops = swapFaces(edit, stored, drawn, points, old);
  moveOntoSurvivors(edit, merges);
  try {
    mergeVertices(edit, merges);
    if (isBuiltOn) kernel.checkFans();
  } catch (error) {
    if (!isBuiltOn || !(error instanceof Refusal) || ["too-much-work", "locked"].includes(error.code)) {
      throw error;
    }
    throw new Refusal("changed", "someone else has since built on faces that it would remove; run it again");
  }
  discardUnused(edit, oldLoops);
  points.discardUnused();
  const cracks = !stored.opens && seams.some(([from, to]) => isOpen(edit, from, to));
  // A plate that a peer has made of the faces must stay closed, even where the author saw an open sheet.
  if (cracks || kernel.boundaryCount > openEdges) {
    throw new Refusal("changed", "someone else has since built on the faces, and the surface would tear");
  }
  for (const vertex of targets.keys()) if (!kernel.vertices.isLive(vertex)) targets.delete(vertex);
  if (targets.size > 0) moveWithFollowers(edit, { targets });
  edit.merged = !hasOwnWork && obstacles.length === 0 && targets.size + merges.size === 0;
}

/** Refuses if a peer has moved one of two parts that the patch joins where they crossed. */
function requireFixed(
  edit: EditContext,
  { frame, fixed }: StoredPatch,
  motion: Motion,
  whole: PatchGroup,
): void {
  const slack = MOTION_TOLERANCE *
    extentOf([...frame, ...fixed].map(({ position }) => motion.point(position)));
  for (const { entry, position } of fixed) {
    const vertex = whole.vertexOf(entry);
    if (vertex !== NONE && distance(edit.kernel.position(vertex), motion.point(position)) > slack) {
      throw new Refusal("changed", "someone else has since moved one of the parts away from the other");
    }
  }
}

function groupsOf(edit: EditContext, stored: StoredPatch): PatchGroup[] {
  const groups = new Map<number, PatchGroup>();
  const groupOf = (key: number): PatchGroup =>
    groups.get(key) ?? groups.set(key, new PatchGroup(edit, stored)).get(key)!;
  const listed = new Set<number>();
  for (const face of stored.oldFaces) {
    groupOf(face.group).oldFaces.push(face);
    listed.add(edit.kernel.faces.slotOf(face.id));
  }
  if (listed.size < stored.oldFaces.length) throw new Refusal("degenerate", "it lists a face twice");
  stored.newFaces.forEach(({ group }, face) => groupOf(group).newFaces.push(face));
  return [...groups.values()];
}

/** If a peer has cut a group's faces as the patch would, makes the ids of its new faces names for the peer's. */
function isDrawnAlready(
  edit: EditContext,
  stored: StoredPatch,
  group: PatchGroup,
  points: PatchPoints,
  pieces: readonly number[],
  anyWay: boolean,
): boolean {
  const { state, kernel } = edit;
  const corners = kernel.vertices.ordered(pieces.flatMap((piece) => vertexLoops(kernel, piece).flat()));
  if (group.newFaces.length === 0 || corners.length === 0 || !points.adopt(group, corners)) return false;
  const faces = group.newFaces.map((face) =>
    stored.newFaces[face].loops.map((loop) => loop.map(({ point }) => points.vertexOf(point, group)))
  );
  const edges = faces.flat().flatMap(pairsOf);
  if (edges.flat().includes(NONE)) return false;
  if (!anyWay && !edges.every(([from, to]) => chainOf(state, traceEdge(state, from, to)))) return false;
  group.newFaces.forEach((face, i) => expectFace(edit, face, faces[i]));
  for (const { id } of group.oldFaces) {
    edit.share(stepOfRecord(state, kernel.faces.fate(kernel.faces.slotOf(id))));
  }
  return true;
}

/** The half-edges by which faces that stay are joined to some old ones, as pairs of vertices. */
function seamsAround({ kernel }: EditContext, old: readonly number[]): number[][] {
  const leaving = new Set(old);
  return old.flatMap((face) => halfEdgesOf(kernel, face)).map((halfEdge) => kernel.twin(halfEdge))
    .filter((twin) => twin !== NONE && !leaving.has(kernel.face(twin)))
    .map((twin) => [kernel.origin(twin), kernel.target(twin)]);
}

function isOpen({ kernel }: EditContext, from: number, to: number): boolean {
  const halfEdge = kernel.findEdge(from, to);
  return halfEdge !== NONE && kernel.twin(halfEdge) === NONE;
}

/** Returns the loops of the old faces. */
function swapFaces(
  edit: EditContext,
  stored: StoredPatch,
  groups: readonly PatchGroup[],
  points: PatchPoints,
  old: readonly number[],
): number[][] {
  const drawings = groups.map((group) => drawGroup(edit, stored, group, points));
  const oldLoops = liftFaces(edit, old);
  const inOrder = drawings.flatMap((ofGroup, i) => ofGroup.map((drawing) => ({ drawing, group: groups[i] })))
    .sort((left, right) => left.drawing.localIndex - right.drawing.localIndex);
  const made = new Map(
    inOrder.map(({ drawing, group }) => [drawing, addDrawing(edit, stored, group, drawing)]),
  );
  for (const faces of made.values()) for (const face of faces) edit.reportedFaces.push(face);
  groups.forEach((group, i) => recordGroup(edit, stored, group, drawings[i], made));
  return oldLoops;
}

/** Where the moved vertices go. */
function targetsOf(
  edit: EditContext,
  stored: StoredPatch,
  points: PatchPoints,
  groups: readonly PatchGroup[],
  whole: PatchGroup,
): Map<number, ReadonlyVec3> {
  const targets = new Map<number, ReadonlyVec3>();
  for (const { point, from, to } of stored.moves) {
    const turn = points.motionFor(whole);
    const isListed = point < stored.vertices.length;
    const vertices = isListed ? [whole.vertexOf(point)] : points.verticesOf(point - stored.vertices.length);
    for (const vertex of vertices.filter((vertex) => vertex !== NONE)) {
      const now = edit.kernel.position(vertex);
      const isAsSeen = !turn.turns && !hasMoved({ before: from, now });
      targets.set(vertex, isAsSeen ? to : add(now, turn.direction(subtract(to, from))));
    }
  }
  if (stored.moves.length > 0 && targets.size + groups.length === 0) {
    throw edit.lostTo(NONE, "its vertices were removed");
  }
  return targets;
}

/** Each merged vertex, with the one that it ends up in. */
function mergesOf(
  edit: EditContext,
  stored: StoredPatch,
  points: PatchPoints,
  whole: PatchGroup,
): Map<number, number> {
  const sets = new UnionFind();
  const merged = new Set<number>();
  for (const { entry, into } of stored.merges) {
    const vertex = whole.vertexOf(entry);
    const listed = stored.vertices.length;
    const survivor = into < listed ? whole.vertexOf(into) : points.verticesOf(into - listed)[0] ?? NONE;
    if (vertex === NONE || survivor === NONE) {
      edit.leaveOut(edit.lostTo(NONE, "one of its vertices was removed"));
      continue;
    }
    sets.unite(survivor, vertex);
    merged.add(vertex).add(survivor);
  }
  return new Map(
    [...merged].map((vertex): [number, number] => [vertex, sets.root(vertex)]).filter(([vertex, root]) =>
      vertex !== root
    ),
  );
}

/** Whether a peer has made a vertex beside one that is about to merge. */
function hasUnseenNeighbors(edit: EditContext, merges: ReadonlyMap<number, number>): boolean {
  const { kernel } = edit;
  return [...merges.keys()].some((vertex) =>
    neighborsOf(kernel, vertex).some((other) => !edit.sawMade(kernel.vertices, other))
  );
}

/** Takes the vertices that are about to merge to their survivors, so that what peers have built on them follows. */
function moveOntoSurvivors(edit: EditContext, merges: ReadonlyMap<number, number>): void {
  const { kernel } = edit;
  const targets = new Map<number, ReadonlyVec3>();
  for (const vertex of kernel.vertices.ordered([...merges.keys()])) {
    const now = kernel.position(merges.get(vertex)!);
    if (hasMoved({ before: kernel.position(vertex), now })) targets.set(vertex, now);
  }
  if (targets.size === 0) return;
  // A survivor is nobody's follower here, even if a peer made it.
  for (const survivor of merges.values()) targets.set(survivor, kernel.position(survivor));
  moveWithFollowers(edit, { targets });
}

/** Gives the faces at merged vertices their survivors instead. A face that is left with no area goes. */
function mergeVertices(edit: EditContext, merges: ReadonlyMap<number, number>): void {
  const { kernel } = edit;
  const faces = kernel.faces.ordered([...merges.keys()].flatMap((vertex) => facesAt(kernel, vertex)));
  const images = faces.map((face) => faceImage(kernel, face));
  const oldLoops = liftFaces(edit, faces);
  const survivorOf = (vertex: number): number => merges.get(vertex) ?? vertex;
  images.forEach(({ loops, style }, i) => {
    const [outline, ...holes] = loops.map((loop) =>
      withoutSpikes(loop.map((corner) => ({ ...corner, vertex: survivorOf(corner.vertex) })))
    );
    if (outline.length < 3) edit.recordFace(Fate.faceCollapsed, [faces[i]]);
    else kernel.addFace(faces[i], [outline, ...holes.filter(({ length }) => length >= 3)], style);
  });
  for (const [vertex, survivor] of merges) {
    kernel.removeVertex(vertex);
    edit.record(Fate.vertexAbsorbed, [vertex, survivor]);
  }
  for (const vertex of oldLoops.flat().map(survivorOf)) {
    if (kernel.vertices.isLive(vertex) && kernel.vertices.first(vertex) === NONE) discardVertex(edit, vertex);
  }
}
