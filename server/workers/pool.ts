/**
 * Runs every job that needs a mesh (import, export, HTTP edits, checkpoints) in a worker thread, so that the main
 * thread never waits for one.
 *
 * 1. The `Scheduler` gives rooms and callers turns. Jobs on one room's mesh run one at a time.
 * 2. A job prefers the worker that holds the room's mesh already. If that stays busy, it takes any free worker.
 * 3. The worker is sent the saved entries that it lacks, and replays them like any peer.
 * 4. The job runs. A worker that exceeds `jobMs` is stopped, and a new one takes its place when needed.
 *
 * Each worker keeps the meshes of the rooms that it used last.
 */
import { AsyncLocalStorage } from "node:async_hooks";
import type { Metrics } from "../process/metrics.ts";
import { RequestError } from "../http/request_error.ts";
import type { Head, Ledger } from "../rooms/ledger.ts";
import type { Settings } from "../process/settings.ts";
import type { Counts } from "../sync/shape.ts";
import { Thread } from "./thread.ts";
import { type Job, Scheduler } from "./scheduler.ts";
import type { MeshJobs } from "./worker.ts";

const FEED_BYTES = 4 * 1024 * 1024;
const MAX_MESHES_PER_WORKER = 16;
/** A job waits so long for the worker that has its mesh, before it has another one build it again. */
const AFFINITY_DELAY_MS = 300;

/** A handle on a room's saved mesh in a worker. It is valid for one job. */
export interface WorkerMesh {
  thread: Thread<MeshJobs>;
  key: number;
  head: Head;
  /** How many entries of each writer its state covers. */
  readonly counts: Counts;
}

export type MeshHandle = Pick<WorkerMesh, "thread" | "key">;

interface PoolWorker {
  thread: Thread<MeshJobs>;
  isBusy: boolean;
  /** Least recently used first. */
  ledgers: Set<Ledger>;
}

/** Whom a job is for. */
export interface Requester {
  /** The id of the caller's token. */
  caller: string;
  /** The room that the request names, if it names one. */
  room: string | undefined;
  isRead: boolean;
}

interface HeldMesh extends WorkerMesh {
  worker: PoolWorker;
  /** The entries that it has been fed. */
  cursor: Counts;
}

interface WaitingJob extends Job {
  /** The ledger whose mesh it uses, unless it has one of its own or none. */
  ledger: Ledger | undefined;
  /** Runs while it waits for the busy worker that has its mesh. */
  affinityTimer?: ReturnType<typeof setTimeout>;
  takesAnyWorker?: boolean;
  assign(worker: PoolWorker): void;
}

export class MeshPool {
  readonly #settings: Settings;
  readonly #metrics: Metrics;
  readonly #meshes = new Map<Ledger, HeldMesh>();
  readonly #scheduler: Scheduler<WaitingJob>;
  readonly #requester = new AsyncLocalStorage<Requester | undefined>();
  /** The ledgers that a job is running on. */
  readonly #inUse = new Set<Ledger>();
  /** Ledgers that are gone for good. A late job on one leaves no mesh behind. */
  readonly #retired = new WeakSet<Ledger>();
  #workers: PoolWorker[] = [];
  #keys = 0;
  #closed: RequestError | undefined;

  constructor(settings: Settings, metrics: Metrics) {
    this.#settings = settings;
    this.#metrics = metrics;
    this.#scheduler = new Scheduler(settings.workers);
  }

  /** Counts every job that `work` starts, however indirectly, as this requester's, or as the server's own. */
  onBehalfOf<T>(requester: Requester | undefined, work: () => T): T {
    return this.#requester.run(requester, work);
  }

