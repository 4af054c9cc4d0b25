import { RequestError } from "../http/request_error.ts";
import type { Settings } from "../process/settings.ts";

/** Each author that a room has ever had slows every peer's Yjs transactions, so a new one costs this many edits. */
const NEW_AUTHOR_COST = 20;

/** The limit on edits a second: a token bucket. */
export class RateLimiter {
  readonly #perSecond: number;
  readonly #burst: number;
  #left: number;
  #refilled = performance.now();

  constructor({ editsPerSecond, editBurst }: Pick<Settings, "editsPerSecond" | "editBurst">) {
    this.#perSecond = editsPerSecond;
    this.#left = this.#burst = editBurst;
  }

  /** Takes one edit, or throws. */
  spend(isNewAuthor: boolean): void {
    const now = performance.now();
    this.#left = Math.min(this.#burst, this.#left + (now - this.#refilled) * this.#perSecond / 1000);
    this.#refilled = now;
    if (this.#left < 1) {
      throw new RequestError(
        "too-many-edits",
        `More than ${this.#perSecond} edits a second. Slow down, or use a batch.`,
      );
    }
    this.#left -= isNewAuthor ? NEW_AUTHOR_COST : 1;
  }
}
