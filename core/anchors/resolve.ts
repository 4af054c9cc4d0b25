/**
 * Finds where an anchor points. The result depends only on the anchor's record and the document, so peers agree on it.
 *
 * 1. Follow each stored target, oldest first, by its ids and by lineage (`follow/`). The first that leads to live
 *    elements wins, unless part of its lineage has been pruned and a later one does better.
 * 2. If none does, and the anchor may guess, find the step at which the target went. Only newer elements may replace it.
 * 3. Look among those for the same corners, in place or in a moved, scaled or mirrored re-import, and then for
 *    something similar (`match/`).
 *
 * Every element that was looked at is listed in `watched`, so that the tracker knows when to resolve again.
 */
import { NONE } from "../mesh/element_table.ts";
import { parseId } from "../mesh/ids.ts";
import type { Bounds } from "../mesh/measures.ts";
import { followEdges, followFaces, followVertex } from "./follow/follow.ts";
import { followPoint } from "./follow/follow_point.ts";
import { LineageReader } from "./follow/lineage_reader.ts";
import { boundsOfPoints } from "./match/box_grid.ts";
import { type Attempt, Guess, reachOf } from "./match/guess.ts";
import type { MeshIndex } from "./match/mesh_index.ts";
import { IN_PLACE, mappingBetween } from "./match/mesh_summary.ts";
import { isTurnedCopy } from "./match/turned_copy.ts";
import type { ResolvedTarget } from "./resolved_target.ts";
import {
  type AnchorRecord,
  type AnchorStep,
  type Guessed,
  type StoredTarget,
  verticesOf,
} from "./stored_target.ts";
import type { SearchArea } from "./tracker.ts";
import type { WatchKey } from "./watch_list.ts";

export interface Resolution {
  resolved?: ResolvedTarget;
  /** The stored target whose ids led there, unless it is a new guess. */
  source?: StoredTarget;
  /** Set if a guess led there, now or earlier. */
  guessed?: Guessed;
  /** Whether that guess is not in the record. */
  isNewGuess?: boolean;
  foundBy?: AnchorStep;
  /** A change to one of these elements may change the result. */
  watched: WatchKey[];
  /** Set if, of the watched vertices, only their own moves and fates matter. */
  ignoresFans?: boolean;
  /** A new element in this area may change the result too. */
  searchArea?: SearchArea;
}

function follow(reader: LineageReader, stored: StoredTarget): ResolvedTarget | undefined {
  if (stored.type === "point") return followPoint(reader, stored);
  if (stored.type === "vertex") {
    const vertex = followVertex(reader, stored.vertex.id);
    return vertex === NONE ? undefined : { type: "vertex", vertex };
  }
  if (stored.type === "edges") {
    const edges = followEdges(reader, stored.edges.map(({ ends }) => ends.map(({ id }) => id)));
    return edges.length > 0 ? { type: "edges", edges } : undefined;
  }
  const faces = followFaces(reader, stored.faces);
  return faces.length > 0 ? { type: "faces", faces } : undefined;
}

export function resolve(meshIndex: MeshIndex, { marks, last, exact }: AnchorRecord): Resolution {
  const { state } = meshIndex, watched: WatchKey[] = [], all = last ? [...marks, last] : marks;
  let removedAt = NONE, reader: LineageReader | undefined, partial: Resolution | undefined, forgotten = false;
  let readsFans = false;
  for (const stored of all) {
    reader = new LineageReader(state, watched);
    const resolved = follow(reader, stored), { guessed } = stored;
    readsFans ||= reader.readsFans;
    // `last` is used only where lineage has been pruned. Otherwise the target is really gone.
    if (resolved && stored === last && !forgotten) return { watched };
    const isCut = reader.vanished && stored.since < state.timeline.horizon;
    if (resolved) {
      const foundBy = guessed?.by ?? (reader.followed || stored !== marks[0] ? "lineage" : "id");
      partial = { resolved, source: stored, guessed, foundBy, watched };
      if (!isCut) break;
    }
    forgotten ||= isCut;
    removedAt = Math.max(removedAt, reader.removedAt);
  }
  if (partial) return { ...partial, ignoresFans: !readsFans };
  if (exact || !(reader!.vanished || reader!.removedAt !== NONE)) return { watched };
  const from = firstEligibleStep(meshIndex, all, removedAt, watched);
  return from === undefined
    ? { watched }
    : guess(meshIndex, all.toReversed(), from, reader!.vanished, watched);
}

