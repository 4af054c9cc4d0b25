import type {
  Edit,
  FormatError,
  PlannedEdit,
  Polygons,
  PrintFindings,
  ReadOptions,
  WriteOptions,
} from "../../../core/mod.ts";
import { assetPath } from "../site.ts";

export interface ReadFile {
  polygons: Polygons;
  warnings: string[];
  format: string;
}

export interface WrittenFile {
  /** The file that was asked for, then any that belong beside it. */
  files: File[];
  warnings: string[];
}

export type FileJob =
  | { read: File; companions: File[]; options: ReadOptions; dracoUrl: string }
  | { write: Polygons; options: WriteOptions }
  | { plan: Edit; snapshot: Uint8Array; wasmUrl: string }
  | { inspect: Polygons };

export type JobResult = ReadFile | WrittenFile | PlannedEdit | PrintFindings;

/** What a dialog needs of a `FormatError`, which loses its fields on the way from a worker. */
export type FileFailure = Pick<FormatError, "message" | "format" | "entries">;

export type FileReport = { progress: number } | { error: FileFailure } | { result: JobResult };

/** How a job reports, and how it is stopped. */
export interface Watch {
  onProgress?: (fraction: number) => void;
  signal?: AbortSignal;
}

let source: Promise<string> | undefined;

/**
 * Fetches the worker's script ahead of need and keeps it, because a copy of the mesh matters most just when
 * the server cannot be reached.
 */
export function prefetchWorker(): Promise<string> {
  return source ??= fetch(assetPath("file_worker.js")).then(async (response) => {
    if (!response.ok) throw new Error();
    return URL.createObjectURL(await response.blob());
  }).catch(() => {
    source = undefined;
    return assetPath("file_worker.js");
  });
}

async function run<Result>(job: FileJob, { onProgress, signal }: Watch): Promise<Result> {
  const worker = new Worker(await prefetchWorker(), { type: "module" });
  return new Promise<Result>((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener("abort", () => reject(signal.reason));
    worker.onerror = () => reject(new Error("The browser stopped the work before it was done."));
    worker.onmessage = ({ data }: MessageEvent<FileReport>) => {
      if ("progress" in data) onProgress?.(data.progress);
      else if ("error" in data) reject(Object.assign(new Error(), data.error));
      else resolve(data.result as Result);
    };
    worker.postMessage(job);
  }).finally(() => worker.terminate());
}

/** The model among some files that were chosen together. The others are its materials, buffers or textures. */
export function modelAmong(files: File[]): File {
  return files.find(({ name }) => !/\.(mtl|bin|png|jpe?g)$/i.test(name)) ?? files[0];
}

export function readFiles(files: File[], options: ReadOptions, watch: Watch = {}): Promise<ReadFile> {
  // The worker runs from a blob, against which a path does not resolve.
  const dracoUrl = location.origin + assetPath("draco.wasm");
  return run({ read: modelAmong(files), companions: files, options, dracoUrl }, watch);
}

/** Writes a file and hands it to the browser as a download. Returns what the format could not hold. */
export async function download(
  polygons: Polygons,
  options: WriteOptions,
  watch: Watch = {},
): Promise<string[]> {
  const { files, warnings } = await run<WrittenFile>({ write: polygons, options }, watch);
  for (const file of files) {
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download: file.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  return warnings;
}

/** The address of the WebAssembly for booleans. It is whole, since the worker runs from a blob. */
export function solidsUrl(): string {
  return location.origin + assetPath("manifold.wasm");
}

/** Works out an edit on a snapshot, for `applyPlanned`. */
export function planInWorker(snapshot: Uint8Array, edit: Edit, watch: Watch): Promise<PlannedEdit> {
  return run({ plan: edit, snapshot, wasmUrl: solidsUrl() }, watch);
}

export function inspectInWorker(polygons: Polygons, watch: Watch): Promise<PrintFindings> {
  return run({ inspect: polygons }, watch);
}
