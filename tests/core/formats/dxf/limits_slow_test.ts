import assert from "node:assert/strict";
import { projectPath } from "../../../process.ts";

Deno.test("oversized DXF files are refused within a heap of 384 MB", async () => {
  const script = projectPath("tests/core/formats/dxf/oversized.ts");
  const args = [
    "run",
    "-Aq",
    "--no-check",
    "--v8-flags=--max-old-space-size=384",
    "--config",
    projectPath("deno.json"),
    script,
  ];
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  const answers = new TextDecoder().decode(stdout).trim().split("\n");
  assert.equal(answers.length, 8);
  for (const answer of answers) assert.match(answer, /: too-large$/);
});
