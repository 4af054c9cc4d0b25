/** The boundaries between the project's parts. Each rule comes with breaches that it must report. */
import assert from "node:assert/strict";
import { projectPath } from "./process.ts";
import { type BuiltIns, builtInsOf } from "./structure/built_ins.ts";
import { closureOf, type ImportGraph, readImportGraph, sourcesIn } from "./structure/import_graph.ts";

const files = ["core", "client", "server"].flatMap(sourcesIn);
const graph = await readImportGraph(files);

/** All that replay may rest on. The rest of geometry uses trigonometry or libraries. */
const FROZEN = /^core\/(replay\/|mesh\/|geometry\/(vector|plane|outline)\.ts$)/;
/** Each folder of the core may import those before it. */
const LAYERS = ["geometry", "mesh", "replay", "operations", "document", "anchors"];

const layerOf = (file: string): number => LAYERS.findIndex((layer) => file.startsWith(`core/${layer}/`));
const versionOf = (file: string): number => Number(file.match(/^core\/replay\/v(\d+)\//)?.[1] ?? 0);

interface ImportRule {
  name: string;
  forbids(from: string, to: string, graph: ImportGraph): boolean;
  /** Imports that break it. */
  controls: [from: string, to: string][];
}

const IMPORT_RULES: ImportRule[] = [
  {
    name: "replay rests only on the mesh and on deterministic geometry",
    forbids: (from, to, graph) => !FROZEN.test(to) && closureOf(graph, "core/replay/").includes(from),
    controls: [
      ["core/replay/replay.ts", "core/operations/registry.ts"],
      ["core/replay/v1/fill.ts", "npm:earcut"],
      ["core/mesh/kernel.ts", "core/repair/repair.ts"],
      ["core/geometry/vector.ts", "core/geometry/rotation.ts"],
    ],
  },
  {
    name: `the core's imports point one way: ${LAYERS.join(" ← ")}`,
    forbids: (from, to, graph) =>
      layerOf(from) >= 0 &&
      // A file outside the layers, such as `mod.ts` or one in `repair/`, is no way round the order.
      (layerOf(to) >= 0 ? [to] : closureOf(graph, to)).some((file) => layerOf(file) > layerOf(from)),
    controls: [
      ...LAYERS.slice(1).map((
        layer,
        i,
      ): [string, string] => [`core/${LAYERS[i]}/a.ts`, `core/${layer}/b.ts`]),
      ["core/document/a.ts", "core/mod.ts"],
    ],
  },
  {
    name: "the core imports only itself and npm packages",
    forbids: (from, to) => from.startsWith("core/") && !/^(core\/|npm:)/.test(to),
    controls: [["core/mod.ts", "server/mod.ts"], ["core/mod.ts", "client/mod.ts"], [
      "core/mod.ts",
      "node:fs",
    ]],
  },
  {
    name: "the server and the client reach the core through mod.ts and protocol.ts",
    forbids: (from, to) => !from.startsWith("core/") && /^core\/(?!(mod|protocol)\.ts$)/.test(to),
    controls: [["server/main.ts", "core/replay/entry.ts"], ["client/room.ts", "core/mesh_document.ts"]],
  },
  {
    name: "the editor is built on the public mod.ts files",
    forbids: (from, to) =>
      from.startsWith("client/editor/") && !/^(client\/editor\/|npm:|(core|client)\/mod\.ts$)/.test(to),
    controls: [["client/editor/main.tsx", "core/protocol.ts"], ["client/editor/main.tsx", "client/room.ts"]],
  },
  {
    name: "a rules version imports no later one",
    forbids: (from, to) => versionOf(from) > 0 && versionOf(to) > versionOf(from),
    controls: [["core/replay/v1/table.ts", "core/replay/v2/table.ts"], [
      "core/replay/v2/a.ts",
      "core/replay/v10/b.ts",
    ]],
  },
];

function breachesOf({ forbids }: ImportRule, graph: ImportGraph): string[] {
  return [...graph].flatMap(([from, imports]) =>
    imports.filter((to) => forbids(from, to, graph)).map((to) => `${from} imports ${to}`)
  );
}

Deno.test("the import graph holds every source file, with imports of types and of packages", () => {
  assert.deepEqual(files.filter((file) => !graph.has(file)), []);
  assert.ok(graph.get("core/mod.ts")!.includes("core/mesh/ids.ts"));
  assert.ok(graph.get("core/mesh_document.ts")!.some((imported) => imported.startsWith("npm:yjs")));
});

for (const rule of IMPORT_RULES) {
  Deno.test(rule.name, () => {
    assert.deepEqual(breachesOf(rule, graph), []);
    for (const [from, to] of rule.controls) {
      const breached = new Map(graph).set(from, [...graph.get(from) ?? [], to]);
      assert.ok(
        breachesOf(rule, breached).includes(`${from} imports ${to}`),
        `control: ${from} imports ${to}`,
      );
    }
  });
}

/** The built-ins of the language whose results are the same in every engine, at any time and in any locale. */
const EXACT = new RegExp(
  "^(undefined|NaN|Infinity|Object|Array|Map|Set|WeakMap|WeakSet|Symbol|Number|String|Boolean|BigInt|JSON|parseInt|" +
    "\\w*Error|ArrayBuffer|DataView|(Uint|Int|Float)(8|16|32|64)Array|" +
    "Math\\.(abs|ceil|clz32|floor|fround|imul|max|min|round|sign|sqrt|trunc))$",
);
/** The other globals that the core may use: the language's own, and a few that Deno, Node and browsers all have. */
const PORTABLE =
  /^(Math\b.*|Date|Promise|Reflect|RegExp|WeakRef|parseFloat|(en|de)codeURIComponent|Text(En|De)coder|atob|btoa|queueMicrotask|setTimeout)$/;

/** It seeds a hash table, on which no result depends. */
const EXCUSED = "core/mesh/element_table.ts uses crypto";

interface BuiltInRule {
  name: string;
  files: string[];
  breaches(used: BuiltIns): string[];
  /** Expressions that break it. */
  controls: string[];
}

const BUILT_IN_RULES: BuiltInRule[] = [
  {
    name: "replay, and all that it imports, uses only built-ins that give the same bits everywhere",
    files: closureOf(graph, "core/replay/").filter((file) => graph.has(file)),
    breaches: ({ globals, members, powers }) => [
      ...globals.filter((name) => !EXACT.test(name)),
      ...members.filter((name) => /^(localeCompare$|toLocale)/.test(name)),
      ...powers,
    ],
    controls: [
      ...["sin", "cos", "pow", "hypot", "random"].map((name) => `Math.${name}()`),
      "Math['exp'](1)",
      "() => { const { tan } = Math; }",
      "1.1 ** 0.3",
      "(x) => x **= 3",
      "new Date()",
      "([, now = Date.now()]) => now",
      "crypto.randomUUID()",
      "performance.now()",
      "new Intl.Collator()",
      "'a'.localeCompare('b')",
      "(1).toLocaleString()",
    ],
  },
  {
    name: "the core uses no global of Deno, Node, the DOM or the network",
    files: sourcesIn("core"),
    breaches: ({ globals }) => globals.filter((name) => !EXACT.test(name) && !PORTABLE.test(name)),
    controls: [
      "Deno.cwd()",
      "process.env",
      "document.body",
      "fetch('')",
      "({ window })",
      "(globalThis as object)",
      "(a = Buffer) => a",
    ],
  },
];

for (const { name, files, breaches, controls } of BUILT_IN_RULES) {
  Deno.test(name, () => {
    const found = files.flatMap((file) =>
      breaches(builtInsOf(file, Deno.readTextFileSync(projectPath(file)))).map((breach) =>
        `${file} uses ${breach}`
      )
    );
    assert.deepEqual(found.filter((breach) => breach !== EXCUSED), []);
    for (const control of controls) {
      assert.equal(
        breaches(builtInsOf("control.ts", `export default ${control};`)).length,
        1,
        `control: ${control}`,
      );
    }
  });
}
