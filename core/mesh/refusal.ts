import type { EditErrorCode } from "./error_code.ts";

/**
 * Thrown by whatever finds that an edit cannot apply; the edit is then rolled back whole. It is not an `Error`,
 * because replay meets refusals as a matter of course and has no use for a stack trace.
 */
export class Refusal {
  /** The kind of trouble, for programs. */
  readonly code: EditErrorCode;
  /** Completes a sentence such as "Cannot flip the edge: ". */
  readonly why: string;
  /** The step of the edit that is to blame, where that is known. */
  readonly cause: number | undefined;

  constructor(code: EditErrorCode, why: string, cause?: number) {
    this.code = code;
    this.why = why;
    this.cause = cause;
  }
}
