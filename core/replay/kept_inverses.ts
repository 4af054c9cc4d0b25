import { countBelow } from "./timeline.ts";
import { MAX_KEPT_WORK } from "./v1/limits.ts";

/** What takes back the edit at a step, as `restore.ts` encodes it. */
export interface KeptInverse {
  step: number;
  /** The work that the edit did. */
  work: number;
  bytes: Uint8Array;
}

interface Held extends KeptInverse {
  /** A running sum of work, up to this edit. */
  total: number;
}

/**
 * An undo holds the values that its author saw. If the edit that it takes back has landed on work that the author had not
 * seen, those values would wipe that work out. So replay keeps the true inverse of such an edit for the undo to use, until
 * its author is known to have seen it sealed, and so knows the true values too.
 */
export class KeptInverses {
  /** Each list is in order of steps, and never empty. */
  readonly #byAuthor = new Map<number, Held[]>();
  /** Whose list each step changed, and what it took from the front. */
  #journal: { step: number; author: number; released: Held[] }[] = [];

  find(author: number, step: number): Uint8Array | undefined {
    const held = this.#byAuthor.get(author) ?? [];
    const found = held[before(held, step)];
    return found?.step === step ? found.bytes : undefined;
  }

  /** Every author's, in no particular order of authors. */
  all(): KeptInverse[] {
    return [...this.#byAuthor.values()].flat();
  }

  hasRoom(author: number, work: number): boolean {
    const held = this.#byAuthor.get(author);
    return work + (held ? held[held.length - 1].total - held[0].total + held[0].work : 0) <= MAX_KEPT_WORK;
  }

  keep(author: number, inverse: KeptInverse): void {
    const held = this.#byAuthor.get(author) ?? [];
    held.push({ ...inverse, total: (held.at(-1)?.total ?? 0) + inverse.work });
    this.#byAuthor.set(author, held);
    this.#journal.push({ step: inverse.step, author, released: [] });
  }

  /** Notes that the author of the edit at `step` had seen `base` sealed edits. */
  release(author: number, base: number, step: number): void {
    const held = this.#byAuthor.get(author);
    if (!held || held[0].step >= base) return;
    this.#journal.push({ step, author, released: held.splice(0, before(held, base)) });
    if (held.length === 0) this.#byAuthor.delete(author);
  }

  /** Takes back the steps from `step` on. */
  rollBack(step: number): void {
    while (this.#journal.length > 0 && this.#journal[this.#journal.length - 1].step >= step) {
      const { author, released } = this.#journal.pop()!;
      const held = this.#byAuthor.get(author) ?? [];
      if (released.length > 0) this.#byAuthor.set(author, released.concat(held));
      else if (held.length > 1) held.pop();
      else this.#byAuthor.delete(author);
    }
  }

  forgetBefore(step: number): void {
    this.#journal.splice(0, before(this.#journal, step));
  }

  prune(horizon: number): void {
    for (const [author, held] of this.#byAuthor) {
      held.splice(0, before(held, horizon));
      if (held.length === 0) this.#byAuthor.delete(author);
    }
  }
}

function before(items: readonly { step: number }[], step: number): number {
  return countBelow(items.length, (index) => items[index].step, step);
}
