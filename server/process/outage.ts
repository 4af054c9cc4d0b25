import type { Log } from "./log.ts";
import { messageOf } from "../http/request_error.ts";

/** What went wrong, in a line. A host with several addresses fails with an `AggregateError` that says nothing. */
export function reasonOf(error: unknown): string {
  return error instanceof AggregateError ? error.errors.map(messageOf).join("; ") : messageOf(error);
}

/** Logs when a database is lost and when it is back, instead of each failure in between. */
export class Outage {
  readonly #service: string;
  readonly #log: Log;
  #since: number | undefined;

  constructor(service: string, log: Log) {
    this.#service = service;
    this.#log = log;
  }

  begin(error: unknown): void {
    if (this.#since !== undefined) return;
    this.#since = performance.now();
    this.#log("warn", `${this.#service}-lost`, { reason: reasonOf(error) });
  }

  end(): void {
    if (this.#since === undefined) return;
    this.#log("info", `${this.#service}-back`, { ms: Math.round(performance.now() - this.#since) });
    this.#since = undefined;
  }
}