/** The step from which new elements may stand in for lost ones; `undefined` while the stored ones are yet to arrive. */
function firstEligibleStep(
  meshIndex: MeshIndex,
  marks: readonly StoredTarget[],
  removedAt: number,
  watched: WatchKey[],
): number | undefined {
  const { kernel: { vertices }, timeline } = meshIndex.state, stored = marks[marks.length - 1];
  const corners = verticesOf(stored).map(({ id }) => id);
  const faces = stored.type === "faces"
    ? stored.faces.map(({ id }) => id)
    : stored.type === "point"
    ? [stored.face]
    : [];
  const ids = [...corners.map((id) => parseId("v", id)!), ...faces.map((id) => parseId("f", id)!)];
  const reader = new LineageReader(meshIndex.state, watched),
    slots = corners.map((id) => reader.find(vertices, id));
  if (ids.every((id) => meshIndex.hasArrived(id))) {
    return ids.reduce(
      (from, id) => Math.max(from, timeline.stepOf(id) + 1),
      Math.max(removedAt, stored.since),
    );
  }
  // With nothing of it here, this may be another document that holds the same model.
  return slots.some((slot) => vertices.isLive(slot)) ? undefined : Math.max(removedAt, 0);
}

/** The ways to look for a stored target, likeliest first. */
function attemptsFor(meshIndex: MeshIndex, stored: StoredTarget, from: number, vanished: boolean): Attempt[] {
  const { kernel } = meshIndex.state,
    model = meshIndex.isAllFrom(from) ? meshIndex.surveyedSummary : undefined;
  if (model && stored.model && isTurnedCopy(stored.model, model)) return [];
  // A single face, drawn after everything was deleted, is not taken for a re-import.
  const mapping = model && stored.model && (vanished || kernel.faces.liveCount > 1)
    ? mappingBetween(stored.model, model)
    : undefined;
  const attempts: Attempt[] = [];
  const add = (mapping: Attempt["mapping"], strict: boolean, side: 1 | -1 = 1): number =>
    attempts.push({ mapping, strict, side });
  // One vertex in the same place is no evidence against a mapping: in a scaled grid, another often is.
  if (!mapping || !(mapping.certain || mapping.mirrors || stored.type === "vertex")) add(IN_PLACE, true);
  if (mapping) add(mapping, true);
  if (mapping?.certain || mapping?.mirrors) add(mapping, true, -1);
  add(mapping ?? IN_PLACE, false);
  return attempts;
}

function guess(
  meshIndex: MeshIndex,
  marks: readonly StoredTarget[],
  from: number,
  vanished: boolean,
  watched: WatchKey[],
): Resolution {
  const reach = (stored: StoredTarget, { mapping }: Pick<Attempt, "mapping">): Bounds =>
    reachOf(
      verticesOf(stored).map(({ at }) => mapping.point(at)),
      stored.type === "vertex" ? stored.size * mapping.scale : undefined,
    );
  const around = (boxes: Bounds[]): Bounds => boundsOfPoints(boxes.flatMap(({ min, max }) => [min, max]));
  const inPlace = marks.map((stored) => reach(stored, { mapping: IN_PLACE }));
  if (meshIndex.hasNothingFrom(from)) return { watched, searchArea: { box: around(inPlace), from } };

  const tries = marks.flatMap((stored) =>
    attemptsFor(meshIndex, stored, from, vanished).map((attempt) => ({ stored, attempt }))
  );
  const box = around(tries.length > 0 ? tries.map(({ stored, attempt }) => reach(stored, attempt)) : inPlace);
  const searchArea = { box, from: meshIndex.isAllFrom(from) ? NONE : from };
  // Signatures come before similar elements, and a mesh with the same vertices before one that is only alike.
  const rank = ({ attempt: { strict, mapping } }: typeof tries[number]): number =>
    (strict ? 0 : 2) + (mapping.certain ? 0 : 1);
  for (const { stored, attempt } of tries.sort((a, b) => rank(a) - rank(b))) {
    const found = new Guess(meshIndex, from, attempt, watched).find(stored);
    if (!found) continue;
    // A guess is no surer than the one that it builds on.
    const guessed = stored.guessed && stored.guessed.score < found.score
      ? stored.guessed
      : { by: found.by, score: found.score };
    return { resolved: found.resolved, guessed, isNewGuess: true, foundBy: guessed.by, watched, searchArea };
  }
  return { watched, searchArea };
}
