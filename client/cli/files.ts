/** Meshes from and to local files. A path of `-` is standard input or output. */
import { basename, dirname, join } from "node:path";
import { readMesh, type ReadOptions, type ReadResult, writeMesh, type WriteOptions } from "../../core/mod.ts";
import { CommandError, EXIT } from "./command.ts";
import { companionsOf } from "./companions.ts";
import { progressBar } from "./progress.ts";

function failure(verb: "read" | "write", path: string, error: unknown): CommandError {
  const cause = (error as Error).message.replace(/ \(os error \d+\).*/s, "").toLowerCase();
  const isMissing = verb === "read" && error instanceof Deno.errors.NotFound;
  return new CommandError(
    `cannot-${verb}`,
    `Cannot ${verb} ${path}: ${cause}.`,
    isMissing ? EXIT.notFound : EXIT.failed,
  );
}

export async function readInput(path: string): Promise<Uint8Array> {
  try {
    return await (path === "-" ? new Response(Deno.stdin.readable).bytes() : Deno.readFile(path));
  } catch (error) {
    throw failure("read", path, error);
  }
}

/** Writes beside a file and then renames, so that a full disk does not destroy what was there. */
async function replaceFile(given: string, bytes: Uint8Array): Promise<void> {
  const existing = await Deno.stat(given).catch(() => undefined);
  if (existing && !existing.isFile) return Deno.writeFile(given, bytes);
  const path = existing ? await Deno.realPath(given) : given;
  const draft = join(dirname(path), `.meshloom-${crypto.randomUUID()}`);
  try {
    await Deno.writeFile(draft, bytes, { mode: existing?.mode ?? undefined });
    await Deno.rename(draft, path);
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    throw error;
  }
}

export async function writeOutput(path: string, bytes: Uint8Array): Promise<void> {
  try {
    if (path !== "-") return await replaceFile(path, bytes);
    for (let written = 0; written < bytes.length;) {
      written += await Deno.stdout.write(bytes.subarray(written));
    }
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe)) throw failure("write", path, error);
  }
}

/** Reads a model with the files that it names, and shows the progress. `realPath` is that of a temporary copy's model. */
export async function readMeshFile(
  path: string,
  options: ReadOptions,
  realPath: string = path,
): Promise<ReadResult> {
  const bytes = await readInput(path);
  const name = realPath === "-" ? undefined : basename(realPath);
  const bar = progressBar(`Reading ${name ?? "input"}`);
  return readMesh(bytes, { ...options, name, companion: companionsOf(realPath), onProgress: bar.update })
    .finally(bar.end);
}

export interface Written {
  /** The model, then any file that goes with it. */
  files: string[];
  bytes: number;
  warnings: string[];
}

/** Writes a model, with its `.mtl` if it has one, and shows the progress. */
export async function writeMeshFile(
  path: string,
  source: Parameters<typeof writeMesh>[0],
  options: WriteOptions,
  realPath: string = path,
): Promise<Written> {
  const name = realPath === "-" ? undefined : basename(realPath);
  const warnings: string[] = [];
  const companions = new Map<string, Uint8Array>();
  const bar = progressBar(`Writing ${name ?? "output"}`);
  const bytes = await writeMesh(source, {
    ...options,
    name,
    onProgress: bar.update,
    onWarning: (warning) => warnings.push(warning),
    onCompanion: name ? (name, bytes) => companions.set(join(dirname(realPath), name), bytes) : undefined,
  }).finally(bar.end);
  await writeOutput(path, bytes);
  for (const [path, bytes] of companions) await writeOutput(path, bytes);
  return { files: [path, ...companions.keys()], bytes: bytes.length, warnings };
}
