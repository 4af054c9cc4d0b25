/** Decides who a caller is, and tells open sockets when that no longer holds. */
import type { Log } from "../process/log.ts";
import { RequestError } from "../http/request_error.ts";
import type { Fanout } from "../fanout/fanout.ts";
import { RELEASED_PREFIX, type Storage, type TokenRecord } from "../storage/storage.ts";
import {
  ALL_ROOMS,
  covers,
  coversIncarnation,
  type Grant,
  readToken,
  signGrant,
  tokenExpired,
} from "./tokens.ts";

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

/** The room that a recorded link opens, unless it is for all rooms. */
export function incarnationOf({ room, incarnation }: TokenRecord): string | undefined {
  return room === ALL_ROOMS ? undefined : incarnation ?? RELEASED_PREFIX + room;
}

/** Records a link, so that owners can list and revoke it, and it opens no later room of the same name. */
export async function recordLink(storage: Storage, grant: Grant, maker?: Grant): Promise<void> {
  const incarnation = grant.room === ALL_ROOMS
    ? undefined
    : maker?.incarnation ?? await storage.reserveIncarnation(grant.room);
  const madeBy = maker && { id: maker.id, name: maker.name };
  await storage.saveToken({ ...grant, revoked: false, incarnation, madeBy });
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
    const [record] = await this.#storage.tokens([grant.id]);
    if (record?.revoked) throw tokenRevoked();
    // A token that an application minted has no record, and opens whichever room has the name.
    return record ? { ...grant, incarnation: incarnationOf(record) } : grant;
  }

  /** Throws if the grant is a link to a room that has been deleted: with `code` while no new room has the name. */
  async requireRoom(grant: Grant, code: "room-not-found" | "room-deleted"): Promise<void> {
    if (grant.incarnation === undefined) return;
    if (coversIncarnation(grant, await this.#storage.incarnation(grant.room))) return;
    if (!await this.#storage.room(grant.room)) {
      throw new RequestError(code, `The room "${grant.room}" was deleted.`);
    }
    throw new RequestError(
      "token-revoked",
      "The link was for an earlier room of this name, which was deleted. Ask an owner for a new link.",
    );
  }

  /** What a token says, revoked or not. */
  read(token: string): Promise<Grant> {
    return readToken(this.#secret, token);
  }

  /** Signs a token and records it. `maker` is the owner who asked for it. */
  async issue(grant: Grant, maker?: Grant): Promise<string> {
    await recordLink(this.#storage, grant, this.requiresTokens ? maker : undefined);
    // The maker may have been revoked with all their links, just before this one was among them.
    if (maker && (await this.#storage.revoked([maker.id])).length > 0) {
      await this.revoke(grant);
      throw tokenRevoked();
    }
    return await signGrant(this.#secret, grant);
  }

  async revoke(grant: Grant): Promise<void> {
    await this.#storage.saveToken({ ...grant, revoked: true });
    this.#end([grant.id]);
    this.#fanout?.publish(REVOCATIONS, Uint8Array.of(0));
  }

  /**
   * Revokes the links that a revoked grant made, and those that they made in turn, and yields each that was in use.
   * The caller's own link is spared, with what it made.
   */
  async *revokeLinksOf(revoked: Grant, caller: Grant): AsyncGenerator<Grant> {
    const seen = new Set([revoked.id, caller.id]);
    // The records are read again for each generation, once it is revoked and can make no more.
    for (let makers = new Set([revoked.id]); makers.size > 0;) {
      const made = (await this.#storage.tokens()).filter((token) =>
        token.madeBy && makers.has(token.madeBy.id) && !seen.has(token.id) && covers(caller, token.room)
      );
      for (const token of made) {
        seen.add(token.id);
        if (token.revoked || token.expires <= Date.now()) continue;
        await this.revoke(token);
        yield token;
      }
      makers = new Set(made.map(({ id }) => id));
    }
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
