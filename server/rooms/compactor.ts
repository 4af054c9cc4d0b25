/**
 * Decides when a room gets a checkpoint, and has it made. The ledger does the deleting when one is stored. A checkpoint
 * keeps the served document small, and it verifies every peer's mesh, so there are five reasons for one:
 *
 * 1. The log has grown enough since the last.
 * 2. An edit makes replay throw, here as on the peers, which are read-only until a checkpoint covers it. To find out,
 *    a worker replays what is new every few seconds: the audit.
 * 3. The room has been quiet for minutes with peers in it. An edit may have thrown in their engine and not in ours.
 * 4. Replaying the log has become more work than loading a checkpoint. The audit counts that too.
 * 5. The log holds many Yjs client ids, each of which slows every peer's edits until its entries are deleted.
 */
import { setTimeout as delay } from "node:timers/promises";
import type { Incidents } from "../workers/worker.ts";
import { packCounts } from "./commit.ts";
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
/** A peer then holds about twice as many ids, which makes an edit at most half as dear again as in a fresh room. */
const MAX_NEW_WRITERS = 24;
/** In the kernel's units of work, which are about one for each corner that is changed or read. */
const MIN_WORK = 500_000;
const WORK_PER_ELEMENT = 4;
/** Small edits are counted by their number, so this much of each one's work is left out. */
const FREE_WORK_PER_EDIT = 100;
/** A room that is fuller than this after compaction gives up its lineage. */
const NEARLY_FULL = 0.9;

/** What a compactor needs of its room. */
export interface CompactedRoom {
  readonly name: string;
  readonly ledger: Ledger;
  readonly isEnded: boolean;
  readonly blobBytes: number;
  readonly sockets: ReadonlySet<unknown>;
  /** Re-anchors the pins, so that none depends on lineage that is about to go, and waits until that is saved. */
  refreshPins(): Promise<void>;
  catchUp(): Promise<void>;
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
  #noRetryBefore = 0;
  /** A checkpoint is due until one covers this many sealed edits. */
  #editsToCover = 0;
  #isAuditing = false;
  /** An edit has not fitted under the room's limit, and compaction has yet to do all that it can about that. */
  #needsSpace = false;

  constructor(room: CompactedRoom, sealer: Sealer, channel: RoomChannel | undefined, services: Services) {
    this.#room = room;
    this.#sealer = sealer;
    this.#channel = channel;
    this.#services = services;
    this.#watch();
  }

  /** The room must stay in memory for it. */
  get isBusy(): boolean {
    return this.isRunning || this.#isAuditing;
  }

  /** Compacts if enough has happened since the last checkpoint; or anything has, and the room is full. */
  consider(isFull: boolean = false): void {
    this.#hasCommitted = true;
    this.#needsSpace ||= isFull;
    this.#compactIfDue();
  }

