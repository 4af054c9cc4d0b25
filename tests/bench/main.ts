/** `deno task bench [--quick] [NAME ...]`: runs each benchmark in a process of its own, and prints its table. */
import { cpus } from "node:os";
import { corpus } from "../corpus.ts";
import { projectPath } from "../process.ts";

/** By the name of its file. */
const BENCHMARKS: Record<string, string> = {
  load: "Loading a model",
  kernel: "The kernel and replay",
  document: "Edits in a document",
  intent: "Concurrent edits that are skipped",
  drawings: "Drawings",
  solids: "Booleans and decimation",
  diff: "Pushing a changed file",
  anchors: "Anchors",
  editor: "The editor",
  server_load: "A busy room",
  join: "Joining a room",
  server_rate: "The highest rate of one room",
  server_scale: "A million faces",
  server_connections: "Many connections",
  history: "A long history",
  many_authors: "Many authors",
  cluster: "Several servers",
};

const flags = Deno.args.filter((word) => word === "--quick"),
  names = Deno.args.filter((word) => word !== "--quick");
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`Usage: deno task bench [--quick] [NAME ...]\nNames: ${Object.keys(BENCHMARKS).join(", ")}`);
  Deno.exit(unknown === "--help" ? 0 : 2);
}

console.log(`Deno ${Deno.version.deno} on ${cpus().length} cores of ${cpus()[0]?.model}.`);
if (!corpus) console.log("MESHLOOM_CORPUS is not set, so tori stand in for the real models.");
for (const name of names.length > 0 ? names : Object.keys(BENCHMARKS)) {
  console.log(`\n## ${BENCHMARKS[name]} (${name})\n`);
  const args = ["run", "--allow-all", projectPath(`tests/bench/${name}.ts`), ...flags];
  if (!(await new Deno.Command(Deno.execPath(), { args }).spawn().status).success) Deno.exitCode = 1;
}
