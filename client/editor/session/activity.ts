import { type Signal, signal } from "@preact/signals";
import type { ReviewedEdit, Vec3 } from "../../../core/mod.ts";

/** Something that happened while this page was open. */
export interface ActivityEntry {
  name: string;
  color?: string;
  text: string;
  /** Set for an edit that was skipped or needs a look. */
  reason?: string;
  review?: ReviewedEdit;
  place?: Vec3;
  count: number;
  time: number;
}

export const MAX_ACTIVITY_ENTRIES = 100;
/** A repeat within this time raises the count of the previous entry. */
const MAX_REPEAT_GAP_MS = 60_000;

/** The latest edits, joins and departures, newest first. Repeats share one entry. */
export class Activity {
  readonly entries: Signal<ActivityEntry[]> = signal([]);

  add(event: Omit<ActivityEntry, "count" | "time">): ActivityEntry {
    const entries = this.entries.peek();
    const last = entries[0];
    const time = Date.now();
    const repeats = last?.name === event.name && last.text === event.text &&
      last.reason === event.reason && time - last.time < MAX_REPEAT_GAP_MS;
    const entry = { ...event, count: repeats ? last.count + 1 : 1, time };
    this.entries.value = [entry, ...entries.slice(Number(repeats), MAX_ACTIVITY_ENTRIES)];
    return entry;
  }
}
