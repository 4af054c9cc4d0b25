/** History is stored as each seal is made, before any mesh has shown which of its edits are skipped. */
import type { SkippedCredit } from "../../core/protocol.ts";
import type { HistoryItem, RoomRecord } from "../storage/storage.ts";
import type { Site } from "./request.ts";
import { RequestError } from "./request_error.ts";
import { withState } from "./states.ts";

/** These say that this server cannot replay the room, whose history is then wanted all the more. */
const CANNOT_REPLAY = ["needs-newer-version", "room-damaged", "too-large"];

/** The edits that some seals skipped. A room that this server cannot replay has none that it knows of. */
export async function skippedIn(site: Site, record: RoomRecord, seals: number[]): Promise<SkippedCredit[]> {
  if (seals.length === 0) return [];
  try {
    return await withState(site, record, {}, ({ thread, key }) => thread.call("skippedIn", [key, seals]));
  } catch (error) {
    if (error instanceof RequestError && CANNOT_REPLAY.includes(error.code)) return [];
    throw error;
  }
}

/** Moves the skipped edits of each item out of `edits` and `ops`, and into `skipped`. */
export function withoutSkipped(
  items: readonly HistoryItem[],
  skips: readonly SkippedCredit[],
): (HistoryItem & { skipped?: number })[] {
  const corrected: (HistoryItem & { skipped?: number })[] = items.map((item) => ({
    ...item,
    ops: { ...item.ops },
  }));
  const bySave = Map.groupBy(corrected, ({ seal, author }) => `${seal} ${author}`);
  for (const { seal, author, op } of skips) {
    const item = bySave.get(`${seal} ${author}`)?.find(({ ops }) => Object.hasOwn(ops, op));
    if (!item) continue;
    item.edits--;
    item.skipped = (item.skipped ?? 0) + 1;
    if (--item.ops[op] === 0) delete item.ops[op];
  }
  return corrected;
}
