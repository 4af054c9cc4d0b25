/** A stored document means the same mesh for ever. If one of these fails, the change needs a new rules version. */
import assert from "node:assert/strict";
import { decodeEntry } from "../../../core/replay/entry.ts";
import { visitEntries } from "../../../core/document/pages.ts";
import { readBody } from "../../../core/replay/body.ts";
import * as limits from "../../../core/replay/v1/limits.ts";
import { VERSION_1 } from "../../../core/replay/v1/table.ts";
import { formatEditId } from "../../../core/replay/timeline.ts";
import { chromiumPath, launchChromium } from "../../browser.ts";
import { projectPath, succeed } from "../../process.ts";
import { controlsFor, FIXTURES, isAbout, readLogs } from "./fixtures.ts";
import { SIZE_CHECKS } from "./limits/size_checks.ts";
import { deviations, documentOfLog } from "./replay_log.ts";

const logs = readLogs("version_1.json.gz");
const limitLogs = readLogs("version_1_limits.json.gz");

for (const name of FIXTURES) {
  Deno.test(`the logs in ${name} give their recorded meshes and outcomes`, () => {
    const logs = readLogs(name);
    assert.deepEqual(deviations([...logs, ...controlsFor(logs)]), controlsFor(logs).map(({ name }) => name));
  });
}

Deno.test("every limit of version 1 has logs on both sides, or a direct check", () => {
  const bare = Object.keys(limits).filter((limit) =>
    !(limit in SIZE_CHECKS) && limitLogs.filter((log) => isAbout(log, limit)).length < 2
  );
  assert.deepEqual(bare, []);
});

Deno.test("a mesh of the largest size is allowed, and one element more is refused", () => {
  for (const check of Object.values(SIZE_CHECKS)) check();
});

Deno.test("the logs hold every operation, and every outcome", () => {
  const applied = new Set<string>(), statuses = new Set<string>();
  for (const doc of logs.map(documentOfLog)) {
    for (const client of doc.ydoc.store.clients.keys()) {
      visitEntries(doc.ydoc, client, 0, (_, bytes) => {
        const entry = decodeEntry(bytes);
        if (entry.kind !== "edit") return;
        const { status } = doc.outcome(formatEditId(entry));
        statuses.add(status);
        if (status === "applied") {
          for (const { operation } of readBody(entry, entry.version, bytes, entry.bodyOffset)) {
            applied.add(operation.name);
          }
        }
      });
    }
  }
  assert.deepEqual(VERSION_1.map(({ name }) => name).filter((name) => !applied.has(name)), []);
  assert.deepEqual([...statuses].sort(), ["applied", "merged", "skipped"]);
});

Deno.test("all logs give the same in Chromium", { ignore: !chromiumPath }, async () => {
  const script = await succeed(Deno.execPath(), [
    "bundle",
    "--quiet",
    "--platform=browser",
    projectPath("tests/core/rules/replay_log.ts"),
  ]);
  const all = FIXTURES.flatMap(readLogs);
  const controls = controlsFor(all);
  const browser = await launchChromium();
  try {
    const found = await (await browser.newPage()).evaluate(async ([script, logs]) => {
      const module = await import(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
      return module.deviations(logs);
    }, [script, [...all, ...controls]] as const);
    assert.deepEqual(found, controls.map(({ name }) => name));
  } finally {
    await browser.close();
  }
});
