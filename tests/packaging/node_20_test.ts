/** Type-checks the library against the built-ins of Node 20, which also covers code that no test runs there. */
import assert from "node:assert/strict";
import { cp, writeFile } from "node:fs/promises";
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { launch, projectPath } from "../process.ts";
import { tempFolder } from "../server/folder.ts";
import { sourcesIn } from "../structure/import_graph.ts";

/** Node 20 has ES2023, and `toWellFormed` from ES2024. The DOM library declares `URL`, `TextDecoder` and the like. */
const LIBRARIES = ["es2023", "es2024.string", "dom", "dom.iterable"];
/** Each must be reported. A dependency's types could otherwise bring in a newer library unnoticed. */
const CONTROLS = [
  "Map.groupBy;",
  "Object.groupBy;",
  "new Set().union;",
  "[].values().map;",
  "Promise.withResolvers;",
  "Array.fromAsync;",
  "new ArrayBuffer(0).transfer;",
  "Uint8Array.fromBase64;",
  "Math.f16round;",
];

Deno.test("the core and the client library use no built-in that Node 20 lacks", {
  ignore: !Deno.env.get("MESHLOOM_TEST_PACKAGING"),
}, async () => {
  using folder = tempFolder();
  const cwd = folder.path;
  for (const name of ["core", "client", "server", "deno.lock", "package.json"]) {
    await cp(projectPath(name), join(cwd, name), { recursive: true });
  }
  const compilerOptions = { ...config.compilerOptions, lib: LIBRARIES };
  await writeFile(join(cwd, "deno.json"), JSON.stringify({ ...config, compilerOptions }));
  await writeFile(join(cwd, "controls.ts"), CONTROLS.join("\n"));

  const files = [...sourcesIn("core"), ...sourcesIn("client").filter((file) => /^client\/[^/]+$/.test(file))];
  const { stderr } = await launch(Deno.execPath(), ["check", "--quiet", "controls.ts", ...files], { cwd })
    .ended;
  const places = [...stderr.matchAll(/^ +at file:\S*\/([^/]+:\d+):\d+$/gm)].map(([, place]) => place);
  assert.deepEqual(places, CONTROLS.map((_, line) => `controls.ts:${line + 1}`), stderr);
});
