/**
 * Turns the editor's sources into the files that a browser loads. Run as a script, it writes them to the
 * folder that the server looks in first, so that the server itself needs no right to start a process.
 */
import { createHash, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The editor's files, by name. */
export type EditorAssets = Map<string, Uint8Array<ArrayBuffer>>;

const SCRIPTS = {
  "editor.js": "main.tsx",
  "file_worker.js": "files/file_worker.ts",
  "offline_worker.js": "offline_worker.ts",
};
const COPIED = ["index.html", "icon.svg"];
const NAMES = [...Object.keys(SCRIPTS), ...COPIED, "editor.css", "draco.wasm", "manifold.wasm"];
const STAMP = "sources.sha256";

function pathTo(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

/** The decoder for compressed glTF, which its package reads from beside its own script. */
export function dracoWasmPath(): string {
  return fileURLToPath(import.meta.resolve("draco3dgltf/draco_decoder_gltf.wasm"));
}

/** The same for booleans. */
export function manifoldWasmPath(): string {
  return fileURLToPath(import.meta.resolve("manifold-3d/manifold.wasm"));
}

async function bytesOf(path: string): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await readFile(path));
}

async function bundle(entry: string, output: string): Promise<Uint8Array<ArrayBuffer>> {
  const flags = ["--quiet", "--platform=browser", "--minify", "--config", pathTo("../deno.json")];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["bundle", ...flags, "--output", output, pathTo(`../client/editor/${entry}`)],
    env: { NO_COLOR: "1" },
  }).output();
  if (!success) throw new Error(`Cannot bundle the editor: ${new TextDecoder().decode(stderr).trim()}`);
  return bytesOf(output);
}

async function build(): Promise<EditorAssets> {
  const assets: EditorAssets = new Map();
  const scratch = await mkdtemp(join(tmpdir(), "meshloom-editor-"));
  try {
    const jobs = Object.entries(SCRIPTS).map(async ([name, entry]) => {
      assets.set(name, await bundle(entry, join(scratch, name)));
    });
    await Promise.allSettled(jobs);
    await Promise.all(jobs);
  } finally {
    await rm(scratch, { recursive: true });
  }
  for (const name of COPIED) assets.set(name, await bytesOf(pathTo(`../client/editor/${name}`)));
  assets.set("draco.wasm", await bytesOf(dracoWasmPath()));
  assets.set("manifold.wasm", await bytesOf(manifoldWasmPath()));
  const styles = pathTo("../client/editor/styles");
  const sheets = (await readdir(styles)).sort().map((name) => readFile(join(styles, name), "utf8"));
  assets.set("editor.css", new TextEncoder().encode((await Promise.all(sheets)).join("\n")));
  return assets;
}

/** A digest of everything that goes into the assets, or `undefined` outside a checkout. */
async function digestOfSources(): Promise<string | undefined> {
  if (!existsSync(pathTo("../deno.json")) || !existsSync(pathTo("../client/editor/main.tsx"))) return;
  const hash = createHash("sha256").update(await readFile(pathTo("../deno.json")));
  for (const folder of [pathTo("../client"), pathTo("../core")]) {
    for (const name of (await readdir(folder, { recursive: true })).sort()) {
      if (/\.(tsx?|css|html|svg)$/.test(name)) hash.update(name).update(await readFile(join(folder, name)));
    }
  }
  return hash.digest("hex");
}

async function isCurrent(folder: string): Promise<boolean> {
  if (!existsSync(join(folder, STAMP))) return false;
  const digest = await digestOfSources();
  return digest === undefined || digest === await readFile(join(folder, STAMP), "utf8");
}

/** Each file appears whole and the stamp last, since another server may be reading the folder. */
async function store(folder: string, assets: EditorAssets, digest: string = ""): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const [name, content] of [...assets, [STAMP, digest] as const]) {
    const draft = join(folder, `${name}.${randomUUID()}`);
    await writeFile(draft, content);
    await rename(draft, join(folder, name));
  }
}

/**
 * Writes the editor's assets into `folder`, unless it already holds those of these very sources. A package
 * ships that folder as `editor_assets/`, beside this module.
 */
export async function buildEditorAssets(folder: string = pathTo("./editor_assets")): Promise<void> {
  if (await isCurrent(folder)) return;
  const digest = await digestOfSources();
  await store(folder, await build(), digest);
}

/** The prebuilt assets if they match the sources, and otherwise a fresh bundle. */
export async function loadEditorAssets(): Promise<EditorAssets> {
  const folder = pathTo("./editor_assets");
  const mayBundle = Deno.permissions.querySync({ name: "run" }).state === "granted";
  if (mayBundle && !await isCurrent(folder)) {
    const digest = await digestOfSources();
    const assets = await build();
    await store(folder, assets, digest).catch(
      () => {/* A read-only checkout bundles again at each start. */},
    );
    return assets;
  }
  if (!existsSync(join(folder, STAMP))) {
    throw new Error(
      "The editor is not built. Run `deno task build:editor`, or start with `deno task start`.",
    );
  }
  const assets: EditorAssets = new Map();
  for (const name of NAMES) assets.set(name, await bytesOf(join(folder, name)));
  return assets;
}

if (import.meta.main) await buildEditorAssets(Deno.args[0]);
