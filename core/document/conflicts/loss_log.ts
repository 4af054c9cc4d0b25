/**
 * The record of lost work, grouped into conflicts. It lies beside the replay state and never changes a mesh, so its
 * rules may improve between releases. Unlike lineage, it is never pruned.
 */
import type { Vec3 } from "../../geometry/vector.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { type EditId, type EditKey, formatEditId } from "../../replay/timeline.ts";

export const LOSS_KINDS = ["skipped", "partial", "removed"] as const;

/** One edit whose work is not in the mesh, or not all of it. */
export interface Loss {
  /** The id of the conflict that it belongs to. Empty for a skipped edit that held no work on the mesh. */
  conflict: string;
  kind: typeof LOSS_KINDS[number];
  edit: EditKey;
  /** The step of that edit. */
  editStep: number;
  /** The step at which the work was lost: the edit's own, or that of the edit which removed it. */
  step: number;
  /** The seal of that step; 0 while it is unsealed, or if the seal is not known. */
  seal: number;
  /** The `op` of a skipped edit, if it is known. */
  op: string;
  reason: string;
  cause?: EditKey;
  position?: Vec3;
}

/**
 * An edit that made no element, such as a move or a paint, with a few of the elements that it changed. Its work is lost
 * when those are removed. An import that replaced the mesh is listed too, with none.
 */
export interface InPlaceChange {
  edit: EditKey;
  step: number;
  vertices: readonly ElementId[];
  faces: readonly ElementId[];
}

/** Work that lost to the same edit, or to none that is known, has the same key. */
function causeKey(author: number, cause: EditKey | undefined): string {
  return `${author} lost to ${cause ? formatEditId(cause) : "nothing"}`;
}

function keysOf({ edit, cause }: Loss): string[] {
  return [formatEditId(edit), causeKey(edit.author, cause)];
}

function pushTo(lists: Map<string, Loss[]>, key: string, loss: Loss): void {
  const list = lists.get(key);
  if (list) list.push(loss);
  else lists.set(key, [loss]);
}

function popFrom(lists: Map<string, Loss[]>, key: string): void {
  const list = lists.get(key)!;
  list.pop();
  if (list.length === 0) lists.delete(key);
}

export class LossLog {
  /** By step. */
  readonly losses: Loss[] = [];
  /** The losses of each conflict, by its id. */
  readonly conflicts: Map<string, Loss[]> = new Map();
  /** By step. */
  changes: InPlaceChange[] = [];
  /** Rises whenever a loss comes or goes. */
  revision = 0;
  readonly #byKey = new Map<string, Loss[]>();

  add(loss: Loss): void {
    this.losses.push(loss);
    if (loss.conflict === "") return;
    pushTo(this.conflicts, loss.conflict, loss);
    for (const key of keysOf(loss)) pushTo(this.#byKey, key, loss);
    this.revision++;
  }

  /** The latest loss of an edit's work. */
  lossOf(edit: EditId): Loss | undefined {
    return this.#byKey.get(edit)?.at(-1);
  }

  /** An author's latest loss to a cause. */
  lossTo(author: number, cause: EditKey | undefined): Loss | undefined {
    return this.#byKey.get(causeKey(author, cause))?.at(-1);
  }

  /** Takes back what the steps from `step` on have added. */
  rollBack(step: number): void {
    while ((this.changes.at(-1)?.step ?? -1) >= step) this.changes.pop();
    while ((this.losses.at(-1)?.step ?? -1) >= step) {
      const loss = this.losses.pop()!;
      if (loss.conflict === "") continue;
      popFrom(this.conflicts, loss.conflict);
      for (const key of keysOf(loss)) popFrom(this.#byKey, key);
      this.revision++;
    }
  }

  /** Notes that a seal has made the steps from `from` up to `to` final. */
  seal(number: number, from: number, to: number): void {
    for (let i = this.losses.length - 1; i >= 0 && this.losses[i].step >= from; i--) {
      if (this.losses[i].step < to) this.losses[i].seal = number;
    }
  }

  /** Takes the server's word for the steps before `end`, and keeps what is known of later ones. */
  adopt(end: number, losses: readonly Loss[], changes: readonly InPlaceChange[]): void {
    const laterLosses = this.losses.filter(({ step }) => step >= end);
    const laterChanges = this.changes.filter(({ step }) => step >= end);
    this.changes = [];
    this.rollBack(0);
    for (const loss of [...losses, ...laterLosses]) this.add(loss);
    this.changes = [...changes, ...laterChanges];
  }
}
