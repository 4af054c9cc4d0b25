/**
 * Builds `dist/`, which is what `npm pack` and an install from git ship: the sources as JavaScript with their
 * types, and the editor's assets. Node, and Deno inside `node_modules`, do not run TypeScript.
 *
 * With `--sync` it only rewrites the dependencies in `package.json` to what the sources import from `deno.json`,
 * and brings both lock files up to date.
 */
import { createHash } from "node:crypto";
import { cp, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { buildEditorAssets } from "../server/editor_bundle.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DIST = join(ROOT, "dist");
/** Holds the digest of what `dist/` was built from. npm asks for a build twice in one install from git. */
const STAMP = join(DIST, "sources.sha256");
const FOLDERS = ["core", "client", "server"];
const LEFT_OUT = [join("client", "editor"), join("server", "editor_assets")];
const PROGRAMS = ["server/launch.ts", "client/cli/main.ts"];
/** A module that is named by its URL, as a worker is, instead of being imported. */
const MODULE_URL = /new URL\("(\.[^"]+)\.ts", import\.meta\.url\)/g;

type Versions = Record<string, string>;

async function run(command: string, args: string[], cwd: string): Promise<void> {
  const { success, stderr } = await new Deno.Command(command, { args, cwd }).output();
  if (!success) throw new Error(`${command} ${args[0]} failed:\n${new TextDecoder().decode(stderr)}`);
}

async function filesIn(folder: string, ending: RegExp): Promise<string[]> {
  return (await readdir(folder, { recursive: true })).filter((name) => ending.test(name));
}

async function readJson<Content>(path: string): Promise<Content> {
  return JSON.parse(await readFile(path, "utf8"));
}

async function digestOfInputs(): Promise<string> {
  const names = ["deno.json", "deno.lock", "package.json", join("scripts", "build_package.ts")];
  for (const folder of FOLDERS) {
    const sources = await filesIn(join(ROOT, folder), /^(?!editor_assets).*\.(tsx?|css|html|svg)$/);
    names.push(...sources.sort().map((name) => join(folder, name)));
  }
  const hash = createHash("sha256");
  for (const name of names) hash.update(name).update(await readFile(join(ROOT, name)));
  return hash.digest("hex");
}

/** `deno pack` compiles only what is exported, so a copy of the project exports its programs and workers too. */
async function stage(folder: string): Promise<void> {
  const filter = (path: string): boolean => !LEFT_OUT.includes(relative(ROOT, path));
  for (const name of [...FOLDERS, "deno.lock"]) {
    await cp(join(ROOT, name), join(folder, name), { recursive: true, filter });
  }
  const entries = new Set(PROGRAMS);
  for (const name of await filesIn(folder, /\.ts$/)) {
    for (const [, path] of (await readFile(join(folder, name), "utf8")).matchAll(MODULE_URL)) {
      entries.add(join(dirname(name), `${path}.ts`).replaceAll("\\", "/"));
    }
  }
  const config = await readJson<{ exports: Versions }>(join(ROOT, "deno.json"));
  for (const entry of entries) config.exports[`./${entry.slice(0, -3)}`] = `./${entry}`;
  await writeFile(join(folder, "deno.json"), JSON.stringify(config));
}

/** Returns the folder of the compiled package. */
async function compile(scratch: string): Promise<string> {
  const sources = join(scratch, "sources");
  await stage(sources);
  const flags = ["--allow-dirty", "--no-source-maps", "--output=../out.tgz"];
  await run(Deno.execPath(), ["pack", ...flags], sources);
  await run("tar", ["-xzf", "out.tgz"], scratch);
  return join(scratch, "package");
}

async function writeDist(compiled: string): Promise<void> {
  await rm(DIST, { recursive: true, force: true });
  for (const name of await filesIn(compiled, /\.(js|d\.ts)$/)) {
    const code = await readFile(join(compiled, name), "utf8");
    await mkdir(dirname(join(DIST, name)), { recursive: true });
    await writeFile(join(DIST, name), code.replace(MODULE_URL, 'new URL("$1.js", import.meta.url)'));
  }
  await buildEditorAssets(join(DIST, "server", "editor_assets"));
}

async function settleDependencies(compiled: string, rewrite: boolean): Promise<void> {
  const path = join(ROOT, "package.json");
  const manifest = await readJson<{ dependencies: Versions; peerDependencies: Versions }>(path);
  const imported = (await readJson<{ dependencies: Versions }>(join(compiled, "package.json"))).dependencies;
  // Exact, because the client replaces parts of y-websocket, and these are the versions that are tested.
  const dependencies = Object.fromEntries(
    Object.entries(imported)
      .filter(([name]) => !(name in manifest.peerDependencies))
      .map(([name, range]) => [name, range.replace("^", "")]),
  );
  if (isDeepStrictEqual(dependencies, manifest.dependencies)) return;
  if (!rewrite) {
    throw new Error("package.json does not list what the sources import. Run `deno task package:sync`.");
  }
  await writeFile(path, JSON.stringify({ ...manifest, dependencies }, null, 2) + "\n");
}

interface LockFile {
  specifiers: Versions;
  npm: Record<string, unknown>;
}

/** The tests' lock file takes over every version in the main one, so that tests run on what users get. */
async function updateLockFiles(): Promise<void> {
  await run(Deno.execPath(), ["install"], ROOT);
  const path = join(ROOT, "tests", "deno.lock");
  const main = await readJson<LockFile>(join(ROOT, "deno.lock"));
  const tests = await readJson<LockFile>(path);
  Object.assign(tests.specifiers, main.specifiers);
  Object.assign(tests.npm, main.npm);
  await writeFile(path, JSON.stringify(tests, null, 2) + "\n");
  await run(Deno.execPath(), ["install"], dirname(path));
}

/** Beside a `package.json`, `deno add` writes there. But `deno.json` is where every import is pinned. */
async function adoptAddedDependencies(): Promise<void> {
  const path = join(ROOT, "deno.json");
  const config = await readJson<{ imports: Versions }>(path);
  const { dependencies } = await readJson<{ dependencies: Versions }>(join(ROOT, "package.json"));
  const added = Object.entries(dependencies).filter(([name]) => !(name in config.imports));
  if (added.length === 0) return;
  for (const [name, range] of added) config.imports[name] = `npm:${name}@${range.replace("^", "")}`;
  config.imports = Object.fromEntries(Object.entries(config.imports).sort(([a], [b]) => a < b ? -1 : 1));
  await writeFile(path, JSON.stringify(config, null, 2));
  await run(Deno.execPath(), ["fmt", "deno.json"], ROOT);
}

async function withCompiled(work: (compiled: string) => Promise<void>): Promise<void> {
  const scratch = await Deno.makeTempDir({ prefix: "meshloom-package-" });
  try {
    await work(await compile(scratch));
  } finally {
    await rm(scratch, { recursive: true });
  }
}

async function build(): Promise<void> {
  const digest = await digestOfInputs();
  if (digest === await readFile(STAMP, "utf8").catch(() => undefined)) return;
  await withCompiled(async (compiled) => {
    await settleDependencies(compiled, false);
    await writeDist(compiled);
  });
  await writeFile(STAMP, digest);
}

if (Deno.args.includes("--sync")) {
  await adoptAddedDependencies();
  await withCompiled((compiled) => settleDependencies(compiled, true));
  await updateLockFiles();
} else {
  await build();
}
