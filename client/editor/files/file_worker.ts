/** Reads or writes a file, plans an edit or checks a mesh, off the main thread. file_jobs.ts starts it. */
import "../no_eval.ts";
import { inspectPolygons, planEdit, readMesh, writeMesh } from "../../../core/mod.ts";
import type { FileFailure, FileJob, FileReport, JobResult } from "./file_jobs.ts";

function report(message: FileReport): void {
  postMessage(message);
}

async function bytesOf(file: File): Promise<Uint8Array> {
  return new Uint8Array(await file.arrayBuffer());
}

async function fetchBytes(url: string): Promise<Uint8Array> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`The server answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

async function work(job: FileJob): Promise<JobResult> {
  const onProgress = (progress: number): void => report({ progress });
  if ("plan" in job) {
    return planEdit(job.snapshot, job.plan, {
      wasmUrl: job.wasmUrl,
      importManifold: () => import("manifold-3d"),
      onProgress,
    });
  }
  if ("inspect" in job) return inspectPolygons(job.inspect);
  if ("read" in job) {
    const companion = (name: string): Promise<Uint8Array> | undefined => {
      const wanted = name.split(/[\\/]/).at(-1)!.toLowerCase();
      const file = job.companions.find((each) => each.name.toLowerCase() === wanted);
      return file && bytesOf(file);
    };
    const dracoWasm = (): Promise<Uint8Array> => fetchBytes(job.dracoUrl);
    const options = { ...job.options, name: job.read.name, companion, dracoWasm, onProgress };
    const { polygons, warnings, format } = await readMesh(await bytesOf(job.read), options);
    return { polygons, warnings, format };
  }
  const files: File[] = [];
  const warnings: string[] = [];
  const keep = (name: string, bytes: Uint8Array): number =>
    files.unshift(new File([bytes as BlobPart], name));
  const onWarning = (warning: string): number => warnings.push(warning);
  keep(
    job.options.name!,
    await writeMesh(job.write, { ...job.options, onProgress, onCompanion: keep, onWarning }),
  );
  return { files, warnings };
}

addEventListener("message", ({ data }: MessageEvent<FileJob>) => {
  work(data).then(
    (result) => report({ result }),
    ({ message, format, entries }: FileFailure) => report({ error: { message, format, entries } }),
  );
});
