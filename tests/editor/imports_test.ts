/** The editor's imports run one way. Type-only imports count. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

const EDITOR = fileURLToPath(new URL("../../client/editor/", import.meta.url));

/** For each module, the modules that it imports by a relative path. */
type Graph = Map<string, string[]>;

function editorSources(): Record<string, string> {
  const paths = readdirSync(EDITOR, { recursive: true, encoding: "utf8" }).filter((path) =>
    /\.tsx?$/.test(path)
  );
  return Object.fromEntries(
    paths.map((path) => [path.replaceAll("\\", "/"), readFileSync(EDITOR + path, "utf8")]),
  );
}

function graphOf(sources: Record<string, string>): Graph {
  return new Map(
    Object.entries(sources).map(([path, text]) => {
      const specifiers = [...text.matchAll(/\b(?:from|import)\s*\(?\s*"(\.[^"]+)"/g)].map((match) =>
        match[1]
      );
      return [path, specifiers.map((specifier) => posix.join(posix.dirname(path), specifier))];
    }),
  );
}

/** One cycle, as a path that ends where it starts, found by depth-first search. */
function findCycle(graph: Graph): string[] | undefined {
  const finished = new Set<string>();
  function visit(module: string, path: string[]): string[] | undefined {
    if (path.includes(module)) return [...path.slice(path.indexOf(module)), module];
    if (finished.has(module)) return;
    for (const next of graph.get(module) ?? []) {
      const cycle = visit(next, [...path, module]);
      if (cycle) return cycle;
    }
    finished.add(module);
  }
  for (const module of graph.keys()) {
    const cycle = visit(module, []);
    if (cycle) return cycle;
  }
}

/** For each folder, what it may import from outside itself. */
const ALLOWED: Record<string, RegExp> = {
  "viewport/": /^(elements\.ts|\.\.\/\.\.\/core\/mod\.ts)$/,
  "interactions/": /^(?!tools\/|session\/|commands\/|stage\/|panels\/|pages\/)/,
  "tools/": /^(?!session\/|commands\/|stage\/|panels\/|pages\/)/,
  "session/": /^(?!commands\/|stage\/|panels\/|pages\/)/,
};

function forbiddenImports(graph: Graph): string[] {
  return Object.entries(ALLOWED).flatMap(([folder, allowed]) =>
    [...graph].filter(([module]) => module.startsWith(folder)).flatMap(([module, imports]) =>
      imports.filter((path) => !path.startsWith(folder) && !allowed.test(path)).map((path) =>
        `${module} -> ${path}`
      )
    )
  );
}

function graphWithLine(module: string, line: string): Graph {
  const sources = editorSources();
  return graphOf({ ...sources, [module]: `${line}\n${sources[module]}` });
}

Deno.test("the editor has no import cycle", () => {
  assert.equal(findCycle(graphOf(editorSources()))?.join(" -> "), undefined);
});

Deno.test("tools, interactions, the session and the viewport import nothing from above them", () => {
  assert.deepEqual(forbiddenImports(graphOf(editorSources())), []);
});

Deno.test("control: a tool that imports the editor fails both checks, in any form of import", () => {
  for (
    const line of [
      'import type { Editor } from "../session/editor.ts";',
      'import {\n  Editor,\n} from "../session/editor.ts";',
      'import "../session/editor.ts";',
      'export * from "../session/editor.ts";',
      'type Editor = import("../session/editor.ts").Editor;',
    ]
  ) {
    const graph = graphWithLine("tools/inset.ts", line);
    assert.match(findCycle(graph)?.join(" -> ") ?? "", /tools\/inset\.ts -> session\/editor\.ts/);
    assert.deepEqual(forbiddenImports(graph), ["tools/inset.ts -> session/editor.ts"]);
  }
});