  /** Runs a job on a mesh with all that the ledger has saved. */
  run<T>(ledger: Ledger, job: (mesh: WorkerMesh) => Promise<T>): Promise<T> {
    const work = async (worker: PoolWorker): Promise<T> => {
      try {
        return await job(await this.#feed(ledger, worker));
      } catch (error) {
        if (!(error instanceof RequestError)) this.forget(ledger);
        throw error;
      } finally {
        if (this.#retired.has(ledger)) this.forget(ledger);
      }
    };
    return this.#onWorker({ ledger }, work);
  }

  /** Runs a job on a mesh of a ledger that is loaded for it alone. */
  runOnce<T>(load: () => Promise<Ledger>, job: (mesh: WorkerMesh) => Promise<T>): Promise<T> {
    const work = async (worker: PoolWorker): Promise<T> => {
      const ledger = await load();
      try {
        return await job(await this.#feed(ledger, worker));
      } finally {
        this.forget(ledger);
      }
    };
    return this.#onWorker({ isRebuild: true }, work);
  }

  /** Runs a job on what the author of an edit saw, rebuilt from a history that is read for it alone. */
  runAsSeenBy<T>(
    edit: string,
    read: () => Promise<Uint8Array>,
    job: (mesh: MeshHandle) => Promise<T>,
  ): Promise<T> {
    return this.runAlone(async (thread) => {
      const key = this.#keys++;
      await thread.call("rebuild", [key, edit, await read()]);
      try {
        return await job({ thread, key });
      } finally {
        thread.call("drop", [key]).catch(() => {/* Its worker has stopped, which drops it too. */});
      }
    });
  }

  /** Runs a job that needs no mesh. */
  runAlone<T>(job: (thread: Thread<MeshJobs>) => Promise<T>): Promise<T> {
    return this.#onWorker({ isRebuild: this.#requester.getStore()?.isRead }, ({ thread }) => job(thread));
  }

  /** Drops the ledger's mesh. The next job builds another. */
  forget(ledger: Ledger): void {
    const mesh = this.#meshes.get(ledger);
    if (!mesh) return;
    this.#meshes.delete(ledger);
    mesh.worker.ledgers.delete(ledger);
    mesh.thread.call("drop", [mesh.key]).catch(
      () => {/* Its worker has stopped, which drops it too. */},
    );
  }

  /** Drops the ledger's mesh for good, once the jobs on it are done. */
  retire(ledger: Ledger): void {
    this.#retired.add(ledger);
    if (!this.#inUse.has(ledger)) this.forget(ledger);
  }

  /** Ends all jobs with `reason`. */
  close(reason: RequestError): void {
    this.#closed = reason;
    for (const { thread } of this.#workers) thread.stop(reason);
  }

  async #onWorker<T>(
    { ledger, isRebuild = false }: { ledger?: Ledger; isRebuild?: boolean },
    work: (worker: PoolWorker) => Promise<T>,
  ): Promise<T> {
    if (this.#closed) throw this.#closed;
    const { promise, resolve: assign } = Promise.withResolvers<PoolWorker>();
    const { caller, room, isRead = false } = this.#requester.getStore() ?? {};
    // A room's past states take their turns apart from its present one, which its editors are waiting for.
    const job: WaitingJob = { ledger, room: ledger ?? room, caller, isRead, isRebuild, assign };
    this.#scheduler.add(job);
    this.#dispatch();
    const worker = await promise;
    clearTimeout(job.affinityTimer);

    const { jobMs } = this.#settings;
    const overrun = (): void =>
      worker.thread.stop(
        new RequestError("too-large", `The work took longer than the limit of ${jobMs} ms.`),
      );
    const deadline = setTimeout(overrun, jobMs);
    const observe = this.#metrics.jobSeconds.startTimer();
    try {
      return await work(worker);
    } finally {
      observe();
      clearTimeout(deadline);
      worker.isBusy = false;
      if (ledger) this.#inUse.delete(ledger);
      this.#scheduler.finish(job);
      this.#dispatch();
    }
  }

  #dispatch(): void {
    // Once the pool is closed, the stopped workers stay, and fail whatever still waits.
    for (const worker of this.#closed ? [] : this.#workers.filter(({ thread }) => thread.isStopped)) {
      for (const ledger of worker.ledgers) this.forget(ledger);
      this.#workers = this.#workers.filter((other) => other !== worker);
    }
    for (let job; (job = this.#scheduler.next((waiting) => this.#canStart(waiting)));) {
      const holder = job.ledger && this.#meshes.get(job.ledger)?.worker;
      const worker = holder && !holder.isBusy ? holder : this.#freeWorker();
      worker.isBusy = true;
      if (job.ledger) this.#inUse.add(job.ledger);
      job.assign(worker);
    }
  }

  #canStart(job: WaitingJob): boolean {
    if (!job.ledger) return true;
    if (this.#inUse.has(job.ledger)) return false;
    if (job.takesAnyWorker || !this.#meshes.get(job.ledger)?.worker.isBusy) return true;
    job.affinityTimer ??= setTimeout(() => {
      job.takesAnyWorker = true;
      this.#dispatch();
    }, AFFINITY_DELAY_MS);
    return false;
  }

  /** The free worker with the fewest meshes, so that a long job keeps the fewest rooms from theirs. */
  #freeWorker(): PoolWorker {
    const [free] = this.#workers.filter(({ isBusy }) => !isBusy)
      .sort((left, right) => left.ledgers.size - right.ledgers.size);
    if (free) return free;
    const webWorker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "meshes" });
    const worker: PoolWorker = { thread: new Thread(webWorker), isBusy: false, ledgers: new Set() };
    if (this.#closed) worker.thread.stop(this.#closed);
    this.#workers.push(worker);
    return worker;
  }

  async #feed(ledger: Ledger, worker: PoolWorker): Promise<WorkerMesh> {
    let mesh = this.#meshes.get(ledger);
    const isFed = mesh?.worker === worker && mesh.head === ledger.head;
    if (mesh?.worker !== worker) {
      this.forget(ledger);
      if (worker.ledgers.size >= MAX_MESHES_PER_WORKER) this.forget(worker.ledgers.values().next().value!);
      mesh = {
        worker,
        thread: worker.thread,
        key: this.#keys++,
        head: ledger.head,
        cursor: new Map(),
        get counts(): Counts {
          return ledger.withCompactedWriters(this.cursor);
        },
      };
      this.#meshes.set(ledger, mesh);
    }
    worker.ledgers.delete(ledger);
    worker.ledgers.add(ledger);
    for (let isDone = isFed; !isDone;) {
      const { update, isLast } = ledger.nextUpdate(mesh.cursor, { maxBytes: FEED_BYTES, savedOnly: true });
      mesh.head = ledger.head;
      const seal = isLast ? mesh.head.seal : undefined;
      await worker.thread.call("feed", [mesh.key, update, seal], [update.buffer as ArrayBuffer]);
      isDone = isLast;
    }
    return mesh;
  }
}
