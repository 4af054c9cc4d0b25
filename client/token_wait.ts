import { ConnectionError } from "./connection_error.ts";
import type { Tokens } from "./tokens.ts";

const RETRY_DELAY_MS = 2000;

interface TokenListener {
  /** `tokens.current` is the token to connect with. */
  ready(): void;
  /** The function gave something that can never be a token. */
  refused(refusal: ConnectionError): void;
  /** The function threw, and will be called again. */
  failed(error: unknown): void;
}

/** The wait for a fresh token before connecting. There is none if the token is a plain string. */
export class TokenWait {
  readonly #tokens: Tokens;
  readonly #listener: TokenListener;
  #wait: AbortController | undefined;

  constructor(tokens: Tokens, listener: TokenListener) {
    this.#tokens = tokens;
    this.#listener = listener;
  }

  /** Takes the place of any earlier wait. */
  start(): void {
    this.cancel();
    const listener = this.#listener;
    if (!this.#tokens.canFetch) return listener.ready();
    const { signal } = this.#wait = new AbortController();
    this.#tokens.refresh().then(() => signal.aborted || listener.ready(), (error: unknown) => {
      if (signal.aborted) return;
      if (error instanceof ConnectionError && error.code === "token-refused") return listener.refused(error);
      const timer = setTimeout(() => this.start(), RETRY_DELAY_MS);
      signal.addEventListener("abort", () => clearTimeout(timer));
      listener.failed(error);
    });
  }

  cancel(): void {
    this.#wait?.abort();
  }
}
