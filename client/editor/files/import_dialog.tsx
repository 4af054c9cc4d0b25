/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { FileBox } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { formats, type ReadOptions } from "../../../core/mod.ts";
import { Checkbox, Problem, Progress, Warnings } from "../ui/controls.tsx";
import { FormDialog } from "../ui/dialog.tsx";
import { FieldInputs, type Fields, initialValues, type ValuesOf } from "../ui/fields.tsx";
import { counted, messageOf } from "../wording.ts";
import { modelAmong, type ReadFile, readFiles } from "./file_jobs.ts";

export const FORMAT_LABELS: Record<string, string> = Object.fromEntries(
  formats.map(({ name, label }) => [name, label]),
);

const FORMAT = {
  format: { label: "Format", initial: "", options: { "": "Tell from the file", ...FORMAT_LABELS } },
} satisfies Fields;

const ARCHIVE = {
  entry: { label: "Model in the archive", initial: "", placeholder: "Its name, if there are several" },
} satisfies Fields;

const REPAIR = {
  weld: {
    label: "Weld vertices",
    initial: "",
    options: { "": "For STL and glTF", always: "Always", never: "Never" },
  },
  tolerance: { label: "Weld within", initial: NaN, placeholder: "A share of the model's size" },
  codePage: { label: "Code page", initial: "", placeholder: "windows-1252" },
  closeTJunctions: { label: "Close T-junctions", initial: false },
  splitComponents: { label: "Separate parts that touch at a vertex", initial: false },
  dropUnusedVertices: { label: "Drop vertices that no face uses", initial: false },
  keepInsideOut: { label: "Leave closed surfaces facing inward", initial: false },
  strict: { label: "Refuse the file if it needs repair", initial: false },
} satisfies Fields;

const DRAWING = {
  curves: { label: "Curves within (mm)", initial: NaN, placeholder: "To suit the size" },
  dpi: { label: "Pixels an inch", initial: NaN, placeholder: "96", quantity: "number" },
  excludeColors: { label: "Leave out colours", initial: "", placeholder: "red #0000ff" },
  cutColors: { label: "Cut only colours", initial: "", placeholder: "All" },
  gap: { label: "Close gaps up to (mm)", initial: NaN, placeholder: "The stroke's width" },
  layers: { label: "DXF layers", initial: "", placeholder: "All, or Outline, Holes" },
  dxfUnit: {
    label: "DXF unit",
    initial: "",
    options: {
      "": "Tell from the file",
      mm: "Millimetres",
      cm: "Centimetres",
      m: "Metres",
      in: "Inches",
      ft: "Feet",
    },
  },
  keepWhite: { label: "Keep white shapes", initial: false },
} satisfies Fields;

/** Formats in which Y is up, by specification or by custom. */
const Y_UP_FORMATS = ["obj", "gltf", "glb"];

const ALL = { ...FORMAT, ...ARCHIVE, ...REPAIR, ...DRAWING };

function optionsOf(values: ValuesOf<typeof ALL>): ReadOptions {
  const { format, weld, tolerance, codePage, curves, dpi, excludeColors, keepWhite, ...rest } = values;
  const { cutColors, gap, layers, dxfUnit, ...flags } = rest;
  const given = (value: number): number | undefined => Number.isNaN(value) ? undefined : value;
  const colors = (text: string): string[] => text.match(/[^\s,(]+(\([^)]*\))?/g) ?? [];
  const drawing = {
    tolerance: given(curves),
    gap: given(gap),
    cutColors: colors(cutColors),
    excludeColors: colors(excludeColors),
  };
  return {
    ...flags,
    format: format || undefined,
    weld: weld ? weld === "always" : undefined,
    tolerance: given(tolerance),
    codePage: codePage.trim() || undefined,
    svg: { ...drawing, dpi: given(dpi), keepWhite },
    dxf: { ...drawing, unit: dxfUnit || undefined, layers: layers.split(",").filter((name) => name.trim()) },
  };
}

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
  const values = useSignal(initialValues(ALL));
  const read = useSignal<ReadFile>();
  const problem = useSignal<string>();
  const progress = useSignal<number>();
  const adding = useSignal(false);
  const { name } = modelAmong(files);
  const isDrawing = useSignal(/\.(svg|dxf)$/i.test(name));

  useEffect(() => {
    const stale = new AbortController();
    read.value = problem.value = progress.value = undefined;
    readFiles(files, optionsOf(values.value), {
      signal: stale.signal,
      onProgress: (part) => progress.value = part,
    })
      .then((file) => {
        read.value = file;
        isDrawing.value = file.format === "svg" || file.format === "dxf";
      }, (error) => stale.signal.aborted || (problem.value = messageOf(error)));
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
      {/\.zip$/i.test(name) && <FieldInputs fields={ARCHIVE} values={values} />}
      <Warnings warnings={file?.warnings ?? []} />
      {children}
      {asksUp && !isDrawing.value && (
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
          <FieldInputs fields={{ ...FORMAT, ...isDrawing.value ? DRAWING : REPAIR }} values={values} />
        </div>
      </details>
    </FormDialog>
  );
}
