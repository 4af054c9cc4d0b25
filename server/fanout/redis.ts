/** The fan-out over Redis's publish and subscribe. Redis stores nothing for us. */
import { Buffer } from "node:buffer";
import { Redis, type RedisOptions } from "ioredis";
import type { Log } from "../process/log.ts";
import type { Fanout } from "./fanout.ts";
import { finishesWithin } from "../rooms/serial_queue.ts";
import { endpointOf } from "../process/service_url.ts";
import { Outage, reasonOf } from "../process/outage.ts";

type Listener = (message: Uint8Array) => void;

const PING_MS = 1000;
/** A connection that owes an answer and stays silent for so long is dropped, and made again. */
const SILENCE_MS = 3000;
const MAX_RETRY_DELAY_MS = 1000;
/** Messages are dropped while this much waits for a Redis that is slow. */
const MAX_WAITING_BYTES = 32 * 1024 * 1024;
/** Nothing is sent on it. Subscribing to it shows that this user may subscribe. No room has this name. */
const TRIAL_CHANNEL = "*trial";
const REFUSED_LOGIN = /^(WRONGPASS|NOAUTH|NOPERM)/;

const OPTIONS = {
  protocol: 2,
  // A late message is useless, as storage has the same data: never queue a message, never send one twice.
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  maxRetriesPerRequest: 0,
  // It would restore only the channels that the old connection had, not those wanted since.
  autoResubscribe: false,
  retryStrategy: (attempt: number): number => Math.min(50 * attempt, MAX_RETRY_DELAY_MS),
  connectTimeout: SILENCE_MS,
  socketTimeout: SILENCE_MS,
  disconnectTimeout: 200,
  // Publishing works while Redis loads its data, and needs no permission for INFO.
  enableReadyCheck: false,
  disableClientInfo: true,
  maintNotifications: "disabled",
} satisfies RedisOptions;

function ignore(): void {}

class RedisFanout implements Fanout {
  /** Resolves when the first attempt to connect is over, with its error if it failed. */
  readonly attempted: Promise<unknown>;

  readonly #prefix: string;
  readonly #outage: Outage;
  readonly #publisher: Redis;
  /** A connection that subscribes can do nothing else. */
  readonly #subscriber: Redis;
  /** By the channel's name in Redis. */
  readonly #listeners = new Map<string, Set<Listener>>();
  readonly #timer: ReturnType<typeof setInterval>;
  readonly #attempt = Promise.withResolvers<unknown>();
  #isSubscribed = false;
  #closing: Promise<void> | undefined;

  constructor(url: string, siteId: string, log: Log) {
    this.attempted = this.#attempt.promise;
    this.#prefix = `meshloom:${siteId}:`;
    this.#outage = new Outage("redis", log);
    this.#publisher = new Redis(url, OPTIONS).on("ready", () => this.#noteConnected());
    this.#subscriber = new Redis(url, OPTIONS)
      .on("ready", () => void this.#subscribeAll())
      .on("close", () => this.#isSubscribed = false)
      .on("messageBuffer", (channel: Buffer, { buffer, byteOffset, length }: Buffer) => {
        const message = new Uint8Array(buffer, byteOffset, length);
        for (const listener of this.#listeners.get(channel.toString()) ?? []) listener(message);
      });
    const clients = [this.#publisher, this.#subscriber];
    for (const client of clients) {
      client.on("error", (error) => this.#noteLost(error));
      client.on("close", () => this.#noteLost("the connection was closed"));
    }
    // Only a connection that owes an answer can be seen to hang.
    this.#timer = setInterval(() => {
      for (const client of clients) if (client.status === "ready") client.ping().catch(ignore);
    }, PING_MS);
  }

  get connected(): boolean {
    return this.#isSubscribed && this.#publisher.status === "ready" && !this.#closing;
  }

  publish(channel: string, { buffer, byteOffset, length }: Uint8Array): void {
    const publisher = this.#publisher;
    if (this.#closing || publisher.status !== "ready") return;
    if (publisher.stream.writableLength > MAX_WAITING_BYTES) return;
    publisher.publish(this.#prefix + channel, Buffer.from(buffer, byteOffset, length)).catch(ignore);
  }

  async subscribe(channel: string, listener: Listener): Promise<() => void> {
    const name = this.#prefix + channel;
    const listeners = this.#listeners.getOrInsertComputed(name, () => new Set());
    // A wrapper, so that one function can listen twice.
    const entry: Listener = (message) => listener(message);
    listeners.add(entry);
    // If this fails, the connection is being made again, and will subscribe to everything.
    await this.#subscriber.subscribe(name).catch(ignore);
    return () => {
      if (!listeners.delete(entry) || listeners.size > 0) return;
      this.#listeners.delete(name);
      this.#subscriber.unsubscribe(name).catch(ignore);
    };
  }

  close(): Promise<void> {
    return this.#closing ??= this.#close();
  }

  async #close(): Promise<void> {
    clearInterval(this.#timer);
    // Disconnecting sends what is written first, such as the departures of this server's peers.
    const ended = [this.#publisher, this.#subscriber].map((client) =>
      new Promise((resolve) => client.once("end", resolve).disconnect())
    );
    await finishesWithin(PING_MS, Promise.all(ended));
  }

  async #subscribeAll(): Promise<void> {
    const names = [this.#prefix + TRIAL_CHANNEL, ...this.#listeners.keys()];
    try {
      await Promise.all(names.map((name) => this.#subscriber.subscribe(name)));
      this.#isSubscribed = true;
      this.#noteConnected();
    } catch (error) {
      this.#noteLost(error);
      // Redis refused, and the connection stays open. Dropping it brings another attempt.
      const { stream, status } = this.#subscriber;
      if (status === "ready") setTimeout(() => stream.destroy(), MAX_RETRY_DELAY_MS);
    }
  }

  #noteConnected(): void {
    if (!this.connected) return;
    this.#outage.end();
    this.#attempt.resolve(undefined);
  }

  #noteLost(error: unknown): void {
    if (!this.#closing) this.#outage.begin(error);
    this.#attempt.resolve(error);
  }
}

/**
 * Connects to Redis. A Redis that is away is no reason not to serve, so this rejects only for one that refuses the
 * user. Channels are named after `siteId`, since Redis shares them between all its databases.
 */
export async function openRedis(url: string, siteId: string, log: Log): Promise<Fanout> {
  const fanout = new RedisFanout(url, siteId, log);
  const reason = reasonOf(await fanout.attempted);
  if (!REFUSED_LOGIN.test(reason)) return fanout;
  await fanout.close();
  throw new Error(`Cannot use Redis at ${endpointOf(url)}: ${reason.replace(/\.$/, "")}. Check --redis.`);
}
