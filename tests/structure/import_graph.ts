/** The project's imports, as Deno resolves them. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { projectPath, succeed } from "../process.ts";
import { tempFolder } from "../server/folder.ts";

/** For each source file, all that it imports, types included: paths from the project's root, `npm:…` or `node:…`. */
export type ImportGraph = Map<string, string[]>;

interface ModuleInfo {
  specifier: string;
  dependencies?: { specifier: string; code?: { specifier?: string }; type?: { specifier?: string } }[];
}

/** The TypeScript files in a folder of the project and below it. */
export function sourcesIn(folder: string): string[] {
  return readdirSync(projectPath(folder), { recursive: true, encoding: "utf8" })
    .filter((name) => /\.tsx?$/.test(name) && !name.endsWith(".d.ts"))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`).sort();
}

export async function readImportGraph(files: readonly string[]): Promise<ImportGraph> {
  using folder = tempFolder();
  const entry = join(folder.path, "entry.ts");
  await Deno.writeTextFile(
    entry,
    files.map((file) => `import "${pathToFileURL(projectPath(file))}";\n`).join(""),
  );
  const info = await succeed(Deno.execPath(), [
    "info",
    "--json",
    "--config",
    projectPath("deno.json"),
    entry,
  ]);
  const root = pathToFileURL(projectPath()).href;
  const graph: ImportGraph = new Map();
  for (const { specifier, dependencies = [] } of JSON.parse(info).modules as ModuleInfo[]) {
    if (!specifier.startsWith(root)) continue;
    const imported = dependencies.map(({ code, type, specifier }) =>
      code?.specifier ?? type?.specifier ?? specifier
    );
    graph.set(specifier.replace(root, ""), imported.map((url) => url.replace(root, "")));
  }
  return graph;
}

/** The files whose path starts with `start`, and all that they import, directly or not. */
export function closureOf(graph: ImportGraph, start: string): string[] {
  const reached = new Set([...graph.keys()].filter((file) => file.startsWith(start)));
  for (const file of reached) for (const imported of graph.get(file) ?? []) reached.add(imported);
  return [...reached];
}
