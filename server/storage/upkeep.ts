/** What a server does for its storage by the clock: it empties the trash of old rooms, and takes backups. */
import { DAY_SECONDS } from "../access/tokens.ts";
import type { Services } from "../rooms/services.ts";
import { ScheduledBackups } from "./scheduled_backups.ts";

export const DAY_MS: number = DAY_SECONDS * 1000;
const SWEEP_INTERVAL_MS = 60 * 60_000;

/** Gives the function that stops it. */
export function startUpkeep(services: Services): () => Promise<void> {
  const { settings, storage, log } = services;
  const backups = settings.backups === undefined
    ? undefined
    : new ScheduledBackups(services, settings.backups);
  let isStopped = false;

  /** Reclaiming also takes back the spare space of a disk that was full. A start does it only if it must. */
  async function sweep(isStart: boolean): Promise<void> {
    try {
      const now = Date.now();
      // A room that is still staged after a day was left by a server that stopped.
      const purged = await storage.sweep({
        trashed: now - settings.trashDays * DAY_MS,
        staged: now - DAY_MS,
      });
      for (const { name } of purged) log("info", "room-purged", { room: name });
      if (purged.length > 0 || !isStart) await storage.reclaim();
    } catch (error) {
      if (!isStopped) log("warn", "sweep-failed", { error });
    }
  }

  void sweep(true);
  const timer = setInterval(() => sweep(false), SWEEP_INTERVAL_MS);
  return async () => {
    isStopped = true;
    clearInterval(timer);
    await backups?.close();
  };
}
