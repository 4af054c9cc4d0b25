import { signal } from "@preact/signals";
import type { Edit, Polygons, Vec3 } from "../../../core/mod.ts";
import type { Command } from "../commands/command.ts";
import { readFiles } from "../files/file_jobs.ts";
import type { Editor } from "../session/editor.ts";
import { type Fields, initialValues, type ValuesOf } from "../ui/fields.tsx";
import { chooseFiles } from "../ui/file_drop.tsx";
import type { Icon } from "../ui/icon.tsx";
import { toast, toastProblem } from "../ui/toasts.tsx";
import { planOf } from "./plan.ts";
import { previewOf } from "./preview.ts";
import type { Target } from "./target.ts";

/** Where a tool stands in the toolbar and the menus. */
export type Section = "add" | "build" | "topology" | "shape" | "finish";

/** All that there is to say about a tool. {@linkcode tool} makes its button, menu item, form and preview. */
export interface ToolSpec<Spec extends Fields = Fields> {
  label: string;
  about: string;
  icon: Icon;
  keys: string[];
  section: Section;
  /** With fields, a form opens first. */
  fields?(target: Target): Spec;
  /** The edit to make. It throws `Unsuitable` (see target.ts) to say why there is none. */
  edit(target: Target, values: ValuesOf<Spec>): Edit | Edit[];
  /** The fields' first values may be illegal where others are legal, so they do not grey the tool out. */
  tentative?: boolean;
  /** It costs as much as the whole part, however little is selected, so it is not tried out beforehand. */
  untried?: boolean;
  /** Whether the form shows the result before it is applied. */
  preview?: boolean;
  /** A number field that an arrow in the viewport sets. */
  handle?: { field: keyof Spec & string; direction(target: Target, values: ValuesOf<Spec>): Vec3 };
  /**
   * What to select afterwards: the new faces, the new vertices, or only the first new faces, one for each that
   * was selected. Otherwise the selection follows by itself.
   */
  selects?: "face" | "vertex" | "counterparts";
}

export interface Tool extends Command {
  spec: ToolSpec;
  /** Its place in the registry. */
  rank: number;
}

/** Trying an edit out costs as much as making it, so for a larger selection it is left until it is asked for. */
export const LARGEST_TRIAL = 250;

let made = 0;

export function tool<Spec extends Fields>(typed: ToolSpec<Spec>): Tool {
  const spec = typed as unknown as ToolSpec, { label, about, icon, keys } = spec;
  return {
    spec,
    rank: made++,
    label: spec.fields ? `${label}…` : label,
    about,
    icon,
    keys,
    whyNot(editor: Editor): string | undefined {
      const readOnly = editor.whyReadOnly();
      if (readOnly || !editor.canTryEdits || spec.section === "add") return readOnly;
      const plan = planOf(spec, editor.target());
      if (typeof plan === "string") return plan;
      const refusal = spec.untried ? undefined : editor.document.whyNot(plan);
      if (!refusal || spec.tentative && refusal.code !== "locked") return;
      // Which edit of a batch failed means nothing to someone who selected several edges.
      return refusal.message.replace(/ \(edit \d+ of the batch\)/, "");
    },
    run(editor: Editor): void {
      const target = editor.target();
      if (!spec.fields) return editor.perform(spec, {});
      const fields = spec.fields(target);
      const values = initialValues(fields);
      editor.draft.value = { spec, fields, values: signal(values) };
      // Something new starts beside the mesh, which may be out of view.
      const added = spec.section === "add" && previewOf(spec, target, values)?.bounds();
      if (!added) return;
      const { min, max } = target.mesh.bounds() ?? added;
      editor.frame({
        min: min.map((low, axis) => Math.min(low, added.min[axis])) as Vec3,
        max: max.map((high, axis) => Math.max(high, added.max[axis])) as Vec3,
      });
    },
  };
}

const NO_POLYGONS: Polygons = {
  positions: new Float64Array(),
  corners: new Uint32Array(),
  loopStarts: Uint32Array.of(0),
  faceStarts: Uint32Array.of(0),
};

/** A tool that first asks for a file, and works with its polygons. */
export function fileTool<Spec extends Fields>(specFor: (polygons: Polygons) => ToolSpec<Spec>): Tool {
  const spec = specFor(NO_POLYGONS);
  async function open(editor: Editor, files: File[]): Promise<void> {
    editor.busy.value = "Reading the file";
    const { polygons, warnings } = await readFiles(files, {}).finally(() => editor.busy.value = undefined);
    if (warnings.length > 0) {
      toast({ kind: "problem", text: "Not all of the file is used.", details: warnings });
    }
    tool(specFor(polygons)).run(editor);
  }
  return {
    ...tool({ ...spec, tentative: true }),
    label: `${spec.label}…`,
    run: (editor) => chooseFiles((files) => open(editor, files).catch(toastProblem)),
  };
}
