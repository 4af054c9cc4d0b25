/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import {
  assetOf,
  type FaceId,
  formats,
  type Mesh,
  type Polygons,
  type Vec3,
  type WriteOptions,
} from "../../../core/mod.ts";
import { remembered } from "../preferences.ts";
import { Progress } from "../ui/controls.tsx";
import { FormDialog } from "../ui/dialog.tsx";
import { FieldInputs, type Fields, initialValues, whyInvalid } from "../ui/fields.tsx";
import { toast } from "../ui/toasts.tsx";
import { counted } from "../wording.ts";
import { download } from "./file_jobs.ts";
import { FORMAT_LABELS } from "./import_options.ts";
import { PrintWarning } from "./print_warning.tsx";

const lastFormat = remembered("exportFormat", "obj");

const ENCODINGS: Record<string, Record<string, string>> = {
  stl: { binary: "Binary", ascii: "Text" },
  ply: { binary: "Binary", "binary-big-endian": "Binary, big-endian", ascii: "Text" },
};

export function ExportDialog(
  { mesh, name, selected = [] }: { mesh: Mesh; name: string; selected?: FaceId[] },
): JSX.Element {
  const bounds = useMemo(() => mesh.bounds(), []);
  const leaving = useMemo(() => new AbortController(), []);
  useEffect(() => () => leaving.abort(), []);
  const all = {
    format: {
      label: "Format",
      initial: lastFormat.peek() in FORMAT_LABELS ? lastFormat.peek() : "obj",
      options: FORMAT_LABELS,
    },
    encoding: { label: "Encoding", initial: "binary" },
    drawing: {
      label: "Draw",
      initial: "",
      options: {
        "": "Flat faces, side by side",
        0: "A section across X",
        1: "A section across Y",
        2: "A section across Z",
      },
    },
    at: { label: "Section at", initial: NaN, placeholder: "The middle" },
    inPlace: { label: "Keep parts in place", initial: false },
    kerf: { label: "Kerf (mm)", initial: 0, min: 0 },
    triangulate: { label: "Only triangles", initial: false },
    onlySelected: {
      label: `Only the selected ${counted(selected.length, "face").replace(/^1 /, "")}`,
      initial: false,
    },
  } satisfies Fields;
  const values = useSignal(initialValues(all));
  const progress = useSignal<number | "starting">();
  const { format, drawing, at, inPlace, kerf, triangulate, onlySelected } = values.value;
  const isDrawing = format === "svg" || format === "dxf";
  const encodings = ENCODINGS[format];
  const encoding = encodings?.[values.value.encoding] ? values.value.encoding : "binary";
  const fields = {
    format: all.format,
    ...encodings && { encoding: { ...all.encoding, options: encodings } },
    ...isDrawing &&
      { drawing: all.drawing, ...drawing ? { at: all.at } : { inPlace: all.inPlace }, kerf: all.kerf },
    ...["obj", "ply", "off"].includes(format) && { triangulate: all.triangulate },
    ...selected.length > 0 && { onlySelected: all.onlySelected },
  };

  function section(): WriteOptions["section"] {
    if (!drawing || !bounds) return;
    const axis = Number(drawing);
    const along = (value: number): Vec3 => [0, 0, 0].with(axis, value) as Vec3;
    return {
      point: along(Number.isNaN(at) ? (bounds.min[axis] + bounds.max[axis]) / 2 : at),
      normal: along(1),
    };
  }

  function faces(): FaceId[] | undefined {
    return onlySelected ? selected.filter((face) => mesh.hasFace(face)) : undefined;
  }

  function polygons(): Polygons {
    return mesh.toPolygons(faces());
  }

  async function save(): Promise<void> {
    const problem = whyInvalid(fields, values.value);
    if (problem) throw new Error(problem);
    const fileName = name + formats.find((each) => each.name === format)!.extensions[0];
    const options: WriteOptions = {
      format,
      name: fileName,
      ...encodings && { encoding: encoding as WriteOptions["encoding"] },
      ..."triangulate" in fields && { triangulate },
      ...isDrawing && { kerf, section: section(), inPlace: inPlace && !drawing },
    };
    progress.value = "starting";
    try {
      const details = await download(await assetOf(mesh, { faces: faces() }), options, {
        signal: leaving.signal,
        onProgress: (fraction) => progress.value = fraction,
      });
      lastFormat.value = format;
      toast({ kind: details.length > 0 ? "problem" : "done", text: `Exported ${fileName}.`, details });
    } finally {
      progress.value = undefined;
    }
  }

  return (
    <FormDialog title={`Export ${name}`} action="Export" onSubmit={save}>
      <div class="options">
        <FieldInputs fields={fields} values={values} />
      </div>
      {["stl", "3mf"].includes(format) && <PrintWarning key={onlySelected} polygons={polygons} />}
      {progress.value !== undefined && (
        <Progress label="Writing" fraction={progress.value === "starting" ? undefined : progress.value} />
      )}
    </FormDialog>
  );
}
