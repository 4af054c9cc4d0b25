/** Reads the files of recorded logs in this folder. */
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { RecordedLog } from "./replay_log.ts";

/** The name of each file. A new one is replayed in every engine without being listed anywhere. */
export const FIXTURES = readdirSync(new URL(".", import.meta.url)).filter((name) => name.endsWith(".json.gz"))
  .sort();

export function readLogs(fixture: string): RecordedLog[] {
  return JSON.parse(gunzipSync(readFileSync(new URL(fixture, import.meta.url))).toString());
}

/** Logs with one wrong result each. They must show up as deviations, or the comparison itself is broken. */
export function controlsFor(logs: readonly RecordedLog[]): RecordedLog[] {
  const controls = [
    { ...logs[0], name: "control: mesh", mesh: "wrong" },
    { ...logs[0], name: "control: outcomes", outcomes: "wrong" },
  ];
  const log = logs.find(({ subject }) => subject);
  if (!log) return controls;
  return [...controls, { ...log, name: "control: answer", subject: { ...log.subject!, answer: "wrong" } }];
}

/** Whether a log was recorded at a limit. Its name then starts with the names of the constants, up to a colon. */
export function isAbout({ name }: RecordedLog, limit: string): boolean {
  return name.split(":")[0].split(/\W+/).includes(limit);
}
