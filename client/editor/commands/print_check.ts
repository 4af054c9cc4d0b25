import { Printer } from "lucide-preact";
import { boundsOf, type Elements, existing, type Mode, NOTHING, sizeOf } from "../elements.ts";
import { inspectInWorker } from "../files/file_jobs.ts";
import type { Editor } from "../session/editor.ts";
import { toast } from "../ui/toasts.tsx";
import type { Command } from "./command.ts";

interface Fault {
  name: string;
  mode: Mode;
  elements: Elements;
}

let dismissReport: (() => void) | undefined;

/** Selects one kind of fault, and offers the next. */
function report(editor: Editor, problems: string[], faults: Fault[], index: number): void {
  const { mode, name, elements } = faults[index];
  const next = (index + 1) % faults.length;
  editor.selection.mode.value = mode;
  editor.selection.set(elements);
  const selected = existing(editor.mesh, editor.selection.elements.value);
  if (sizeOf(selected) > 0) editor.view.frame(boundsOf(editor.mesh, selected));
  dismissReport?.();
  dismissReport = toast({
    kind: "problem",
    text: `The mesh is not printable.${sizeOf(selected) > 0 ? ` The ${name} are selected.` : ""}`,
    details: problems,
    action: next === index
      ? undefined
      : { label: `Select the ${faults[next].name}`, run: () => report(editor, problems, faults, next) },
  });
}

export const checkForPrint: Command = {
  label: "Check for printing",
  about: "Finds open edges, parts that are inside out and faces that cross, and selects them.",
  icon: Printer,
  whyNot: ({ mesh }) => mesh.faceCount === 0 ? "The mesh has no faces." : undefined,
  async run(editor): Promise<void> {
    const { mesh } = editor;
    // The findings are indices into these lists, which edits may outdate while the worker runs.
    const vertices = mesh.vertices();
    const faces = mesh.faces();
    const { job } = editor.tools;
    const text = "Checking for printing";
    const dismiss = toast({
      kind: "done",
      text: `${text}…`,
      action: { label: "Stop", run: () => job.cancel() },
    });
    const found = await job.run(text, (watch) => inspectInWorker(mesh.toPolygons(), watch)).finally(dismiss);
    if (!found) return;
    const facesAt = (indices: number[]): Elements => ({
      ...NOTHING,
      faces: indices.map((index) => faces[index]),
    });
    const edges = found.openEdges.map(([from, to]) => [vertices[from], vertices[to]] as const);
    const faults = ([
      { name: "open edges", mode: "edge", elements: { ...NOTHING, edges } },
      { name: "inside-out parts", mode: "face", elements: facesAt(found.invertedParts.flat()) },
      { name: "crossing faces", mode: "face", elements: facesAt(found.intersectingFaces) },
    ] satisfies Fault[]).filter(({ elements }) => sizeOf(elements) > 0);
    if (faults.length > 0) return report(editor, found.problems, faults, 0);
    dismissReport?.();
    dismissReport = found.problems.length > 0
      ? toast({ kind: "problem", text: "The check is not complete.", details: found.problems })
      : toast({ kind: "done", text: "The mesh is printable." });
  },
};
