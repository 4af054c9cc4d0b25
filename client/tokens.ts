import { checkToken } from "./address.ts";

/** An access token, or a function that gets a fresh one. */
export type TokenSource = string | (() => string | Promise<string>);

/** The token that a room connects with. With a function, it is fetched again whenever the server refuses it. */
export class Tokens {
  current: string | undefined;
  /** Whether the server has yet to judge a token that was just fetched. If it refuses that one, asking again is no use. */
  isFresh = false;
  #fetch: (() => string | Promise<string>) | undefined;

  constructor(source: TokenSource | undefined) {
    if (source !== undefined) this.replace(source);
  }

  get canFetch(): boolean {
    return this.#fetch !== undefined;
  }

  /** Returns whether the source differs from the one in use. */
  replace(source: TokenSource): boolean {
    if (source === (this.#fetch ?? this.current)) return false;
    this.current = typeof source === "function" ? undefined : checkToken(source);
    this.#fetch = typeof source === "function" ? source : undefined;
    return true;
  }

  /** Rejects with what the function throws. */
  async refresh(): Promise<void> {
    const fetch = this.#fetch;
    const token = checkToken(await fetch?.());
    if (fetch !== this.#fetch) return;
    this.current = token;
    this.isFresh = true;
  }
}
