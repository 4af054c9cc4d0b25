/** From the bytes of an OBJ file to an editable mesh, each time in a new process, so that nothing is warm. */
import { writeMesh } from "../../core/mod.ts";
import { corpus, readCorpus } from "../corpus.ts";
import type { LoadCost } from "../peers/measure_load.ts";
import { projectPath } from "../process.ts";
import { median, printRows, ratioRow, type Row } from "./harness.ts";
import { model } from "./workload.ts";

function loadOnce(
  config: string,
  script: string,
  file: string,
): LoadCost | undefined {
  const args = [
    "run",
    "-Aq",
    "--v8-flags=--expose-gc",
    "--config",
    projectPath(config),
    projectPath(script),
    file,
  ];
  const { success, stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync();
  return success ? JSON.parse(new TextDecoder().decode(stdout)) : undefined;
}

export async function loadRows(): Promise<Row[]> {
  const file = Deno.makeTempFileSync(), name = "OBJLoader + three-mesh-halfedge";
  Deno.writeFileSync(
    file,
    corpus ? readCorpus("nefertiti.obj") : await writeMesh(await model("nefertiti.obj"), { format: "obj" }),
  );
  const runs = Array.from({ length: 7 }, () => ({
    ours: loadOnce("deno.json", "tests/bench/load_once.ts", file)!,
    theirs: loadOnce("tests/peers/deno.json", "tests/peers/three_halfedge.ts", file),
  }));
  Deno.removeSync(file);
  const row = (work: string, unit: string, key: keyof LoadCost, most: number) =>
    ratioRow(work, unit, median(runs.map(({ ours }) => ours[key])), [
      name,
      runs[0].theirs && median(runs.map(({ theirs }) => theirs![key])),
    ], most);
  return [
    row("100,000 faces from OBJ bytes to an editable mesh", "ms", "milliseconds", 1 / 6),
    row("Peak memory on the way", "MB", "peak", 1 / 4),
    row("Heap that the mesh then holds", "MB", "held", 1 / 4),
  ];
}

if (import.meta.main) printRows(await loadRows());
