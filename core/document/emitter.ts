/** Reports an exception as uncaught, without unwinding the caller. */
export function reportUncaught(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

/**
 * Typed events, delivered in the order raised even when a listener raises more. As with DOM events, what a listener
 * throws is reported as uncaught: it neither stops other listeners nor makes a stored edit look refused.
 */
export class Emitter<Events> {
  readonly #listeners = new Map<keyof Events, readonly ((event: never) => void)[]>();
  readonly #queue: [keyof Events, unknown][] = [];
  #delivering = false;

  /** Returns a function that removes the listener. */
  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): () => void {
    const own = (event: Events[Name]): void => listener(event);
    this.#listeners.set(name, [...this.#listeners.get(name) ?? [], own]);
    return () =>
      void this.#listeners.set(name, this.#listeners.get(name)?.filter((other) => other !== own) ?? []);
  }

  has(name: keyof Events): boolean {
    return (this.#listeners.get(name)?.length ?? 0) > 0;
  }

  /** Holds an event until {@linkcode deliver}. */
  raise<Name extends keyof Events>(name: Name, event: Events[Name]): void {
    if (this.has(name)) this.#queue.push([name, event]);
  }

  deliver(): void {
    if (this.#delivering || this.#queue.length === 0) return;
    this.#delivering = true;
    for (const [name, event] of this.#queue) {
      for (const listener of this.#listeners.get(name) ?? []) {
        try {
          listener(event as never);
        } catch (error) {
          reportUncaught(error);
        }
      }
    }
    this.#queue.length = 0;
    this.#delivering = false;
  }

  clear(): void {
    this.#listeners.clear();
  }
}
