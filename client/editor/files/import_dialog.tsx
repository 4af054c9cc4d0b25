/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { FileBox } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Checkbox, Problem, Progress, Warnings } from "../ui/controls.tsx";
import { FormDialog } from "../ui/dialog.tsx";
import { FieldInputs, initialValues } from "../ui/fields.tsx";
import { counted, messageOf } from "../wording.ts";
import { type FileFailure, modelAmong, type ReadFile, readFiles } from "./file_jobs.ts";
import { entryFieldFor, fieldsFor, FORMAT_LABELS, IMPORT_FIELDS, optionsOf } from "./import_options.ts";

/** Formats in which Y is up, by specification or by custom. */
const Y_UP_FORMATS = ["obj", "gltf", "glb"];

/** Reads the file at once and again for each change of an option, so its warnings show before anything is changed. */
export function ImportDialog({ title, action, files, disabled, asksUp, onImport, children }: {
  title: string;
  action: string;
  files: File[];
  disabled?: boolean;
  /** Whether to ask which way up the model is to be shown. */
  asksUp: boolean;
  onImport: (file: ReadFile, up: "y" | "z") => unknown;
  children?: ComponentChildren;
}): JSX.Element {
  const values = useSignal(initialValues(IMPORT_FIELDS));
  const read = useSignal<ReadFile>();
  const problem = useSignal<string>();
  const progress = useSignal<number>();
  const adding = useSignal(false);
  const { name } = modelAmong(files);
  // These two outlast a reading, so that a field does not vanish while it is being changed.
  const format = useSignal(name.toLowerCase().split(".").at(-1));
  const entries = useSignal<readonly string[]>();
  const isDrawing = format.value === "svg" || format.value === "dxf";

  useEffect(() => {
    const stale = new AbortController();
    read.value = problem.value = progress.value = undefined;
    readFiles(files, optionsOf(values.value), {
      signal: stale.signal,
      onProgress: (part) => progress.value = part,
    })
      .then((file) => {
        read.value = file;
        format.value = file.format;
      }, (error: FileFailure) => {
        if (stale.signal.aborted) return;
        problem.value = messageOf(error);
        format.value = error.format ?? format.value;
        entries.value = error.entries ?? entries.value;
      });
    return () => stale.abort();
  }, [values.value]);

  const yUp = useSignal<boolean>();
  const showsYUp = yUp.value ?? Y_UP_FORMATS.includes(read.value?.format ?? "");

  async function submit(): Promise<void> {
    adding.value = true;
    // Lets the progress bar appear before the edit takes the main thread.
    await new Promise((resolve) => setTimeout(resolve, 30));
    try {
      await onImport(read.value!, showsYUp ? "y" : "z");
    } finally {
      adding.value = false;
    }
  }

  const file = read.value;
  return (
    <FormDialog title={title} action={action} disabled={disabled || !file} onSubmit={submit}>
      <div class="file-card">
        <span class="room-icon">
          <FileBox size={17} />
        </span>
        <div class="grow">
          <strong>{name}</strong>
          {adding.value ? <Progress label="Adding" /> : file
            ? (
              <small role="status">
                {FORMAT_LABELS[file.format]} · {counted(file.polygons.faceStarts.length - 1, "face")} ·{" "}
                {counted(file.polygons.positions.length / 3, "vertex")}
              </small>
            )
            : !problem.value && <Progress label="Reading" fraction={progress.value} />}
        </div>
      </div>
      <Problem text={problem.value} />
      {entries.value && <FieldInputs fields={entryFieldFor(entries.value)} values={values} />}
      <Warnings warnings={file?.warnings ?? []} />
      {children}
      {asksUp && !isDrawing && (
        <Checkbox
          label="Show it with Y up"
          about="This turns the camera, and changes no coordinates."
          checked={showsYUp}
          onChange={(checked) => yUp.value = checked}
        />
      )}
      <details>
        <summary>Options</summary>
        <div class="options">
          <FieldInputs fields={fieldsFor(format.value)} values={values} />
        </div>
      </details>
    </FormDialog>
  );
}
