import type { Vec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { EditErrorCode } from "../mesh/error_code.ts";
import { type EditId, type EditKey, formatEditId, type Review } from "../replay/timeline.ts";
import type { Replica } from "./replica.ts";

/** How an edit has fared. Until it is sealed, that may still change. */
export interface Outcome {
  /**
   * `merged`: someone else had made the same change, and its ids name their elements. `skipped`: it changed nothing.
   * `waiting`: it has not arrived, or something that its author had seen has not, or the document is `unverified`
   * because of this edit or an earlier one.
   */
  status: "applied" | "merged" | "skipped" | "waiting";
  /** Whether it is saved. Its status is then final, unless that is `waiting`. */
  sealed: boolean;
  /** Why it did not simply apply, as a sentence. */
  reason?: string;
  /** The same for programs. `"forgotten"` marks an edit from before the horizon, of which only its seal is known. */
  code?: EditErrorCode | "merged" | "forgotten";
  /** The edit that it lost to, was built on, or was merged with, where that is known. */
  cause?: EditId;
  /** It applied, but it damaged a face, was changed to fit, or was partly left out. */
  review?: Review;
}

/** Tells an author that one of their edits applied, but needs a look. */
export interface ReviewedEdit extends Review {
  /** The edit. */
  id: EditId;
  /** Its `op`, or `"edit"` if a checkpoint has taken its place. */
  op: string;
}

/** Tells an author that one of their edits no longer applies. */
export interface SkippedEdit {
  /** The edit. */
  id: EditId;
  /** Its `op`, or `"edit"` if a checkpoint has taken its place. */
  op: string;
  /** Why, as a sentence. */
  reason: string;
  /** Why, for programs. */
  code: EditErrorCode;
  /** The edit that it lost to or was built on, where that is known. */
  cause?: EditId;
  /** A point at its target, where that is known. */
  position?: Vec3;
}

export function copyOfReview({ reason, position }: Review): Review {
  return { reason, position: [...position] };
}

export function outcomeOf({ state: { timeline }, log, faults }: Replica, key: EditKey): Outcome {
  const step = timeline.stepOf(key);
  const sealed = key.sequence < log.sealedCount(key.author);
  const verdict = timeline.verdict(step);
  if (step === NONE && sealed) {
    return {
      status: "applied",
      sealed,
      code: "forgotten",
      reason: "It is saved, but too old to tell how it fared.",
    };
  }
  if (step === NONE || faults.doubts(step)) return { status: "waiting", sealed };
  if (!verdict || verdict.status === "applied") {
    return { status: "applied", sealed, ...verdict?.review && { review: copyOfReview(verdict.review) } };
  }
  const { status, reason, code, cause } = verdict;
  return { status, sealed, reason, code, ...cause && { cause: formatEditId(cause) } };
}
