/**
 * Shows that the recorded logs pin every limit of version 1. In a copy of the core it moves one constant at a time down
 * and up, a count by 1 and a tolerance by 2%, and replays the logs of that limit. It exits with 1 if a change goes unnoticed.
 *
 *     deno run -A tests/core/rules/limits/mutate.ts [CONSTANT...]
 */
import { cp } from "node:fs/promises";
import { join } from "node:path";
import * as limits from "../../../../core/replay/v1/limits.ts";
import { projectPath, succeed } from "../../../process.ts";
import { tempFolder } from "../../../server/folder.ts";

/** Prints the names of the logs and direct checks of one limit that fail. */
const PROBE = `
  import { isAbout, readLogs } from "./tests/core/rules/fixtures.ts";
  import { SIZE_CHECKS } from "./tests/core/rules/limits/size_checks.ts";
  import { deviations } from "./tests/core/rules/replay_log.ts";
  const [limit] = Deno.args;
  const found = deviations(readLogs("version_1_limits.json.gz").filter((log) => !limit || isAbout(log, limit)));
  for (const [name, check] of Object.entries(SIZE_CHECKS)) {
    try { check(); } catch { found.push(name + ": direct check"); }
  }
  console.log(JSON.stringify(found));`;

function moved(value: number, direction: number): number {
  if (Number.isInteger(value)) return value + direction;
  // The tolerance in a value just under 1 is its distance from 1.
  return value + direction * 0.02 * Math.min(value, Math.abs(1 - value));
}

using folder = tempFolder();
for (const path of ["core", "tests/core/rules", "deno.json", "deno.lock", "package.json"]) {
  await cp(projectPath(path), join(folder.path, path), { recursive: true });
}
await Deno.writeTextFile(join(folder.path, "probe.ts"), PROBE);

async function failuresWith(values: object, limit: string): Promise<string[]> {
  const lines = Object.entries(values).map(([name, value]) =>
    `export const ${name} = ${JSON.stringify(value)};`
  );
  await Deno.writeTextFile(join(folder.path, "core/replay/v1/limits.ts"), lines.join("\n"));
  return JSON.parse(await succeed(Deno.execPath(), ["run", "-A", "probe.ts", limit], { cwd: folder.path }));
}

const unchanged = await failuresWith(limits, "");
if (unchanged.length > 0) throw new Error(`These fail with no constant changed:\n${unchanged.join("\n")}`);

for (const [limit, value] of Object.entries(limits)) {
  if (Deno.args.length > 0 && !Deno.args.includes(limit)) continue;
  const fields: [string, number][] = typeof value === "number" ? [["", value]] : Object.entries(value);
  for (const [field, number] of fields) {
    for (const changed of [moved(number, -1), moved(number, 1)]) {
      const replacement = typeof value === "number" ? changed : { ...value, [field]: changed };
      const [failure] = await failuresWith({ ...limits, [limit]: replacement }, limit);
      const change = `${limit}${field && "."}${field} = ${Number(changed.toPrecision(12))}`;
      console.log(change.padEnd(36), failure ?? "NOT NOTICED");
      if (!failure) Deno.exitCode = 1;
    }
  }
}
