/**
 * Keeps track of unexpected exceptions in replay. A refusal is the same on every peer, but an exception may come from
 * this engine alone, so a peer that meets one cannot vouch for its mesh. See `docs/internals/divergence.md`.
 */
import type { EditEntry } from "../replay/entry.ts";
import { failEdit, isOutOfMemory, messageOf, replayEdit } from "../replay/replay.ts";
import type { ReplayState, StateMark } from "../replay/state.ts";
import { type EditId, formatEditId } from "../replay/timeline.ts";

/** Why a document's status is `unverified`. */
export interface DocumentFault {
  /** The edit that was being replayed, if any. */
  edit?: EditId;
  /** The message of the exception. */
  message: string;
  /** What was thrown. */
  error: unknown;
}

/** What the server has decided about an edit that threw. Other peers decide nothing: they wait for its checkpoint. */
export type Ruling =
  /** Run it. If it throws again, its outcome is `failed`, and that is no longer a fault. */
  | "accept-failure"
  /** Do not run it, since replay could not go on after it. Its outcome is `failed`. */
  | "exclude";

/** The faults of one replay state. */
export class Faults {
  /** An exception after which the state may be half changed. Nothing more runs on that state. */
  fatal: DocumentFault | undefined;
  readonly rulings: Map<EditId, Ruling>;
  /** The edits that threw under the ruling `accept-failure`. The server empties it as it logs them. */
  readonly accepted: Map<EditId, DocumentFault>;
  /** The edits that threw and were rolled back, in the order of their steps. Replay went on without them. */
  readonly #provisional: { step: number; fault: DocumentFault }[] = [];

  /** Starts with no faults, but with the rulings of the state that this one replaces. */
  constructor(previous?: Faults) {
    this.rulings = previous?.rulings ?? new Map();
    this.accepted = previous?.accepted ?? new Map();
  }

  /** The earliest fault, or `undefined` if the peer can vouch for its state. */
  get first(): DocumentFault | undefined {
    return this.#provisional[0]?.fault ?? this.fatal;
  }

  get provisional(): DocumentFault[] {
    return this.#provisional.map(({ fault }) => fault);
  }

  /** Whether the verdict at a step is in doubt, because that edit or an earlier one threw. */
  doubts(step: number): boolean {
    return this.#provisional.length > 0 && step >= this.#provisional[0].step;
  }

  /** Replays an edit as the step after `mark`, notes what it throws, and returns its `op`. */
  replay(state: ReplayState, mark: StateMark, entry: EditEntry): string {
    if (this.rulings.size > 0 && this.rulings.get(formatEditId(entry)) === "exclude") {
      return failEdit(state, entry);
    }
    try {
      return replayEdit(state, mark, entry, (error) => {
        const edit = formatEditId(entry);
        const fault = { edit, message: messageOf(error), error };
        if (this.rulings.has(edit)) this.accepted.set(edit, fault);
        else this.#provisional.push({ step: mark.step, fault });
      });
    } catch (error) {
      if (!isOutOfMemory(error)) this.halt(error, formatEditId(entry));
      throw error;
    }
  }

  /** Notes an exception that replay cannot go on from. */
  halt(error: unknown, edit?: EditId): void {
    this.fatal ??= { ...edit !== undefined && { edit }, message: messageOf(error), error };
  }

  /** Forgets the faults of the steps from `step` on, which have been taken back. */
  rollBack(step: number): void {
    while ((this.#provisional.at(-1)?.step ?? -1) >= step) this.#provisional.pop();
  }
}
