/**
 * Decides which waiting job gets a worker next. It is round-robin, with one worker kept for short work:
 *
 * 1. A job belongs to two parties, its room and its caller. Starting it sends both to the back of the line.
 * 2. The job whose parties are furthest ahead goes first. So nine requests by one caller, or for one room, take one
 *    turn in each round, like anyone else's one.
 * 3. A running job cannot be interrupted. So the last free worker is not given to a job that rebuilds a past state,
 *    nor to a reader who has another worker.
 */
import { RequestError } from "../http/request_error.ts";

const MAX_JOBS = 1000;
/** One caller cannot take all places in the queue. */
const MAX_JOBS_PER_CALLER = 250;

export interface Job {
  room: unknown;
  /** Absent for the server's own work. */
  caller: string | undefined;
  /** It answers a request that changes nothing. */
  isRead: boolean;
  /** It builds a mesh that is thrown away afterwards. */
  isRebuild: boolean;
}

interface Party {
  /** When it was last served. */
  turn: number;
  jobs: number;
  running: number;
}

export class Scheduler<J extends Job> {
  readonly #workers: number;
  readonly #parties = new Map<unknown, Party>();
  /** In order of arrival. */
  readonly #waiting = new Map<J, Party[]>();
  #running = 0;
  #turn = 0;

  constructor(workers: number) {
    this.#workers = workers;
  }

  /** Queues a job, or throws if too many wait. */
  add(job: J): void {
    const ofCaller = this.#parties.get(callerKey(job))?.jobs ?? 0;
    if (this.#waiting.size + this.#running >= MAX_JOBS || ofCaller >= MAX_JOBS_PER_CALLER) {
      throw new RequestError("busy", "Too many requests wait for a worker. Try again soon.");
    }
    const parties = keysOf(job).map((key) => {
      // A newcomer goes ahead of those served last, but behind all who have waited longer.
      const party = this.#parties.get(key) ?? { turn: this.#turn - 0.5, jobs: 0, running: 0 };
      this.#parties.set(key, party);
      party.jobs++;
      return party;
    });
    this.#waiting.set(job, parties);
  }

  /** Takes the job that runs next among those that `canStart`, if a worker is free for it. */
  next(canStart: (job: J) => boolean): J | undefined {
    const free = this.#workers - this.#running;
    if (free === 0) return undefined;
    const isLastWorker = free === 1 && this.#workers > 1;
    let best: { job: J; later: number; earlier: number } | undefined;
    for (const [job, [room, caller = room]] of this.#waiting) {
      if (isLastWorker && (job.isRebuild || (job.isRead && caller.running > 0))) continue;
      const later = Math.max(room.turn, caller.turn);
      const earlier = Math.min(room.turn, caller.turn);
      if (best && (later - best.later || earlier - best.earlier) >= 0) continue;
      if (canStart(job)) best = { job, later, earlier };
    }
    if (!best) return undefined;
    this.#running++;
    this.#turn++;
    for (const party of this.#waiting.get(best.job)!) {
      party.turn = this.#turn;
      party.running++;
    }
    this.#waiting.delete(best.job);
    return best.job;
  }

  /** Call when a job that `next` gave has ended. */
  finish(job: J): void {
    this.#running--;
    for (const key of keysOf(job)) {
      const party = this.#parties.get(key)!;
      party.running--;
      if (--party.jobs === 0) this.#parties.delete(key);
    }
  }
}

/** A caller's reads and writes count apart, since without tokens everyone is one caller. */
function callerKey({ caller, isRead }: Job): string | undefined {
  return caller === undefined ? undefined : `${isRead ? "reader" : "writer"} ${caller}`;
}

function keysOf(job: Job): unknown[] {
  return job.caller === undefined ? [job.room] : [job.room, callerKey(job)];
}
