/**
 * Lets an undo take back only its author's own change, even if that change was rebased.
 *
 * An undo stores the earlier values as its author saw them. Say a vertex is at x = 0. Alice moves it to 1,
 * Bob at the same time moves it to 2, and Bob's edit is ordered second. If Bob undoes before he hears of
 * Alice's edit, his undo says "back to 0", which would wipe out her move. So:
 *
 * 1. When an edit applies after edits that its author had not seen, replay keeps its true inverse, here "back
 *    to 1".
 * 2. An undo of that edit uses the kept inverse instead of its stored values.
 * 3. The inverse is released once a later edit shows that the author has seen the edit sealed, and so knows
 *    the true values. It is also dropped at the horizon.
 */
import { countBelow } from "./timeline.ts";
import { MAX_KEPT_WORK } from "./v1/limits.ts";

/** The inverse of the edit at a step, encoded as an undo by `keepInverse` in `v1/undo.ts`. */
export interface KeptInverse {
  step: number;
  /** The work that the edit did. */
  work: number;
  bytes: Uint8Array;
}

interface HeldInverse extends KeptInverse {
  /** A running sum of work, up to this edit. */
  total: number;
}

/** The kept inverses of every author, with a journal so that they can be rolled back. */
export class KeptInverses {
  /** Each list is in order of steps, and never empty. */
  readonly #byAuthor = new Map<number, HeldInverse[]>();
  /**
   * For `rollBack`: whose list a step changed, and the inverses that it released. None means that it added
   * one.
   */
  #journal: { step: number; author: number; released: HeldInverse[] }[] = [];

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

  /**
   * Releases an author's inverses of the first `base` steps, which their edit at `step` shows that they have
   * seen sealed.
   */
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
