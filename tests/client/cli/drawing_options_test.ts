import assert from "node:assert/strict";
import { dxfOf, readDxf, square } from "../../core/formats/dxf/documents.ts";
import { runOnFiles } from "../../core/formats/drawing/programs.ts";
import { projectPath } from "../../process.ts";

Deno.test("convert takes the options of drawings", async () => {
  const file = dxfOf(
    "0 LWPOLYLINE 62 1 10 1 20 1 10 5 20 1 10 5 20 5 10 1 20 5 10 1 20 1.2" + square(2, 2, 1, "62 5") +
      square(4, 4, 0.1, "62 1") + square(0, 0, 9, "62 1 8 Frame"),
  );
  const flags = "--dxf-unit=cm --gap=3 --cut-width=2 --cut-colors=red --layers=0 --in-place".split(" ");
  const cli = ["run", "-Aq", "--config", projectPath("deno.json"), projectPath("client/cli/main.ts")];
  const args = [...cli, "convert", "in.dxf", "out.dxf", ...flags];
  const { area, box } = await readDxf(
    (await runOnFiles(Deno.execPath(), { "in.dxf": file }, args, "out.dxf")).output,
  );
  assert.deepEqual([area, box], [1600, [10, 10, 50, 50]]);
});
