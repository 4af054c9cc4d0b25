/**
 * Runs every job that needs a mesh (import, export, HTTP edits, checkpoints) in a worker thread, so that the main
 * thread never waits for one.
 *
 * 1. Jobs on one room queue up, and run in order.
 * 2. A job prefers the worker that holds the room's mesh already. If that stays busy, it takes any free worker.
 * 3. The worker is sent the saved entries that it lacks, and replays them like any peer.
 * 4. The job runs. A worker that exceeds `jobMs` is stopped, and a new one takes its place when needed.
 *
 * Each worker keeps the meshes of the rooms that it used last.
 */
import type { Metrics } from "../process/metrics.ts";
import { RequestError } from "../http/request_error.ts";
import type { Head, Ledger } from "../rooms/ledger.ts";
import type { Settings } from "../process/settings.ts";
import type { Counts } from "../sync/shape.ts";
import { Thread } from "./thread.ts";
import { SerialQueue } from "../rooms/serial_queue.ts";
import type { MeshJobs } from "./worker.ts";

const FEED_BYTES = 4 * 1024 * 1024;
const MAX_MESHES_PER_WORKER = 16;
/** A job waits so long for the worker that has its mesh, before it has another one build it again. */
const AFFINITY_DELAY_MS = 300;
const MAX_JOBS = 1000;

/** A handle on a room's saved mesh in a worker. It is valid for one job. */
export interface WorkerMesh {
  thread: Thread<MeshJobs>;
  key: number;
  head: Head;
  /** The entries that it has been fed. */
  counts: Counts;
}

interface PoolWorker {
  thread: Thread<MeshJobs>;
  isBusy: boolean;
  /** Least recently used first. */
  ledgers: Set<Ledger>;
}

interface WaitingJob {
  /** The worker that has its mesh. Until `AFFINITY_DELAY_MS` has passed, the job takes no other. */
  preferred: PoolWorker | undefined;
  assign(worker: PoolWorker): void;
}

export class MeshPool {
  readonly #settings: Settings;
  readonly #metrics: Metrics;
  readonly #meshes = new Map<Ledger, WorkerMesh & { worker: PoolWorker }>();
  readonly #queues = new WeakMap<Ledger, SerialQueue>();
  /** Ledgers that are gone for good. A late job on one leaves no mesh behind. */
  readonly #retired = new WeakSet<Ledger>();
  #workers: PoolWorker[] = [];
  #waitingJobs: WaitingJob[] = [];
  #jobs = 0;
  #keys = 0;
  #closed: RequestError | undefined;

  constructor(settings: Settings, metrics: Metrics) {
    this.#settings = settings;
    this.#metrics = metrics;
  }

  /** Runs a job on a mesh with all that the ledger has saved. Jobs on one ledger run in order. */
  run<T>(ledger: Ledger, job: (mesh: WorkerMesh) => Promise<T>): Promise<T> {
    let queue = this.#queues.get(ledger);
    if (!queue) this.#queues.set(ledger, queue = new SerialQueue());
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
    return this.#counted(() => queue.run(() => this.#onWorker(this.#meshes.get(ledger)?.worker, work)));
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
    return this.#counted(() => this.#onWorker(undefined, work));
  }

  /** Runs a job that needs no mesh. */
  runAlone<T>(job: (thread: Thread<MeshJobs>) => Promise<T>): Promise<T> {
    return this.#counted(() => this.#onWorker(undefined, ({ thread }) => job(thread)));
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
    void this.#queues.get(ledger)?.run(() => this.forget(ledger));
  }

  /** Ends all jobs with `reason`. */
  close(reason: RequestError): void {
    this.#closed = reason;
    for (const { thread } of this.#workers) thread.stop(reason);
  }

  async #counted<T>(work: () => Promise<T>): Promise<T> {
    if (this.#jobs >= MAX_JOBS) {
      throw new RequestError("busy", "Too many requests wait for a worker. Try again soon.");
    }
    this.#jobs++;
    try {
      return await work();
    } finally {
      this.#jobs--;
    }
  }

  async #onWorker<T>(
    preferred: PoolWorker | undefined,
    work: (worker: PoolWorker) => Promise<T>,
  ): Promise<T> {
    if (this.#closed) throw this.#closed;
    const { promise, resolve } = Promise.withResolvers<PoolWorker>();
    const waitingJob: WaitingJob = { preferred, assign: resolve };
    const affinityTimer = setTimeout(() => {
      waitingJob.preferred = undefined;
      this.#dispatch();
    }, AFFINITY_DELAY_MS);
    this.#waitingJobs.push(waitingJob);
    this.#dispatch();
    const worker = await promise;
    clearTimeout(affinityTimer);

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
      this.#dispatch();
    }
  }

  #dispatch(): void {
    // Once the pool is closed, the stopped workers stay, and fail whatever still waits.
    for (const worker of this.#closed ? [] : this.#workers.filter(({ thread }) => thread.isStopped)) {
      for (const ledger of worker.ledgers) this.forget(ledger);
      this.#workers = this.#workers.filter((other) => other !== worker);
    }
    this.#waitingJobs = this.#waitingJobs.filter(({ preferred, assign }) => {
      const worker = preferred && this.#workers.includes(preferred) ? preferred : this.#freeWorker();
      if (!worker || worker.isBusy) return true;
      worker.isBusy = true;
      assign(worker);
      return false;
    });
  }

  #freeWorker(): PoolWorker | undefined {
    const free = this.#workers.find(({ isBusy }) => !isBusy);
    if (free || this.#closed || this.#workers.length >= this.#settings.workers) return free;
    const webWorker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "meshes" });
    const worker: PoolWorker = { thread: new Thread(webWorker), isBusy: false, ledgers: new Set() };
    this.#workers.push(worker);
    return worker;
  }

  async #feed(ledger: Ledger, worker: PoolWorker): Promise<WorkerMesh> {
    let mesh = this.#meshes.get(ledger);
    const isFed = mesh?.worker === worker && mesh.head === ledger.head;
    if (mesh?.worker !== worker) {
      this.forget(ledger);
      if (worker.ledgers.size >= MAX_MESHES_PER_WORKER) this.forget(worker.ledgers.values().next().value!);
      mesh = { worker, thread: worker.thread, key: this.#keys++, head: ledger.head, counts: new Map() };
      this.#meshes.set(ledger, mesh);
    }
    worker.ledgers.delete(ledger);
    worker.ledgers.add(ledger);
    for (let isDone = isFed; !isDone;) {
      const { update, isLast } = ledger.nextUpdate(mesh.counts, { maxBytes: FEED_BYTES, savedOnly: true });
      mesh.head = ledger.head;
      const seal = isLast ? mesh.head.seal : undefined;
      await worker.thread.call("feed", [mesh.key, update, seal], [update.buffer as ArrayBuffer]);
      isDone = isLast;
    }
    return mesh;
  }
}
