/**
 * Decides when a room gets a checkpoint, and has it made. The ledger does the deleting when one is stored. A checkpoint
 * keeps the served document small, and it verifies every peer's mesh, so there are three reasons for one:
 *
 * 1. The log has grown enough since the last.
 * 2. An edit makes replay throw, here as on the peers, which are read-only until a checkpoint covers it. To find out,
 *    a worker replays what is new every few seconds: the audit.
 * 3. The room has been quiet for minutes with peers in it. An edit may have thrown in their engine and not in ours.
 */
import { setTimeout as delay } from "node:timers/promises";
import { isSealer } from "../sync/shape.ts";
import type { Incidents } from "../workers/worker.ts";
import { packCounts, unpackCounts } from "./commit.ts";
import type { Ledger } from "./ledger.ts";
import type { RoomChannel } from "../fanout/room_channel.ts";
import type { Sealer } from "./sealer.ts";
import type { Services } from "./services.ts";

const RETRY_MS = 30_000;
const BUSY_POLL_MS = 50;
/** How often a room with edits that no checkpoint covers is looked at. */
const WATCH_INTERVAL_MS = 1000;
/** The pause after an audit is this many times as long as the audit took, waiting for a worker included. */
const AUDIT_PAUSE_FACTOR = 20;
/** A quiet room gets a checkpoint after this long, and later the larger it is, since storage keeps every checkpoint. */
const QUIET_DELAY_MS = 5 * 60_000;
const QUIET_DELAY_MS_PER_BYTE = 60_000 / 2 ** 20;

/** What a compactor needs of its room. */
export interface CompactedRoom {
  readonly name: string;
  readonly ledger: Ledger;
  readonly isEnded: boolean;
  readonly sockets: ReadonlySet<unknown>;
  /** Re-anchors the pins, so that none depends on lineage that is about to go, and waits until that is saved. */
  refreshPins(): Promise<void>;
}

export class Compactor {
  isRunning = false;

  readonly #room: CompactedRoom;
  readonly #sealer: Sealer;
  readonly #channel: RoomChannel | undefined;
  readonly #services: Services;
  #isStopped = false;
  #notBefore = 0;
  #watchTimer: ReturnType<typeof setTimeout> | undefined;
  /** The last seal when the room was last looked at, and since when it has been that. */
  #quiet = { seal: -1, since: 0 };
  #hasCommitted = false;
  /** How many sealed edits the last audit covered. */
  #auditedEdits = 0;
  #noAuditBefore = 0;
  /** A checkpoint is due until one covers this many sealed edits. */
  #editsToCover = 0;
  /** Caches how many edits the checkpoint at a seal covers. */
  #coverage = { seal: 0, edits: 0 };

  constructor(room: CompactedRoom, sealer: Sealer, channel: RoomChannel | undefined, services: Services) {
    this.#room = room;
    this.#sealer = sealer;
    this.#channel = channel;
    this.#services = services;
    this.#watch();
  }

  /** Compacts if enough has happened since the last checkpoint; or anything has, and the room is full. */
  consider(isFull: boolean = false): void {
    this.#hasCommitted = true;
    this.#compactIfDue(isFull);
  }

  #compactIfDue(isFull: boolean = false): void {
    const { name, ledger } = this.#room;
    const { settings, log } = this.#services;
    const edits = ledger.head.edits - (ledger.checkpoint?.edits ?? 0);
    const hasGrown = isFull || edits >= settings.compactEdits ||
      ledger.recentBytes >= Math.max(settings.compactBytes, ledger.checkpoint?.bytes ?? 0);
    const isDue = (hasGrown && edits > 0) || this.#coveredEdits() < this.#editsToCover;
    if (!isDue || this.isRunning || performance.now() < this.#notBefore) return;
    // This only spares work. Should two servers compact at once, the sealer drops the later checkpoint.
    if (this.#isStopped || this.#channel?.isCompactedElsewhere) return;
    this.isRunning = true;
    this.#channel?.shareState();
    this.#compact().catch((error) => {
      this.#notBefore = performance.now() + RETRY_MS;
      if (!this.#room.isEnded && !this.#isStopped) log("error", "compaction-failed", { room: name, error });
    }).finally(() => {
      this.isRunning = false;
      if (!this.#room.isEnded) this.#compactIfDue();
      this.#channel?.shareState();
    });
  }

  /** Stores a checkpoint of all that is sealed, due or not, unless another server stores one first. */
  async compactNow(): Promise<void> {
    while (this.isRunning) await delay(BUSY_POLL_MS);
    this.isRunning = true;
    await this.#compact().finally(() => this.isRunning = false);
  }

  /** Starts no more compactions. */
  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#watchTimer);
  }

