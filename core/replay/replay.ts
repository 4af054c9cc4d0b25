/** Runs stored edits. Whatever their bytes, the state ends up valid, and the same on every peer. */
import type { Vec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import { Refusal } from "../mesh/refusal.ts";
import { blame } from "./blame.ts";
import { type Member, nameOfBody, readBody } from "./body.ts";
import { MalformedError } from "./bytes.ts";
import { carryChannels } from "./carry_channels.ts";
import { EditContext } from "./context.ts";
import type { EditEntry } from "./entry.ts";
import { expectEdge } from "./expected_elements.ts";
import { checkSize } from "./size_limit.ts";
import { Fate } from "./lineage.ts";
import type { Operation } from "./operation.ts";
import type { ReplayState, StateMark } from "./state.ts";
import { traceFaces } from "./trace.ts";
import { keepInverse } from "./v1/undo.ts";

/** Applies one operation, and returns whether it found its work done already. Throws a `Refusal`. */
export function runMember(edit: EditContext, { operation, stored, indexBase }: Member): boolean {
  const { state, kernel } = edit;
  edit.indexBase = indexBase;
  edit.merged = edit.skipInverse = false;
  edit.forgetSources();
  const mark = kernel.hasChannels ? state.mark() : undefined;
  state.running = edit;
  try {
    operation.apply(stored, edit);
  } finally {
    state.running = undefined;
  }
  kernel.checkFans();
  checkSize(kernel.vertices.liveCount, kernel.faces.liveCount, kernel.halfEdgeCount);
  edit.spend();
  if (mark && !edit.setsChannels) carryChannels(edit, mark);
  return edit.merged;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function isOutOfMemory(error: unknown): boolean {
  return /allocation failed|out of memory/i.test(messageOf(error));
}

export function sentence({ verb }: { verb: string }, why: string): string {
  return `Cannot ${verb}: ${why}.`;
}

/** A point at the first thing that an edit looked up, if there is one. */
export function placeOf({ state, kernel, targets, targetFaces }: EditContext): Vec3 | undefined {
  const [face] = targets.length > 0 ? [] : traceFaces(state, targetFaces).faces;
  const vertex = face === undefined ? targets[0] : kernel.origin(kernel.faces.first(face));
  return vertex !== undefined && kernel.positions.has(vertex) ? kernel.position(vertex) : undefined;
}

/** Enters an edit whose members have all run into the timeline. */
export function conclude(edit: EditContext, merged: boolean): void {
  const { state: { timeline, inverses }, header, step, shares } = edit;
  timeline.push(header);
  inverses.release(header.author, header.base, step);
  if (merged) {
    const reason = "Someone else had already made the same change.";
    timeline.judge(step, {
      status: "merged",
      code: "merged",
      reason,
      cause: timeline.editAt(shares[0] ?? NONE),
      shares,
    });
  } else if (edit.leftOut) {
    const { why, cause } = edit.leftOut;
    const reason = `A part of the edit was left out: ${why}.`;
    timeline.judge(step, {
      status: "applied",
      code: "partial",
      reason,
      cause: timeline.editAt(cause ?? NONE),
      shares,
    });
  } else if (edit.adjustment) {
    timeline.judge(step, { status: "applied", code: "adjusted", reason: edit.adjustment, shares });
  } else if (shares.length > 0) {
    timeline.judge(step, { status: "applied", code: "", reason: "", shares });
  }
}

function rethrow(error: unknown): never {
  throw error;
}

/**
 * Applies, merges or skips a stored edit, as the step after `mark`. Returns its `op`.
 *
 * Only a `Refusal` or a `MalformedError` is a skip. Any other exception goes to `onFault`, after the rollback. If that
 * returns, the edit is entered as `failed`, as the first release did; the caller must then treat the state as provisional.
 */
export function replayEdit(
  state: ReplayState,
  mark: StateMark,
  entry: EditEntry,
  onFault: (error: unknown) => void = rethrow,
): string {
  const { version, bytes, bodyOffset } = entry;
  const edit = new EditContext(state, entry, bytes.length - bodyOffset), workBefore = state.kernel.work;
  let members: Member[] = [], index = 0;
  try {
    members = readBody(entry, version, bytes, bodyOffset);
    let merged = true, skipInverse = true;
    for (; index < members.length; index++) {
      merged = runMember(edit, members[index]) && merged;
      skipInverse &&= edit.skipInverse;
    }
    conclude(edit, merged);
    if (!merged && !skipInverse && !edit.sawAll()) keepInverse(edit, mark, state.kernel.work - workBefore);
  } catch (error) {
    state.rollBack(mark);
    // Other peers may have the memory, so this one must stop rather than skip and go on with another mesh.
    if (isOutOfMemory(error)) throw error;
    let refusal = error instanceof Refusal ? error : undefined;
    if (error instanceof MalformedError) refusal = new Refusal("malformed", error.message);
    if (!refusal) onFault(error);
    skip(edit, members, members[index]?.operation, refusal ?? new Refusal("failed", messageOf(error)));
  }
  state.version = Math.max(state.version, version);
  return members.length > 0 ? nameOfBody(members) : "malformed";
}

/** Enters an edit as `failed` without decoding or running it, and returns a stand-in for its `op`. */
export function failEdit(state: ReplayState, entry: EditEntry): string {
  const step = state.timeline.length;
  const reason = "Cannot apply the edit: replay cannot get past it.";
  state.timeline.push(entry);
  state.timeline.judge(step, { status: "skipped", code: "failed", reason, shares: [] });
  state.version = Math.max(state.version, entry.version);
  return "edit";
}

function skip(
  edit: EditContext,
  members: readonly Member[],
  refused: Operation | undefined,
  { code, why, cause }: Refusal,
): void {
  const { state: { timeline }, kernel: { vertices }, step } = edit;
  const reason = refused ? sentence(refused, why) : `The stored edit is malformed: ${why}.`;
  const lostTo = timeline.editAt(cause ?? blame(edit));
  for (const { operation, stored } of members) {
    for (const [a, b] of operation.newEdges?.(stored) ?? []) {
      expectEdge(edit, Fate.edgeRemoved, [vertices.slotOf(a), vertices.slotOf(b)]);
    }
  }
  timeline.push(edit.header);
  timeline.judge(step, { status: "skipped", code, reason, cause: lostTo, shares: [], place: placeOf(edit) });
}
