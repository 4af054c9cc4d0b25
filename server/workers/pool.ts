/**
 * The workers that do whatever needs a mesh, so that the main thread never waits for one. A room's replica stays
 * in one worker, and is fed what was saved since its last job.
 */
import type { Metrics } from "../process/metrics.ts";
import { Refusal } from "../http/request_error.ts";
import type { Head, Ledger } from "../rooms/ledger.ts";
import type { Settings } from "../process/settings.ts";
import type { Counts } from "../sync/shape.ts";
import { Thread } from "./thread.ts";
import { Turns } from "../rooms/serial_queue.ts";
import type { MeshJobs } from "./worker.ts";

const FEED_BYTES = 4 * 1024 * 1024;
const REPLICAS_A_WORKER = 16;
/** A job waits so long for the worker that has its replica, before it has another one build it again. */
const LOYALTY_MS = 300;
const MOST_JOBS = 1000;

/** A ledger's saved state in a worker, for the length of one job. */
export interface Replica {
  thread: Thread<MeshJobs>;
  key: number;
  head: Head;
  /** The entries that it has been fed. */
  counts: Counts;
}

interface Desk {
  thread: Thread<MeshJobs>;
  isBusy: boolean;
  /** Least recently used first. */
  ledgers: Set<Ledger>;
}

interface Waiter {
  /** The only desk that will do, for now. */
  wants: Desk | undefined;
  seat(desk: Desk): void;
}

export class MeshPool {
  readonly #settings: Settings;
  readonly #metrics: Metrics;
  readonly #placed = new Map<Ledger, Replica & { desk: Desk }>();
  readonly #turns = new WeakMap<Ledger, Turns>();
  /** Ledgers that are gone for good. A late job on one leaves no replica behind. */
  readonly #retired = new WeakSet<Ledger>();
  #desks: Desk[] = [];
  #waiters: Waiter[] = [];
  #jobs = 0;
  #keys = 0;
  #closed: Refusal | undefined;

  constructor(settings: Settings, metrics: Metrics) {
    this.#settings = settings;
    this.#metrics = metrics;
  }

