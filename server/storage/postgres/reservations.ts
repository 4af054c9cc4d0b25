/**
 * Lets a server whose commits keep losing to others reserve a room for a moment. A reservation only makes the other
 * servers wait: correctness rests on the compare-and-set of `append`. It expires by PostgreSQL's clock, unless its
 * holder keeps renewing it.
 */
import { setTimeout as delay } from "node:timers/promises";
import { RequestError } from "../../http/request_error.ts";
import type { PostgresPool } from "./pool.ts";

/** The longest that a dead or paused holder keeps the others waiting. */
const LEASE_MS = 2000;
const RENEWAL_MS = 500;
const FIRST_PAUSE_MS = 2;
const MAX_PAUSE_MS = 50;
const MAX_WAIT_MS = 10_000;

/** Asks again and again, with growing pauses. */
async function waitFor(isDone: () => Promise<boolean>): Promise<void> {
  const deadline = performance.now() + MAX_WAIT_MS;
  for (let pause = FIRST_PAUSE_MS; !await isDone(); pause = Math.min(2 * pause, MAX_PAUSE_MS)) {
    if (performance.now() > deadline) {
      throw new RequestError("busy", "Another server is still saving to the room.");
    }
    await delay(pause);
  }
}

export class Reservations {
  /** Stands for this server. */
  readonly holder: string = crypto.randomUUID();
  readonly #pool: PostgresPool;

  constructor(pool: PostgresPool) {
    this.#pool = pool;
  }

  async during<T>(room: string, work: () => Promise<T>): Promise<T> {
    await waitFor(() => this.#reserve(room, LEASE_MS));
    // A renewal that fails lets the reservation run out, which is what a release that fails does too.
    const extend = (ms: number): Promise<boolean> => this.#reserve(room, ms).catch(() => false);
    let renewal: Promise<unknown> | undefined;
    const timer = setInterval(() => renewal ??= extend(LEASE_MS).then(() => renewal = undefined), RENEWAL_MS);
    try {
      return await work();
    } finally {
      clearInterval(timer);
      await renewal;
      await extend(0);
    }
  }

  /** Resolves when no other server has the room reserved, or the room is past that seal. */
  untilFree(room: string, seal: number): Promise<void> {
    return waitFor(async () => {
      const held = await this.#pool.query(
        `SELECT FROM meshloom.rooms
         WHERE name = $1 AND seal = $2 AND reserved_by <> $3 AND reserved_until >= clock_timestamp()`,
        [room, seal, this.holder],
      );
      return held.length === 0;
    });
  }

  async #reserve(room: string, ms: number): Promise<boolean> {
    const [{ taken }] = await this.#pool.query<{ taken: boolean }>(
      "CALL meshloom.reserve($1, $2, $3)",
      [this.holder, room, ms],
    );
    return taken;
  }
}
