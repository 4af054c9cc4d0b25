/** Which conflicts are open. A resolution is a resource, so it is stored, merged and undone like any other. */
import type { Vec3 } from "../../geometry/vector.ts";
import { RESOLUTION_PREFIX } from "../../replay/body.ts";
import type { ReplayState } from "../../replay/state.ts";
import { type EditId, formatEditId } from "../../replay/timeline.ts";
import type { Loss, LossLog } from "./loss_log.ts";

/** A chain of work that is not in the mesh, and can be brought back. */
export interface Conflict {
  /** Opaque, and the same on every peer. Until its edits are sealed, it may still change or go away. */
  id: string;
  /** The edits whose work was lost, in their order. */
  edits: EditId[];
  /** The last of them. What its author saw just afterwards is "mine". */
  last: EditId;
  /** The edit that the work lost to, where that is known. */
  cause?: EditId;
  /** How the work was first lost: it was skipped, partly left out, or removed by an edit that had not seen it. */
  kind: "skipped" | "partial" | "removed";
  /** The same as a sentence. */
  reason: string;
  /** A point where that happened, where one is known. */
  position?: Vec3;
}

/** A resolution counts the losses that it settled. More of the chain may arrive later, and opens the conflict again. */
export function settledCount({ resources }: ReplayState, id: string): number {
  const count = Number(resources.get(RESOLUTION_PREFIX + id, "settled")?.json);
  return count > 0 ? count : 0;
}

/** The losses of a conflict that no resolution has settled. */
export function openLosses(log: LossLog, state: ReplayState, id: string): Loss[] {
  return log.conflicts.get(id)?.slice(settledCount(state, id)) ?? [];
}

export function inOrderOfEdits(losses: readonly Loss[]): Loss[] {
  return losses.toSorted((left, right) => left.editStep - right.editStep);
}

export function describeConflict(log: LossLog, state: ReplayState, id: string): Conflict | undefined {
  const losses = openLosses(log, state, id);
  if (losses.length === 0) return undefined;
  const edits = [...new Set(inOrderOfEdits(losses).map(({ edit }) => formatEditId(edit)))];
  const chain = log.conflicts.get(id)!;
  const [{ kind, reason, cause }] = chain;
  const position = chain.find(({ position }) => position)?.position;
  return {
    id,
    edits,
    last: edits.at(-1)!,
    ...cause && { cause: formatEditId(cause) },
    kind,
    reason,
    ...position && { position: [...position] },
  };
}

/** A text that differs whenever the list of open conflicts does. */
export function summaryOfConflicts(log: LossLog, state: ReplayState): string {
  return [...log.conflicts].flatMap(([id, { length }]) => {
    const open = length - settledCount(state, id);
    return open > 0 ? `${id} ${open}` : [];
  }).join();
}
