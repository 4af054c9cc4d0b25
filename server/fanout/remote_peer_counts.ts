/**
 * Asks the other servers how many connections they have in each room. The lobby needs that, as it also lists rooms
 * that are not open on this server.
 */
import { setTimeout as delay } from "node:timers/promises";
import { ALL_ROOMS } from "../access/tokens.ts";
import type { Fanout } from "./fanout.ts";

/** The channel for the questions. No room has a name with `*`. Servers of every release must agree on it. */
const QUESTIONS = "*census";
/** Nobody keeps a list of servers, so a count takes the answers that come within this time. */
const ANSWER_TIMEOUT_MS = 100;

type RoomCounts = [room: string, connections: number][];

interface Question {
  /** The channel for the answers. */
  replyTo: string;
  scope: string;
}

function encode(message: Question | RoomCounts): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(message));
}

function decode<Message>(bytes: Uint8Array): Message | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

export class RemotePeerCounts {
  readonly #fanout: Fanout;
  readonly #subscription: Promise<() => void>;
  /** The reply channels of this server's own open questions, which it must not answer. */
  readonly #asked = new Set<string>();

  /** `localCounts` gives this server's rooms. */
  constructor(fanout: Fanout, localCounts: () => RoomCounts) {
    this.#fanout = fanout;
    this.#subscription = fanout.subscribe(QUESTIONS, (bytes) => {
      const question = decode<Question>(bytes);
      if (!question || this.#asked.has(question.replyTo)) return;
      const { replyTo, scope } = question;
      const answer = localCounts().filter(([room, count]) =>
        count > 0 && (scope === ALL_ROOMS || scope === room)
      );
      if (answer.length > 0) fanout.publish(replyTo, encode(answer));
    });
  }

  /** By room, for one room or for all. */
  async count(scope: string): Promise<Map<string, number>> {
    const counts = new Map<string, number>();
    if (!this.#fanout.connected) return counts;
    const replyTo = `${QUESTIONS}:${crypto.randomUUID()}`;
    const stop = await this.#fanout.subscribe(replyTo, (bytes) => {
      for (const [room, count] of decode<RoomCounts>(bytes) ?? []) {
        counts.set(room, count + (counts.get(room) ?? 0));
      }
    });
    this.#asked.add(replyTo);
    this.#fanout.publish(QUESTIONS, encode({ replyTo, scope }));
    await delay(ANSWER_TIMEOUT_MS);
    this.#asked.delete(replyTo);
    stop();
    return counts;
  }

  async close(): Promise<void> {
    (await this.#subscription)();
  }
}
