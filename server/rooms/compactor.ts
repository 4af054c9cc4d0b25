/** Keeps a room's served document small, by checkpoints. The ledger does the deleting when one is stored. */
import { packCounts } from "./commit.ts";
import type { Ledger } from "./ledger.ts";
import type { RoomChannel } from "../fanout/room_channel.ts";
import type { Sealer } from "./sealer.ts";
import type { Services } from "./services.ts";

const RETRY_MS = 30_000;

/** What a compactor needs of its room. */
export interface CompactedRoom {
  readonly name: string;
  readonly ledger: Ledger;
  readonly isEnded: boolean;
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

  constructor(room: CompactedRoom, sealer: Sealer, channel: RoomChannel | undefined, services: Services) {
    this.#room = room;
    this.#sealer = sealer;
    this.#channel = channel;
    this.#services = services;
  }

  /** Compacts if enough has happened since the last checkpoint; or anything has, and the room is full. */
  consider(isFull: boolean = false): void {
    const { name, ledger } = this.#room;
    const { settings, log } = this.#services;
    const edits = ledger.head.edits - (ledger.checkpoint?.edits ?? 0);
    const isDue = isFull || edits >= settings.compactEdits ||
      ledger.recentBytes >= Math.max(settings.compactBytes, ledger.checkpoint?.bytes ?? 0);
    if (!isDue || edits === 0 || this.isRunning || performance.now() < this.#notBefore) return;
    // This only spares work. Should two servers compact at once, the sealer drops the later checkpoint.
    if (this.#isStopped || this.#channel?.isCompactedElsewhere) return;
    this.isRunning = true;
    this.#channel?.shareState();
    this.#compact().catch((error) => {
      this.#notBefore = performance.now() + RETRY_MS;
      if (!this.#room.isEnded && !this.#isStopped) log("error", "compaction-failed", { room: name, error });
    }).finally(() => {
      this.isRunning = false;
      if (!this.#room.isEnded) this.consider();
      this.#channel?.shareState();
    });
  }

  /** Starts no more compactions. */
  stop(): void {
    this.#isStopped = true;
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
    const checkpoint = await meshes.run(ledger, async ({ thread, key, head, counts }) => ({
      mark: { seal: head.seal, counts: packCounts(counts) },
      parts: await thread.call("checkpoint", [key]),
    }));
    await this.#sealer.send({ checkpoint: { ...checkpoint, follows } });
    if (ledger.checkpoint?.seal === checkpoint.mark.seal) {
      log("info", "compacted", { room: name, seal: checkpoint.mark.seal, bytes: ledger.bytes });
    }
  }
}
