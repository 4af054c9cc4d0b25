/** A stored document means the same mesh for ever. If one of these fails, the change needs a new rules version. */
import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { decodeEntry } from "../../../core/replay/entry.ts";
import { visitEntries } from "../../../core/document/pages.ts";
import { readBody } from "../../../core/replay/body.ts";
import { VERSION_1 } from "../../../core/replay/v1/table.ts";
import { formatEditId } from "../../../core/replay/timeline.ts";
import { chromiumPath, launchChromium } from "../../browser.ts";
import { projectPath, succeed } from "../../process.ts";
import { deviations, documentOfLog, type RecordedLog } from "./replay_log.ts";

const logs: RecordedLog[] = JSON.parse(
  gunzipSync(Deno.readFileSync(new URL("./version_1.json.gz", import.meta.url))).toString(),
);
/** A log that must show up as a deviation, or the comparison itself is broken. */
const control = { ...logs[0], name: "control", mesh: logs.at(-1)!.mesh };

Deno.test("the logs of rules version 1 give their recorded meshes and outcomes", () => {
  assert.deepEqual(deviations([...logs, control]), ["control"]);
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

Deno.test("they give the same in Chromium", { ignore: !chromiumPath }, async () => {
  const script = await succeed(Deno.execPath(), [
    "bundle",
    "--quiet",
    "--platform=browser",
    projectPath("tests/core/rules/replay_log.ts"),
  ]);
  const browser = await launchChromium();
  try {
    const found = await (await browser.newPage()).evaluate(async ([script, logs]) => {
      const module = await import(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
      return module.deviations(logs);
    }, [script, [...logs, control]] as const);
    assert.deepEqual(found, ["control"]);
  } finally {
    await browser.close();
  }
});