  /** A deleted face leaves as many bytes of lineage as it had, so a full room makes no space while it keeps that. */
  #mustDropLineage(): boolean {
    const { ledger, blobBytes } = this.#room;
    return this.#needsSpace && this.#coveredEdits() === ledger.head.edits &&
      ledger.horizon < ledger.head.edits &&
      (ledger.checkpoint?.bytes ?? 0) + blobBytes > NEARLY_FULL * this.#services.settings.roomBytes;
  }

  #compactIfDue(): void {
    const { name, ledger } = this.#room;
    const { settings, log } = this.#services;
    const edits = ledger.head.edits - (ledger.checkpoint?.edits ?? 0);
    const hasGrown = edits >= settings.compactEdits ||
      ledger.recentBytes >= Math.max(settings.compactBytes, ledger.checkpoint?.bytes ?? 0);
    // An id goes with the second checkpoint that covers it, so a crowd that came at once needs two.
    const { sinceNewest, sincePrevious } = ledger.newWriters;
    const hasManyWriters = (sinceNewest >= MAX_NEW_WRITERS && this.#coveredEdits() < ledger.head.edits) ||
      (sincePrevious >= 3 * MAX_NEW_WRITERS && ledger.head.edits > 0);
    const canMakeSpace = this.#coveredEdits() < ledger.head.edits || this.#mustDropLineage();
    if (!canMakeSpace && ledger.unsealed.length === 0) this.#needsSpace = false;
    const isDue = (hasGrown && edits > 0) || hasManyWriters || (this.#needsSpace && canMakeSpace) ||
      this.#coveredEdits() < this.#editsToCover;
    if (!isDue || this.isRunning || performance.now() < this.#notBefore) return;
    // This only spares work. Should two servers compact at once, the sealer drops the later checkpoint.
    if (this.#isStopped || this.#channel?.isCompactedElsewhere) return;
    this.isRunning = true;
    this.#channel?.shareState();
    this.#services.meshes.onBehalfOf(undefined, () => this.#compactUnlessOutrun()).catch((error) => {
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

  #coveredEdits(): number {
    return this.#room.ledger.checkpoint?.coveredEdits ?? 0;
  }

  /** Looks for the second, third and fourth reasons, until the room ends. */
  #watch(): void {
    this.#watchTimer = setTimeout(async () => {
      const { ledger, sockets } = this.#room;
      if (this.#room.isEnded) return;
      const { edits, seal } = ledger.head;
      if (seal !== this.#quiet.seal) this.#quiet = { seal, since: performance.now() };
      // A room that was loaded only to be read over HTTP has nobody who could be waiting.
      if (edits > this.#coveredEdits() && (sockets.size > 0 || this.#hasCommitted)) {
        // The last peer has left, and the room may be unloaded before the pause is over.
        const isRested = sockets.size === 0 || performance.now() >= this.#noAuditBefore;
        if (edits > this.#auditedEdits && isRested && performance.now() >= this.#noRetryBefore) {
          await this.#services.meshes.onBehalfOf(undefined, () => this.#audit());
        }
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
    this.#isAuditing = true;
    try {
      await meshes.run(ledger, async ({ thread, key, head }) => {
        this.#noteIncidents(await thread.call("takeIncidents", [key]), head.edits);
        const { work, elements } = await thread.call("workSinceCheckpoint", [
          key,
          ledger.checkpoint?.seal ?? 0,
        ]);
        const heavyWork = work - FREE_WORK_PER_EDIT * (head.edits - this.#coveredEdits());
        if (heavyWork >= Math.max(MIN_WORK, WORK_PER_ELEMENT * elements)) this.#editsToCover = head.edits;
      });
    } catch (error) {
      this.#noRetryBefore = performance.now() + RETRY_MS;
      if (!this.#room.isEnded && !this.#isStopped) log("warn", "audit-failed", { room: name, error });
    }
    this.#isAuditing = false;
    // The replay that leads to a checkpoint was needed anyway, and more heavy edits are likely to follow.
    const now = performance.now();
    this.#noAuditBefore = now +
      (this.#coveredEdits() < this.#editsToCover ? 0 : now - started) * AUDIT_PAUSE_FACTOR;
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

  /** Another server may have started at the same moment, or have stored a checkpoint that is not read here yet. */
  async #compactUnlessOutrun(): Promise<void> {
    if (this.#channel) {
      const { ledger } = this.#room;
      const before = ledger.checkpoint?.seal;
      await this.#room.catchUp().catch(() => {/* This only spares work. */});
      if (ledger.checkpoint?.seal !== before || this.#channel.mustYieldCompaction) return;
    }
    await this.#compact();
  }

  async #compact(): Promise<void> {
    const { name, ledger } = this.#room;
    const { settings, meshes, log, metrics } = this.#services;
    const follows = ledger.checkpoint?.seal;
    const horizon = ledger.head.edits - (this.#mustDropLineage() ? 0 : settings.lineageEdits);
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
    metrics.checkpointBuilds.inc();
    await this.#sealer.send({ checkpoint: { ...checkpoint, follows } });
    // Otherwise a busy room that was full once would be compacted without end.
    if (ledger.bytes + this.#room.blobBytes <= NEARLY_FULL * settings.roomBytes) this.#needsSpace = false;
    if (ledger.checkpoint?.seal === checkpoint.mark.seal) {
      log("info", "compacted", { room: name, seal: checkpoint.mark.seal, bytes: ledger.bytes });
    }
  }
}
