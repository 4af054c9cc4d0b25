/**
 * Finds out, just after an edit has run, whether any work was lost.
 *
 * 1. An edit that was skipped, or partly left out, has lost its own work. It joins the conflict of a lost edit whose
 *    elements it names, or else of one that lost to the same cause. Otherwise it starts a conflict.
 * 2. An edit that applied may have removed work that its author had not seen. The journal shows what it removed, and an
 *    element's id names the edit that made it. Each author whose work went has one conflict.
 *
 * An edit whose author had seen everything loses nothing, so the usual case costs a few comparisons.
 */
import type { Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import type { Kernel } from "../../mesh/kernel.ts";
import { facesAt, vertexLoops } from "../../mesh/traversal.ts";
import { type Member, readBody, RESOLUTION_PREFIX } from "../../replay/body.ts";
import { EditContext } from "../../replay/context.ts";
import type { EditEntry } from "../../replay/entry.ts";
import { Fate } from "../../replay/lineage.ts";
import type { ReplayState, StateMark } from "../../replay/state.ts";
import { type EditKey, formatEditId, type Verdict } from "../../replay/timeline.ts";
import { traceFaces, traceVertex } from "../../replay/trace.ts";
import type { StoredPatch } from "../../replay/v2/patch/stored_patch.ts";
import type { InPlaceChange, Loss, LossLog } from "./loss_log.ts";

/** An in-place change is remembered for this many steps. */
export const CHANGE_WINDOW = 10_000;
/** How many of the elements that it changed stand for it. */
const WITNESSES = 4;
/** How many of the vertices that it moved are searched for faces that moved whole. */
const SEARCHED_VERTICES = 32;
const IN_PLACE_OPS = new Set(["transform", "moveVertex", "paint", "smooth", "reverse", "setAttributes"]);
/** These replace elements by others, and remove none. */
const REMESHING_OPS = new Set(["splitEdge", "flipEdge", "collapseEdge"]);
/** These hold no work on the mesh. */
const NOTE_OPS = new Set(["addPin", "updatePin", "removePin", "setResource", "removeResource", "malformed"]);
/** These lose nothing where a face of theirs is gone already, or are refused whole. */
const INDIFFERENT_OPS = new Set(["removeFaces", "undo", "import", "addPrimitive", "lock", "unlock"]);
const REMOVED = "It was removed by an edit whose author had not seen it.";

/** Call it each time an edit has just run from the mark. */
export function noteLosses(
  log: LossLog,
  state: ReplayState,
  mark: StateMark,
  entry: EditEntry,
  op: string,
): void {
  const { step } = mark;
  const verdict = state.timeline.verdict(step);
  const isSkipped = verdict?.status === "skipped";
  const mayRemove = entry.base < step && !REMESHING_OPS.has(op);
  if (isSkipped || mayRemove) {
    const author = new EditContext(state, entry, 0);
    if (isSkipped) return noteOwnLoss(log, author, step, verdict, op);
    if (!author.sawAllBefore(step)) {
      const partial = verdict?.code === "partial" ? verdict : omissionOf(author, op);
      if (partial) noteOwnLoss(log, author, step, partial, op);
      noteRemovals(log, author, mark);
    }
  }
  if (IN_PLACE_OPS.has(op) || op === "import") noteChange(log, state, mark, entry, op);
}

function keyOf({ author, sequence }: EditKey): EditKey {
  return { author, sequence };
}

function noteChange(log: LossLog, { kernel }: ReplayState, mark: StateMark, edit: EditKey, op: string): void {
  const isImport = op === "import";
  if (isImport && kernel.journal.onlyAddedSince(mark)) return;
  const touched = kernel.journal.since(mark, isImport ? 0 : WITNESSES);
  if (!isImport && touched.vertices.length + touched.faces.length === 0) return;
  const faces = op === "transform" ? facesMovedWhole(kernel, mark) : touched.faces.map(({ slot }) => slot);
  log.changes.push({
    edit: keyOf(edit),
    step: mark.step,
    vertices: touched.vertices.map(({ slot }) => kernel.vertices.id(slot)),
    faces: faces.map((face) => kernel.faces.id(face)),
  });
  // Unsealed steps may be taken back, so twice the window is kept.
  if (log.changes.length > 3 * CHANGE_WINDOW) log.changes = log.changes.slice(-2 * CHANGE_WINDOW);
}

/** A few faces whose corners have all moved. The move lives on in them, even if a bevel replaces those corners. */
function facesMovedWhole(kernel: Kernel, mark: StateMark): number[] {
  const moved = new Set(kernel.journal.since(mark, SEARCHED_VERTICES).vertices.map(({ slot }) => slot));
  if (moved.size < 3) return [];
  const around = new Set([...moved].slice(0, WITNESSES).flatMap((vertex) => facesAt(kernel, vertex)));
  return kernel.faces.ordered([...around])
    .filter((face) => vertexLoops(kernel, face)[0].every((corner) => moved.has(corner))).slice(0, WITNESSES);
}

/** The remembered in-place changes before a step that an author had not seen, newest first. */
function* unseenChanges({ changes }: LossLog, author: EditContext, step: number): Generator<InPlaceChange> {
  const from = Math.max(author.header.base, author.state.timeline.horizon, step - CHANGE_WINDOW);
  for (let i = changes.length - 1; i >= 0 && changes[i].step >= from; i--) {
    if (!author.saw(changes[i].step)) yield changes[i];
  }
}

function isReplacement({ vertices, faces }: InPlaceChange): boolean {
  return vertices.length + faces.length === 0;
}

/** What a stored edit mentions, whatever its operation. */
interface Mentions {
  edits: Set<string>;
  /** The ids in its lists of faces. */
  faces: ElementId[];
  position?: Vec3;
  /** Whether it marks a conflict as resolved. */
  resolves: boolean;
}

function mentionsOf(members: readonly Member[]): Mentions {
  const mentions: Mentions = { edits: new Set(), faces: [], resolves: false };
  const visit = (value: unknown): void => {
    if (typeof value === "string") mentions.resolves ||= value.startsWith(RESOLUTION_PREFIX);
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
    if ("author" in value && "sequence" in value) {
      return void mentions.edits.add(formatEditId(value as EditKey));
    }
    if ("position" in value && Array.isArray(value.position)) mentions.position ??= value.position as Vec3;
    if ("faces" in value && Array.isArray(value.faces)) {
      const ids = value.faces.map((face) => face?.id ?? face);
      for (const id of ids) if (id?.localIndex !== undefined) mentions.faces.push(id);
    }
    if ("oldFaces" in value) {
      const { oldFaces, newFaces } = value as StoredPatch;
      const redrawn = new Set(newFaces.map(({ group }) => group));
      for (const { id, group } of oldFaces) if (redrawn.has(group)) mentions.faces.push(id);
    }
    Object.values(value).forEach(visit);
  };
  for (const { stored } of members) visit(stored);
  return mentions;
}

/** An edit on several faces does those that are left. This gives a verdict if an unseen edit had deleted one of them. */
function omissionOf(author: EditContext, op: string): Verdict | undefined {
  if (INDIFFERENT_OPS.has(op) || !author.state.timeline.applied(author.step - 1)) return undefined;
  const { state, kernel } = author;
  const entry = author.header as EditEntry;
  for (const id of mentionsOf(readBody(entry, entry.version, entry.bytes, entry.bodyOffset)).faces) {
    const face = kernel.faces.find(id);
    if (face === NONE || kernel.faces.fate(face) === NONE || !isFaceRemoved(state, face)) continue;
    const step = state.lineage.step(kernel.faces.fate(face));
    if (author.saw(step)) continue;
    const reason = "A part of the edit was left out: one of its faces was removed.";
    return { status: "applied", code: "partial", reason, cause: state.timeline.editAt(step), shares: [] };
  }
  return undefined;
}

function noteOwnLoss(log: LossLog, author: EditContext, step: number, verdict: Verdict, op: string): void {
  // These two may not even decode.
  const isReadable = verdict.code !== "failed" && verdict.code !== "malformed";
  const entry = author.header as EditEntry;
  const mentions = mentionsOf(
    isReadable ? readBody(entry, entry.version, entry.bytes, entry.bodyOffset) : [],
  );
  // A resolution that is skipped leaves its conflict open, and is no work of its own.
  const isWork = !mentions.resolves && !NOTE_OPS.has(op);
  const cause = verdict.cause ?? [...unseenChanges(log, author, step)].find(isReplacement)?.edit;
  // The author's screen must have held the whole conflict, since their version of it is rebuilt from there.
  const isOnScreen = (loss: Loss | undefined): loss is Loss => {
    const latest = loss && log.conflicts.get(loss.conflict)!.at(-1)!;
    return latest !== undefined && loss!.step >= entry.base && author.saw(latest.editStep);
  };
  const builtOn = [...mentions.edits, ...cause ? [formatEditId(cause)] : []].map((edit) => log.lossOf(edit));
  const joined = [...builtOn, log.lossTo(entry.author, cause)].find(isOnScreen);
  log.add({
    conflict: isWork ? joined?.conflict ?? formatEditId(entry) : "",
    kind: verdict.status === "skipped" ? "skipped" : "partial",
    edit: keyOf(entry),
    editStep: step,
    step,
    seal: 0,
    op,
    reason: verdict.reason,
    cause: cause && keyOf(cause),
    position: verdict.place ?? mentions.position,
  });
}

/** Whether a face has left the mesh with nothing in its place. One that a collapse closed up has not. */
function isFaceRemoved({ kernel: { faces }, lineage }: ReplayState, face: number): boolean {
  if (faces.isLive(face)) return false;
  if (faces.fate(face) === NONE) return true;
  const { kind, value } = lineage.read(faces.fate(face));
  return kind === Fate.faceReplaced && value === 0;
}

function noteRemovals(log: LossLog, remover: EditContext, mark: StateMark): void {
  const { state, kernel } = remover;
  const { timeline } = state;
  const touched = kernel.journal.since(mark);
  const vertices = touched.vertices.filter(({ slot, wasLive }) =>
    wasLive && traceVertex(state, slot) === NONE
  );
  const faces = touched.faces.filter(({ slot, wasLive }) => wasLive && isFaceRemoved(state, slot));
  if (vertices.length + faces.length === 0) return;

  /** By the step of each edit that lost work, a vertex where it was. */
  const victims = new Map<number, number>();
  const note = (step: number, findVertex: () => number): void => {
    if (!victims.has(step) && !remover.saw(step)) victims.set(step, findVertex());
  };
  const cornerOf = (face: typeof faces[number]): number => kernel.journal.faceImage(face).loops[0][0].vertex;
  for (const { slot } of vertices) note(timeline.stepOf(kernel.vertices.id(slot)), () => slot);
  for (const face of faces) note(timeline.stepOf(kernel.faces.id(face.slot)), () => cornerOf(face));

  const removedVertices = new Set(vertices.map(({ slot }) => slot));
  const removedFaces = new Map(faces.map((face) => [face.slot, face]));
  for (const change of unseenChanges(log, remover, mark.step)) {
    const moved = change.vertices.map((id) => kernel.vertices.find(id));
    const painted = change.faces.map((id) => kernel.faces.find(id)).filter((slot) => slot !== NONE);
    const vertex = moved.find((slot) => removedVertices.has(slot));
    const face = painted.find((slot) => removedFaces.has(slot));
    if (vertex === undefined && face === undefined) continue;
    if (moved.some((slot) => traceVertex(state, slot) !== NONE)) continue;
    if (traceFaces(state, painted).faces.length > 0) continue;
    note(change.step, () => vertex ?? cornerOf(removedFaces.get(face!)!));
  }

  const cause = keyOf(remover.header);
  for (const [editStep, vertex] of [...victims].sort(([left], [right]) => left - right)) {
    const edit = timeline.editAt(editStep)!;
    const id = formatEditId(edit);
    const earlier = log.lossOf(id);
    const isSameSweep = earlier?.kind === "removed" && earlier.cause!.author === cause.author;
    const joined = log.lossTo(edit.author, cause) ?? (isSameSweep ? earlier : undefined);
    log.add({
      conflict: joined?.conflict ?? (earlier ? `${id}-${formatEditId(cause)}` : id),
      kind: "removed",
      edit,
      editStep,
      step: mark.step,
      seal: 0,
      op: "",
      reason: REMOVED,
      cause,
      position: kernel.position(vertex),
    });
  }
}

/** The losses that the verdicts of a state show. It is all that a checkpoint of the first release can tell. */
export function lossesOfVerdicts({ timeline }: ReplayState): Loss[] {
  const losses: Loss[] = [];
  const conflictOf = new Map<string, string>();
  for (let step = timeline.horizon; step < timeline.length; step++) {
    const verdict = timeline.verdict(step);
    if (verdict?.status !== "skipped" || verdict.code === "malformed" || / pin\b/.test(verdict.reason)) {
      continue;
    }
    const edit = timeline.editAt(step)!;
    const id = formatEditId(edit);
    const cause = verdict.cause && keyOf(verdict.cause);
    const causeId = cause ? formatEditId(cause) : id;
    const conflict = conflictOf.get(causeId) ?? conflictOf.get(`${edit.author} ${causeId}`) ?? id;
    conflictOf.set(id, conflict).set(`${edit.author} ${causeId}`, conflict);
    const { reason } = verdict;
    losses.push({ conflict, kind: "skipped", edit, editStep: step, step, seal: 0, op: "", reason, cause });
  }
  return losses;
}
