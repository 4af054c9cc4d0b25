/**
 * Each room's numbers of vertices, edges and faces. They need its mesh, so they are counted on demand and then
 * stored.
 */
import type { Summary } from "../workers/worker.ts";
import type { Head } from "../rooms/ledger.ts";
import type { RoomRecord } from "../storage/storage.ts";
import { finishesWithin } from "../rooms/serial_queue.ts";
import type { Site } from "./request.ts";
import { withState } from "./states.ts";

const RECOUNT_TIMEOUT_MS = 1000;

export function isStale({ figures, hash }: RoomRecord): boolean {
  return figures?.sealHash !== hash;
}

export class Lobby {
  readonly #site: Site;
  /** Rooms to count, one at a time, so that the lobby never takes every worker. */
  readonly #due = new Set<string>();
  #counting: Promise<void> | undefined;

  constructor(site: Site) {
    this.#site = site;
  }

  /** Counts a room as it is now. */
  async count(record: RoomRecord): Promise<{ summary: Summary; head: Head }> {
    const counted = await withState(this.#site, record, {}, async ({ thread, key, head }) => ({
      summary: await thread.call("summary", [key]),
      head,
    }));
    const { summary: { vertices, edges, faces }, head } = counted;
    if (record.figures?.sealHash !== head.hash) {
      await this.#site.storage.saveFigures(record.name, { sealHash: head.hash, vertices, edges, faces })
        .catch((error) => this.#site.log("warn", "figures-unsaved", { room: record.name, error }));
    }
    return counted;
  }

  /** What `read` gives, after a short wait for stale figures to be counted again. */
  async list(read: () => Promise<RoomRecord[]>): Promise<RoomRecord[]> {
    const records = await read();
    const stale = records.filter(isStale);
    if (stale.length === 0) return records;
    for (const { name } of stale) this.#due.add(name);
    await finishesWithin(RECOUNT_TIMEOUT_MS, this.#counting ??= this.#countDue());
    return await read();
  }

  async #countDue(): Promise<void> {
    for (const room of this.#due) {
      try {
        const record = await this.#site.storage.room(room);
        if (record && isStale(record)) await this.count(record);
      } catch (error) {
        if (!this.#site.rooms.isClosing) this.#site.log("warn", "figures-uncounted", { room, error });
      }
      this.#due.delete(room);
    }
    this.#counting = undefined;
  }
}
