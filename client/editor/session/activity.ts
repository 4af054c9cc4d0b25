import { type Signal, signal } from "@preact/signals";
import type { Vec3 } from "../../../core/mod.ts";

/** Something that happened while this page was open. */
export interface Happening {
  name: string;
  color?: string;
  text: string;
  /** Set for a skipped edit. */
  reason?: string;
  place?: Vec3;
  count: number;
  time: number;
}

const KEPT = 100;
const JOINED_WITHIN = 60_000;

/** The latest happenings, newest first. A run of the same one counts as one. */
export class Activity {
  readonly entries: Signal<Happening[]> = signal([]);

  add(happening: Omit<Happening, "count" | "time">): Happening {
    const entries = this.entries.peek(), last = entries[0], time = Date.now();
    const repeats = last?.name === happening.name && last.text === happening.text &&
      last.reason === happening.reason && time - last.time < JOINED_WITHIN;
    const entry = { ...happening, count: repeats ? last.count + 1 : 1, time };
    this.entries.value = [entry, ...entries.slice(Number(repeats), KEPT)];
    return entry;
  }
}
