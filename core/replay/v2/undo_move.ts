/**
 * Takes back an edit that only moved vertices, and takes along what has been built on them since.
 *
 * It is the undo of version 1 with two changes. Each vertex has a check of its own, so one that a later extrusion has
 * used up does not stand in the way of the rest. And the vertices that were made after the move follow.
 */
import {
  add,
  cross,
  distance,
  normalize,
  type ReadonlyVec3,
  scale,
  subtract,
  type Vec3,
} from "../../geometry/vector.ts";
import { hashVertex } from "../../mesh/fingerprint.ts";
import { Hasher } from "../../mesh/hash.ts";
import type { Store } from "../../mesh/store.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { fingerprint, keptUndo, type Undo, undoOperation } from "../v1/undo.ts";
import { MOTION_TOLERANCE } from "./limits.ts";
import { followersOf } from "./merging/followers.ts";
import { isUnseen } from "./merging/unseen.ts";
import { solve, spreadOf } from "./merging/weights.ts";

export interface UndoMove extends Undo {
  /** For each vertex, `checkOf` it as the move left it. A restored version has none, and may list faces too. */
  checks: readonly number[];
}

/** 28 bits of the hash of a vertex. */
export function checkOf(store: Store, vertex: number): number {
  const hasher = new Hasher();
  hashVertex(hasher, store, vertex);
  return parseInt(hasher.digest().slice(0, 7), 16);
}

export const undoMove: Operation<UndoMove> = {
  name: undoOperation.name,
  code: 66,
  verb: undoOperation.verb,
  nameOf: undoOperation.nameOf,
  codec: codec.checked(
    codec.extended(undoOperation.codec, { checks: codec.list(codec.uint(0xfff_ffff)) }),
    "an undo of a move",
    ({ vertices, faces, pins, checks }) =>
      checks.length === 0 || checks.length === vertices.length && faces.length + pins.length === 0 &&
        vertices.every(({ image }) => image),
  ),

  apply(given, edit): void {
    const { state: { timeline }, kernel } = edit;
    const isRestore = given.checks.length === 0;
    const stored = keptUndo(edit, given.undoes) ?? (isRestore ? given : withoutUsedUp(edit, given));
    const targets = new Map<number, ReadonlyVec3>();
    for (const { id, image } of stored.vertices) {
      const vertex = kernel.vertices.slotOf(id);
      if (image && kernel.vertices.isLive(vertex)) targets.set(vertex, image.position);
    }
    const undone = timeline.stepOf(given.undoes);
    const has = (vertex: number): boolean =>
      timeline.stepOf(kernel.vertices.id(vertex)) > undone || isUnseen(edit, kernel.vertices, vertex);
    const attached = isRestore ? undefined : { has, since: Math.min(undone + 1, edit.header.base) };
    const followers = isRestore && edit.sawAll()
      ? []
      : followersOf(edit, { targets, map: affineMapTo(kernel, targets), attached });
    undoOperation.apply(stored, edit);
    for (const [vertex, position] of followers) {
      if (kernel.vertices.isLive(vertex)) kernel.moveVertex(vertex, position);
    }
  },
};

/** The undo without the vertices that have left the mesh. Refuses if someone has changed any other. */
function withoutUsedUp({ state, kernel }: EditContext, given: UndoMove): Undo {
  const slots = given.vertices.map(({ id }) => kernel.vertices.slotOf(id));
  const live = slots.filter((vertex) => kernel.vertices.isLive(vertex));
  const changed = slots.some((vertex, i) =>
    kernel.vertices.isLive(vertex) && checkOf(kernel, vertex) !== given.checks[i]
  );
  // The undo of version 1 says why it cannot apply.
  if (changed || live.length === 0) return given;
  const vertices = given.vertices.filter((_, i) => kernel.vertices.isLive(slots[i]));
  return { ...given, vertices, expected: fingerprint(state, live, [], []) };
}

/** The affine map that takes every vertex to its target, if there is one. Heights above a flat set of them stay. */
function affineMapTo(
  store: Store,
  targets: ReadonlyMap<number, ReadonlyVec3>,
): ((point: ReadonlyVec3) => Vec3) | undefined {
  const before = [...targets.keys()].map((vertex) => store.position(vertex));
  const after = [...targets.values()];
  const corners = before.length < 3 ? [] : spreadOf(before, MOTION_TOLERANCE).corners;
  if (corners.length < 3) return undefined;
  const [from, to] = [before, after].map((points) => {
    const [u, v, w] = corners.slice(1).map((corner) => subtract(points[corner], points[0]));
    return [u, v, w ?? normalize(cross(u, v))];
  });
  const rows = [0, 1, 2].map((row) => from.map((axis) => axis[row]) as Vec3);
  const map = (point: ReadonlyVec3): Vec3 =>
    solve(rows, subtract(point, before[0])).reduce(
      (sum, share, i) => add(sum, scale(to[i], share)),
      [...after[0]] as Vec3,
    );
  const slack = MOTION_TOLERANCE * distance(after[0], after[corners[1]]);
  return before.every((point, i) => distance(map(point), after[i]) <= slack) ? map : undefined;
}
