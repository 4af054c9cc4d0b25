/** Where an anchor points: a function of its record and of the document alone. */
import { NONE } from "../mesh/element_table.ts";
import { parseId } from "../mesh/ids.ts";
import type { Bounds } from "../mesh/measures.ts";
import { boundsOfPoints } from "./match/box_grid.ts";
import { followEdges, followFaces, followVertex } from "./follow/follow.ts";
import { followPoint } from "./follow/follow_point.ts";
import { type Attempt, Guess, reachOf } from "./match/guess.ts";
import { type AnchorRecord, type AnchorStep, type Guessed, type Mark, verticesOf } from "./stored_target.ts";
import { IN_PLACE, mappingBetween } from "./match/mesh_summary.ts";
import type { MeshIndex } from "./match/mesh_index.ts";
import type { Spot } from "./resolved_target.ts";
import type { Sought } from "./tracker.ts";
import { Trail } from "./follow/lineage_reader.ts";
import type { WatchKey } from "./watch_list.ts";

export interface Resolution {
  spot?: Spot;
  /** The mark whose ids led there, unless it is a new guess. */
  source?: Mark;
  /** Set if a guess led there, now or earlier. */
  guessed?: Guessed;
  /** Whether that guess is not in the record. */
  isNewGuess?: boolean;
  foundBy?: AnchorStep;
  /** A change to one of these elements may change the result. */
  watched: WatchKey[];
  /** Set if, of the watched vertices, only their own moves and fates matter. */
  ignoresFans?: boolean;
  /** So may an element that turns up in this box. */
  sought?: Sought;
}

function follow(trail: Trail, mark: Mark): Spot | undefined {
  if (mark.type === "point") return followPoint(trail, mark);
  if (mark.type === "vertex") {
    const vertex = followVertex(trail, mark.vertex.id);
    return vertex === NONE ? undefined : { type: "vertex", vertex };
  }
  if (mark.type === "edges") {
    const edges = followEdges(trail, mark.edges.map(({ ends }) => ends.map(({ id }) => id)));
    return edges.length > 0 ? { type: "edges", edges } : undefined;
  }
  const faces = followFaces(trail, mark.faces);
  return faces.length > 0 ? { type: "faces", faces } : undefined;
}

export function resolve(meshIndex: MeshIndex, { marks, last, exact }: AnchorRecord): Resolution {
  const { state } = meshIndex, watched: WatchKey[] = [], all = last ? [...marks, last] : marks;
  let removedAt = NONE, trail: Trail | undefined, partial: Resolution | undefined, forgotten = false;
  let readsFans = false;
  for (const mark of all) {
    trail = new Trail(state, watched);
    const spot = follow(trail, mark), { guessed } = mark;
    readsFans ||= trail.readsFans;
    // The last targets only stand in for lineage that has been pruned.
    if (spot && mark === last && !forgotten) return { watched };
    const isCut = trail.vanished && mark.since < state.timeline.horizon;
    if (spot) {
      const foundBy = guessed?.by ?? (trail.followed || mark !== marks[0] ? "lineage" : "id");
      partial = { spot, source: mark, guessed, foundBy, watched };
      if (!isCut) break;
    }
    forgotten ||= isCut;
    removedAt = Math.max(removedAt, trail.removedAt);
  }
  if (partial) return { ...partial, ignoresFans: !readsFans };
  if (exact || !(trail!.vanished || trail!.removedAt !== NONE)) return { watched };
  const from = firstEligibleStep(meshIndex, all, removedAt, watched);
  return from === undefined
    ? { watched }
    : guess(meshIndex, all.toReversed(), from, trail!.vanished, watched);
}

