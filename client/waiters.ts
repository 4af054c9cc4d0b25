interface Waiter {
  isDone(): boolean;
  resolve(): void;
  reject(reason: unknown): void;
}

/** Promises that wait for a condition each, and can all be failed at once. */
export class Waiters {
  readonly #waiting = new Set<Waiter>();

  until(isDone: () => boolean, signal: AbortSignal | undefined): Promise<void> {
    if (isDone()) return Promise.resolve();
    if (signal?.aborted) return Promise.reject(signal.reason);
    let waiter: Waiter;
    const abort = (): void => waiter.reject(signal?.reason);
    return new Promise<void>((resolve, reject) => {
      waiter = { isDone, resolve, reject };
      this.#waiting.add(waiter);
      signal?.addEventListener("abort", abort);
    }).finally(() => {
      this.#waiting.delete(waiter);
      signal?.removeEventListener("abort", abort);
    });
  }

  /** Resolves those whose condition now holds. */
  check(): void {
    for (const waiter of this.#waiting) if (waiter.isDone()) waiter.resolve();
  }

  fail(reason: unknown): void {
    for (const waiter of this.#waiting) waiter.reject(reason);
  }
}