  /** This can be fewer than `ledger.checkpoint.edits`, which counts those sealed while the checkpoint was being made. */
  #coveredEdits(): number {
    const { checkpoint } = this.#room.ledger;
    if (checkpoint && checkpoint.seal !== this.#coverage.seal) {
      let edits = 0;
      for (const [writer, count] of unpackCounts(checkpoint.counts)) if (!isSealer(writer)) edits += count;
      this.#coverage = { seal: checkpoint.seal, edits };
    }
    return this.#coverage.edits;
  }

  /** Looks for the second and third reasons, until the room ends. */
  #watch(): void {
    this.#watchTimer = setTimeout(async () => {
      const { ledger, sockets } = this.#room;
      if (this.#room.isEnded) return;
      const { edits, seal } = ledger.head;
      if (seal !== this.#quiet.seal) this.#quiet = { seal, since: performance.now() };
      // A room that was loaded only to be read over HTTP has nobody who could be waiting.
      if (edits > this.#coveredEdits() && (sockets.size > 0 || this.#hasCommitted)) {
        if (edits > this.#auditedEdits && performance.now() >= this.#noAuditBefore) await this.#audit();
        const quietMs = performance.now() - this.#quiet.since;
        if (sockets.size > 0 && quietMs >= QUIET_DELAY_MS + ledger.bytes * QUIET_DELAY_MS_PER_BYTE) {
          this.#editsToCover = Math.max(this.#editsToCover, edits);
        }
        if (!this.#room.isEnded) this.#compactIfDue();
      }
      if (!this.#isStopped) this.#watch();
    }, WATCH_INTERVAL_MS);
    Deno.unrefTimer(this.#watchTimer);
  }

  async #audit(): Promise<void> {
    const { name, ledger } = this.#room;
    const { meshes, log } = this.#services;
    const started = performance.now();
    let leastPauseMs = 0;
    try {
      await meshes.run(ledger, async ({ thread, key, head }) => {
        this.#noteIncidents(await thread.call("takeIncidents", [key]), head.edits);
      });
    } catch (error) {
      leastPauseMs = RETRY_MS;
      if (!this.#room.isEnded && !this.#isStopped) log("warn", "audit-failed", { room: name, error });
    }
    const now = performance.now();
    this.#noAuditBefore = now + Math.max(leastPauseMs, (now - started) * AUDIT_PAUSE_FACTOR);
  }

  /** Logs what a worker met in replaying the first `edits` sealed edits, and makes a checkpoint due if one failed. */
  #noteIncidents({ failedEdits, retries, divergences }: Incidents, edits: number): void {
    this.#auditedEdits = edits;
    if (failedEdits.length > 0) this.#editsToCover = edits;
    const room = this.#room.name;
    const { log } = this.#services;
    for (const error of retries) log("warn", "replay-retried", { room, error });
    for (const failed of failedEdits) log("error", "edit-failed", { room, ...failed });
    for (const divergence of divergences) log("error", "replica-diverged", { room, ...divergence });
  }

  async #compact(): Promise<void> {
    const { name, ledger } = this.#room;
    const { settings, meshes, log } = this.#services;
    const follows = ledger.checkpoint?.seal;
    const horizon = ledger.head.edits - settings.lineageEdits;
    if (horizon > ledger.horizon) {
      await this.#room.refreshPins();
      await this.#sealer.send({ horizon });
    }
    if (this.#room.isEnded || ledger.checkpoint?.seal !== follows) return;
    const checkpoint = await meshes.run(ledger, async ({ thread, key, head, counts }) => {
      this.#noteIncidents(await thread.call("takeIncidents", [key]), head.edits);
      return {
        mark: { seal: head.seal, counts: packCounts(counts) },
        parts: await thread.call("checkpoint", [key]),
      };
    });
    await this.#sealer.send({ checkpoint: { ...checkpoint, follows } });
    if (ledger.checkpoint?.seal === checkpoint.mark.seal) {
      log("info", "compacted", { room: name, seal: checkpoint.mark.seal, bytes: ledger.bytes });
    }
  }
}