/** The step from which new elements may stand in for lost ones; `undefined` while the marked ones are yet to arrive. */
function firstEligibleStep(
  meshIndex: MeshIndex,
  marks: readonly Mark[],
  removedAt: number,
  watched: WatchKey[],
): number | undefined {
  const { kernel: { vertices }, timeline } = meshIndex.state, mark = marks[marks.length - 1];
  const corners = verticesOf(mark).map(({ id }) => id);
  const faces = mark.type === "faces"
    ? mark.faces.map(({ id }) => id)
    : mark.type === "point"
    ? [mark.face]
    : [];
  const ids = [...corners.map((id) => parseId("v", id)!), ...faces.map((id) => parseId("f", id)!)];
  const trail = new Trail(meshIndex.state, watched), slots = corners.map((id) => trail.find(vertices, id));
  if (ids.every((id) => meshIndex.hasArrived(id))) {
    return ids.reduce((from, id) => Math.max(from, timeline.stepOf(id) + 1), Math.max(removedAt, mark.since));
  }
  // With nothing of it here, this may be another document that holds the same model.
  return slots.some((slot) => vertices.isLive(slot)) ? undefined : Math.max(removedAt, 0);
}

/** The ways to look for a mark, likeliest first. */
function attemptsFor(meshIndex: MeshIndex, mark: Mark, from: number, vanished: boolean): Attempt[] {
  const { kernel } = meshIndex.state, model = meshIndex.isAllFrom(from) ? meshIndex.surveyedModel : undefined;
  // One face drawn somewhere after all was deleted is not a model come back.
  const mapping = model && mark.model && (vanished || kernel.faces.liveCount > 1)
    ? mappingBetween(mark.model, model)
    : undefined;
  const attempts: Attempt[] = [];
  const add = (mapping: Attempt["mapping"], strict: boolean, side: 1 | -1 = 1): number =>
    attempts.push({ mapping, strict, side });
  // One vertex in the same place is no evidence against a mapping: in a scaled grid, another often is.
  if (!mapping || !(mapping.certain || mapping.mirrors || mark.type === "vertex")) add(IN_PLACE, true);
  if (mapping) add(mapping, true);
  if (mapping?.certain || mapping?.mirrors) add(mapping, true, -1);
  add(mapping ?? IN_PLACE, false);
  return attempts;
}

function guess(
  meshIndex: MeshIndex,
  marks: readonly Mark[],
  from: number,
  vanished: boolean,
  watched: WatchKey[],
): Resolution {
  const reach = (mark: Mark, { mapping }: Pick<Attempt, "mapping">): Bounds =>
    reachOf(
      verticesOf(mark).map(({ at }) => mapping.point(at)),
      mark.type === "vertex" ? mark.size * mapping.scale : undefined,
    );
  const around = (boxes: Bounds[]): Bounds => boundsOfPoints(boxes.flatMap(({ min, max }) => [min, max]));
  const inPlace = marks.map((mark) => reach(mark, { mapping: IN_PLACE }));
  if (meshIndex.hasNothingFrom(from)) return { watched, sought: { box: around(inPlace), from } };

  const tries = marks.flatMap((mark) =>
    attemptsFor(meshIndex, mark, from, vanished).map((attempt) => ({ mark, attempt }))
  );
  const box = around(tries.map(({ mark, attempt }) => reach(mark, attempt)));
  const sought = { box, from: meshIndex.isAllFrom(from) ? NONE : from };
  // The same signature of any mark beats a similar one, and a model that is the same beats one that is alike.
  const rank = ({ attempt: { strict, mapping } }: typeof tries[number]): number =>
    (strict ? 0 : 2) + (mapping.certain ? 0 : 1);
  for (const { mark, attempt } of tries.sort((a, b) => rank(a) - rank(b))) {
    const found = new Guess(meshIndex, from, attempt, watched).find(mark);
    if (!found) continue;
    // A guess is no surer than the one that it builds on.
    const guessed = mark.guessed && mark.guessed.score < found.score
      ? mark.guessed
      : { by: found.by, score: found.score };
    return { spot: found.spot, guessed, isNewGuess: true, foundBy: guessed.by, watched, sought };
  }
  return { watched, sought };
}
