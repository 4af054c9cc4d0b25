/** `deno.json` holds what Meshloom needs, and `tests/deno.json` adds what only tests and checks need. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import config from "../deno.json" with { type: "json" };
import testConfig from "./deno.json" with { type: "json" };
import { projectPath } from "./process.ts";

function readLock(name: string) {
  return JSON.parse(readFileSync(projectPath(name), "utf8"));
}

Deno.test("deno.json and its lock file hold no test-only package, as every task downloads them whole", () => {
  const { specifiers } = readLock("deno.lock");
  const leaked = Object.entries(testConfig.imports)
    .filter(([name, specifier]) => name in config.imports || specifier in specifiers);
  assert.deepEqual(leaked, []);
});

Deno.test("the tests run on the package versions that users get", () => {
  const tested = readLock("tests/deno.lock").npm;
  const untested = Object.keys(readLock("deno.lock").npm).filter((name) => !(name in tested));
  assert.deepEqual(untested, [], `Run \`deno task package:sync\` to lock ${untested} for the tests too.`);
});

Deno.test("both configurations compile and format alike", () => {
  assert.deepEqual([testConfig.compilerOptions, testConfig.fmt], [config.compilerOptions, config.fmt]);
});