  /** Runs a job on a replica with all that the ledger has saved. Jobs on one ledger run in order. */
  run<T>(ledger: Ledger, job: (replica: Replica) => Promise<T>): Promise<T> {
    let turns = this.#turns.get(ledger);
    if (!turns) this.#turns.set(ledger, turns = new Turns());
    const work = async (desk: Desk): Promise<T> => {
      try {
        return await job(await this.#feed(ledger, desk));
      } catch (error) {
        if (!(error instanceof Refusal)) this.forget(ledger);
        throw error;
      } finally {
        if (this.#retired.has(ledger)) this.forget(ledger);
      }
    };
    return this.#counted(() => turns.take(() => this.#atDesk(this.#placed.get(ledger)?.desk, work)));
  }

  /** Runs a job on a replica of a ledger that is loaded for it alone. */
  runOnce<T>(load: () => Promise<Ledger>, job: (replica: Replica) => Promise<T>): Promise<T> {
    const work = async (desk: Desk): Promise<T> => {
      const ledger = await load();
      try {
        return await job(await this.#feed(ledger, desk));
      } finally {
        this.forget(ledger);
      }
    };
    return this.#counted(() => this.#atDesk(undefined, work));
  }

  /** Runs a job that needs no replica. */
  runAlone<T>(job: (thread: Thread<MeshJobs>) => Promise<T>): Promise<T> {
    return this.#counted(() => this.#atDesk(undefined, ({ thread }) => job(thread)));
  }

  /** Drops the ledger's replica. The next job builds another. */
  forget(ledger: Ledger): void {
    const replica = this.#placed.get(ledger);
    if (!replica) return;
    this.#placed.delete(ledger);
    replica.desk.ledgers.delete(ledger);
    replica.thread.call("drop", [replica.key]).catch(
      () => {/* Its worker has stopped, which drops it too. */},
    );
  }

  /** Drops the ledger's replica for good, once the jobs on it are done. */
  retire(ledger: Ledger): void {
    this.#retired.add(ledger);
    void this.#turns.get(ledger)?.take(() => this.forget(ledger));
  }

  /** Ends all jobs with `reason`. */
  close(reason: Refusal): void {
    this.#closed = reason;
    for (const { thread } of this.#desks) thread.stop(reason);
  }

  async #counted<T>(work: () => Promise<T>): Promise<T> {
    if (this.#jobs >= MOST_JOBS) {
      throw new Refusal("busy", "Too many requests wait for a worker. Try again soon.");
    }
    this.#jobs++;
    try {
      return await work();
    } finally {
      this.#jobs--;
    }
  }

  async #atDesk<T>(wants: Desk | undefined, work: (desk: Desk) => Promise<T>): Promise<T> {
    if (this.#closed) throw this.#closed;
    const { promise, resolve } = Promise.withResolvers<Desk>();
    const waiter: Waiter = { wants, seat: resolve };
    const impatience = setTimeout(() => {
      waiter.wants = undefined;
      this.#dispatch();
    }, LOYALTY_MS);
    this.#waiters.push(waiter);
    this.#dispatch();
    const desk = await promise;
    clearTimeout(impatience);

    const { jobMs } = this.#settings;
    const overrun = (): void =>
      desk.thread.stop(new Refusal("too-large", `The work took longer than the limit of ${jobMs} ms.`));
    const deadline = setTimeout(overrun, jobMs);
    const observe = this.#metrics.jobSeconds.startTimer();
    try {
      return await work(desk);
    } finally {
      observe();
      clearTimeout(deadline);
      desk.isBusy = false;
      this.#dispatch();
    }
  }

  #dispatch(): void {
    // Once the pool is closed, the stopped desks stay, and fail whatever still waits.
    for (const desk of this.#closed ? [] : this.#desks.filter(({ thread }) => thread.isStopped)) {
      for (const ledger of desk.ledgers) this.forget(ledger);
      this.#desks = this.#desks.filter((other) => other !== desk);
    }
    this.#waiters = this.#waiters.filter(({ wants, seat }) => {
      const desk = wants && this.#desks.includes(wants) ? wants : this.#freeDesk();
      if (!desk || desk.isBusy) return true;
      desk.isBusy = true;
      seat(desk);
      return false;
    });
  }

  #freeDesk(): Desk | undefined {
    const free = this.#desks.find(({ isBusy }) => !isBusy);
    if (free || this.#closed || this.#desks.length >= this.#settings.workers) return free;
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "meshes" });
    const desk: Desk = { thread: new Thread(worker), isBusy: false, ledgers: new Set() };
    this.#desks.push(desk);
    return desk;
  }

  async #feed(ledger: Ledger, desk: Desk): Promise<Replica> {
    let replica = this.#placed.get(ledger);
    const isFed = replica?.desk === desk && replica.head === ledger.head;
    if (replica?.desk !== desk) {
      this.forget(ledger);
      if (desk.ledgers.size >= REPLICAS_A_WORKER) this.forget(desk.ledgers.values().next().value!);
      replica = { desk, thread: desk.thread, key: this.#keys++, head: ledger.head, counts: new Map() };
      this.#placed.set(ledger, replica);
    }
    desk.ledgers.delete(ledger);
    desk.ledgers.add(ledger);
    for (let isDone = isFed; !isDone;) {
      const { update, isLast } = ledger.nextUpdate(replica.counts, { maxBytes: FEED_BYTES, savedOnly: true });
      replica.head = ledger.head;
      const seal = isLast ? replica.head.seal : undefined;
      await desk.thread.call("feed", [replica.key, update, seal], [update.buffer as ArrayBuffer]);
      isDone = isLast;
    }
    return replica;
  }
}
