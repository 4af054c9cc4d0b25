/** Decides who a caller is, and tells open sockets when that no longer holds. */
import type { Log } from "../process/log.ts";
import { RequestError } from "../http/request_error.ts";
import type { Fanout } from "../fanout/fanout.ts";
import type { Storage } from "../storage/storage.ts";
import { ALL_ROOMS, type Grant, readToken, signGrant, tokenExpired } from "./tokens.ts";

/** The grant of every caller on a server without tokens. */
const OPEN_GRANT: Grant = { id: "", name: "", room: ALL_ROOMS, role: "owner", expires: Infinity };

/** The fan-out channel that tells other servers to read the revocations from storage. No room has this name. */
const REVOCATIONS = "*revocations";
const SWEEP_MS = 500;
/** Bounds the delay when the message about another server's revocation is lost. */
const SWEEPS_PER_POLL = 6;

interface Watcher {
  grant: Grant;
  end(requestError: RequestError): void;
}

function tokenRevoked(): RequestError {
  return new RequestError("token-revoked", "The token has been revoked. Ask an owner for a new link.");
}

export class Gate {
  readonly requiresTokens: boolean;
  readonly #secret: string;
  readonly #storage: Storage;
  readonly #fanout: Fanout | undefined;
  readonly #log: Log;
  readonly #watchers = new Set<Watcher>();
  readonly #timer: ReturnType<typeof setInterval> | undefined;
  readonly #subscription: Promise<() => void> | undefined;
  #sweeps = 0;

  constructor(
    secret: string,
    requiresTokens: boolean,
    storage: Storage,
    fanout: Fanout | undefined,
    log: Log,
  ) {
    this.#secret = secret;
    this.requiresTokens = requiresTokens;
    this.#storage = storage;
    this.#fanout = fanout;
    this.#log = log;
    if (!requiresTokens) return;
    this.#timer = setInterval(() => this.#sweep(), SWEEP_MS);
    this.#subscription = fanout?.subscribe(REVOCATIONS, () => void this.#endRevoked());
  }

  async identify(token: string | undefined): Promise<Grant> {
    if (!this.requiresTokens) return OPEN_GRANT;
    if (!token) {
      throw new RequestError("token-required", "This server needs a token. Ask an owner for a link.");
    }
    const grant = await this.read(token);
    if ((await this.#storage.revoked([grant.id])).length > 0) throw tokenRevoked();
    return grant;
  }

  /** What a token says, revoked or not. */
  read(token: string): Promise<Grant> {
    return readToken(this.#secret, token);
  }

  /** Signs a token and records it, so that owners can list and revoke it. */
  async issue(grant: Grant): Promise<string> {
    await this.#storage.saveToken({ ...grant, revoked: false });
    return await signGrant(this.#secret, grant);
  }

  async revoke(grant: Grant): Promise<void> {
    await this.#storage.saveToken({ ...grant, revoked: true });
    this.#end([grant.id]);
    this.#fanout?.publish(REVOCATIONS, Uint8Array.of(0));
  }

  /** Calls `end` when the grant expires or is revoked. Gives the function that stops watching. */
  watch(grant: Grant, end: (requestError: RequestError) => void): () => void {
    const watcher = { grant, end };
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    (await this.#subscription)?.();
  }

  #sweep(): void {
    const now = Date.now();
    for (const { grant, end } of this.#watchers) if (grant.expires <= now) end(tokenExpired());
    if (++this.#sweeps % SWEEPS_PER_POLL === 0) void this.#endRevoked();
  }

  async #endRevoked(): Promise<void> {
    if (this.#watchers.size === 0) return;
    try {
      this.#end(await this.#storage.revoked([...new Set([...this.#watchers].map(({ grant }) => grant.id))]));
    } catch (error) {
      this.#log("warn", "revocations-unread", { error });
    }
  }

  #end(ids: string[]): void {
    for (const { grant, end } of this.#watchers) if (ids.includes(grant.id)) end(tokenRevoked());
  }
}

/** The secret that was set, or else the stored one, which the first call makes. */
export async function secretOf(storage: Storage, configured: string | undefined): Promise<string> {
  return configured ?? await storage.secret(crypto.getRandomValues(new Uint8Array(32)).toHex());
}
