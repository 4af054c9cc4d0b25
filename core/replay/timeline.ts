import type { Vec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { EditErrorCode } from "../mesh/error_code.ts";
import { formatMaker } from "../mesh/ids.ts";

/** Names an edit. Opaque, and the same on every peer. */
export type EditId = string;

/** What an edit's id is made of: its author's Yjs client id, and how many edits that author had made before. */
export interface EditKey {
  author: number;
  sequence: number;
}

export function formatEditId({ author, sequence }: EditKey): EditId {
  return formatMaker(author, sequence);
}

/** Throws a `RangeError` for anything that is not an edit's id. */
export function parseEditId(id: EditId): EditKey {
  const [author, sequence] = String(id).split(".").map((part) => parseInt(part, 36));
  if (!(author >= 0 && sequence >= 0) || formatEditId({ author, sequence }) !== id) {
    throw new RangeError(`${JSON.stringify(id)} is not the id of an edit.`);
  }
  return { author, sequence };
}

/** The Yjs client id of the peer that made an edit. It is also that peer's key in awareness. */
export function authorOf(id: EditId): number {
  return parseEditId(id).author;
}

/** How many of `count` rising values are below a limit. */
export function countBelow(count: number, valueAt: (index: number) => number, limit: number): number {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >>> 1;
    if (valueAt(middle) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The outcome of an edit. None is kept for the usual case, an edit that applied and shared no work. */
export type Verdict =
  & ({ status: "applied"; code: "" | "partial" | "adjusted" } | { status: "merged"; code: "merged" } | {
    status: "skipped";
    code: EditErrorCode;
  })
  & VerdictDetails;

/** Says that an edit applied, but that its author should look at the result. */
export interface Review {
  /** What is wrong, as a sentence. */
  reason: string;
  /** Where, as the mesh was just after the edit. */
  position: Vec3;
}

interface VerdictDetails {
  /** Advice that is added after the edit has run. Replay never reads it. */
  review?: Review;
  reason: string;
  /** The edit that it lost to, was built on, or was merged with. */
  cause?: EditKey;
  /** The steps whose effect this edit asked for as well, so that their authors can no longer take them back. */
  shares: readonly number[];
  /** Where it happened, if this peer can tell. Not stored. */
  place?: Vec3;
}

/** The order of the edits since the horizon, and their verdicts. An edit's place in the whole order is its step. */
export class Timeline {
  /** The first step that is remembered. */
  horizon = 0;
  #authors: number[] = [];
  #sequences: number[] = [];
  /** For each author, the steps of its edits from sequence number `first` on. */
  readonly #stepsOf = new Map<number, { first: number; steps: number[] }>();
  readonly #verdicts = new Map<number, Verdict>();
  /** For a shared step, the first step that shared it. */
  readonly #sharedBy = new Map<number, number>();

  /** The step that the next edit takes. */
  get length(): number {
    return this.horizon + this.#authors.length;
  }

  push({ author, sequence }: EditKey): void {
    const own = this.#stepsOf.get(author);
    if (own) own.steps.push(this.length);
    else this.#stepsOf.set(author, { first: sequence, steps: [this.length] });
    this.#authors.push(author);
    this.#sequences.push(sequence);
  }

  editAt(step: number): EditKey | undefined {
    const at = step - this.horizon;
    return at >= 0 && at < this.#authors.length
      ? { author: this.#authors[at], sequence: this.#sequences[at] }
      : undefined;
  }

  /** NONE for an edit that is not applied yet, or lies before the horizon. */
  stepOf({ author, sequence }: EditKey): number {
    const own = this.#stepsOf.get(author);
    return own?.steps[sequence - own.first] ?? NONE;
  }

  /** How many of an author's first `count` edits have a remembered step from `since` on. */
  countSince(author: number, count: number, since: number): number {
    const { first, steps } = this.#stepsOf.get(author) ?? { first: 0, steps: [] };
    const within = Math.max(Math.min(count - first, steps.length), 0);
    return within - countBelow(within, (index) => steps[index], since);
  }

  verdict(step: number): Verdict | undefined {
    return this.#verdicts.get(step);
  }

  /** False for a step that was skipped or merged. */
  applied(step: number): boolean {
    return (this.#verdicts.get(step)?.status ?? "applied") === "applied";
  }

  sharedBy(step: number): number {
    return this.#sharedBy.get(step) ?? NONE;
  }

  judge(step: number, verdict: Verdict): void {
    this.#verdicts.set(step, verdict);
    for (const shared of verdict.shares) if (!this.#sharedBy.has(shared)) this.#sharedBy.set(shared, step);
  }

  /** Takes back the steps from `length` on. */
  rollBack(length: number): void {
    while (this.length > length) {
      const author = this.#authors.pop()!;
      const own = this.#stepsOf.get(author)!;
      const step = own.steps.pop()!;
      this.#sequences.pop();
      if (own.steps.length === 0) this.#stepsOf.delete(author);
      for (const shared of this.#verdicts.get(step)?.shares ?? []) {
        if (this.#sharedBy.get(shared) === step) this.#sharedBy.delete(shared);
      }
      this.#verdicts.delete(step);
    }
  }

  prune(horizon: number): void {
    this.#authors = this.#authors.slice(horizon - this.horizon);
    this.#sequences = this.#sequences.slice(horizon - this.horizon);
    this.horizon = horizon;
    for (const [author, own] of this.#stepsOf) {
      const steps = own.steps.filter((step) => step >= horizon);
      if (steps.length === 0) this.#stepsOf.delete(author);
      else this.#stepsOf.set(author, { first: own.first + own.steps.length - steps.length, steps });
    }
    for (const steps of [this.#verdicts, this.#sharedBy]) {
      for (const step of steps.keys()) if (step < horizon) steps.delete(step);
    }
  }
}
