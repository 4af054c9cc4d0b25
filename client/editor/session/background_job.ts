import { type Signal, signal } from "@preact/signals";
import type { Watch } from "../files/file_jobs.ts";

/** The one piece of work that runs in a worker while the page shows its progress. */
export class BackgroundJob {
  readonly shown: Signal<{ label: string; fraction?: number } | undefined> = signal();
  #running: AbortController | undefined;

  /** Cancels the job before it. Gives `undefined` if it is cancelled itself. */
  async run<Result>(label: string, work: (watch: Watch) => Promise<Result>): Promise<Result | undefined> {
    this.cancel();
    const { signal } = this.#running = new AbortController();
    this.shown.value = { label };
    try {
      const onProgress = (fraction: number): unknown =>
        signal.aborted || (this.shown.value = { label, fraction });
      const result = await work({ signal, onProgress });
      return signal.aborted ? undefined : result;
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      if (!signal.aborted) this.cancel();
    }
  }

  cancel(): void {
    this.#running?.abort();
    this.shown.value = this.#running = undefined;
  }
}
