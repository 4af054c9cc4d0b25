import assert from "node:assert/strict";
import { projectPath, succeed } from "../process.ts";

Deno.test("examples/two_peers.ts merges both peers' splits, and ends by itself", async () => {
  const output = await succeed(Deno.execPath(), ["run", "-A", projectPath("examples/two_peers.ts")]);
  assert.deepEqual(output.trim().split("\n"), [
    "Apart, each has 4 faces. Right is offline.",
    "Together, both have 6 faces. Right is saved.",
    "The offline edit was applied.",
    "Same mesh: true",
  ]);
});
