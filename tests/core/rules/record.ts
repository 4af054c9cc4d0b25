/**
 * Records the logs that pin a rules version: every document of the merge tests, undos that merge, and some random sessions.
 * Run it once for a new version. The logs of a released version are never recorded again, so it refuses to overwrite.
 */
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import * as Y from "yjs";
import { RULES_VERSION } from "../../../core/replay/versions.ts";
import { peer, replayed, replayWatchers, sync } from "../network.ts";
import { triangle } from "../shapes.ts";
import { simulate } from "../simulation.ts";
import { type RecordedLog, resultOf } from "./replay_log.ts";

const cases: [name: string, run: () => unknown][] = [];
Object.assign(Deno, { test: (name: string, run: () => unknown) => cases.push([name, run]) });
for (const file of ["merge_rules_test.ts", "modelling/merging_test.ts", "modelling/clashes_test.ts"]) {
  await import(`../edits/${file}`);
}
const mergeCases = cases.length;
await import("../document/undo_test.ts");
cases.push(...cases.splice(mergeCases).filter(([name]) => name.includes("undone before the peers met")));
for (let seed = 0; seed < 45; seed++) {
  const sealing = (["none", "seals", "checkpoints"] as const)[seed % 3];
  cases.push([`random session ${seed} (${sealing})`, () => simulate(seed, sealing, 100)]);
}
cases.push(["pins changed and removed at once", () => {
  const left = peer(1), right = peer(2), { faces: [face] } = left.import(triangle);
  const [kept, removed] = ["kept", "removed"].map((text) =>
    left.pins.add({ at: { face, position: [0.25, 0.25, 0] }, text }).id
  );
  sync(left, right);
  left.pins.update(kept, { text: "changed" });
  right.pins.update(kept, { resolved: true });
  for (const doc of [left, right]) doc.pins.remove(removed);
  sync(left, right);
  replayed(left);
}]);

cases.push(["a pin moved and refreshed at once", () => {
  const left = peer(1), right = peer(2), { faces: [face], vertices: [a, b] } = left.import(triangle);
  const { id } = left.pins.add({ at: { face, position: [0.25, 0.25, 0] }, text: "" });
  left.edit({ op: "splitEdge", edge: [a, b] });
  sync(left, right);
  left.pins.update(id, { at: { position: [0.5, 0.25, 0] } });
  right.refreshPins();
  sync(left, right);
  replayed(left);
}]);

const logs = new Map<string, RecordedLog>();
for (const [name, run] of cases) {
  replayWatchers[0] = (doc) => {
    const update = Buffer.from(Y.encodeStateAsUpdate(doc.ydoc)).toString("base64");
    logs.set(update, { name, update, ...resultOf(doc) });
  };
  await run();
}
const file = new URL(`./version_${RULES_VERSION}.json.gz`, import.meta.url);
Deno.writeFileSync(file, gzipSync(JSON.stringify([...logs.values()]), { level: 9 }), { createNew: true });
console.log(`Recorded ${logs.size} logs.`);
