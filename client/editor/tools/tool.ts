/**
 * Turns a tool's description into something that can be checked and run.
 *
 * 1. `whyNot` plans the edit with the fields' initial values, and dry-runs it. A refusal greys the tool out.
 * 2. `run` makes the edit at once if the tool has no fields. Otherwise it opens a draft: the tool's form.
 * 3. The form (stage/draft.tsx) plans again for each change of a value, and makes the edit on Apply.
 * 4. If the tool declares `modal` and was run by its key, modal_tool.tsx sets the draft's values meanwhile.
 */
import type { EditErrorCode, Polygons, Vec3 } from "../../../core/mod.ts";
import { readFiles } from "../files/file_jobs.ts";
import { type Fields, initialValues } from "../ui/fields.tsx";
import { chooseFiles } from "../ui/file_drop.tsx";
import { toast, toastProblem } from "../ui/toasts.tsx";
import type { ToolContext } from "./context.ts";
import { planOf } from "./plan.ts";
import { previewOf } from "./preview.ts";
import type { ToolSpec } from "./spec.ts";

export interface Tool {
  spec: ToolSpec;
  /** The spec's label, with "…" if the tool asks for more before it acts. */
  label: string;
  /** Its place in the registry. */
  rank: number;
  /** Why it cannot run now, if it cannot. */
  whyNot(context: ToolContext): string | undefined;
  /** `byKey` says that its shortcut was pressed, which starts a modal tool. */
  run(context: ToolContext, byKey?: boolean): void;
}

/** Refusals that no other values in the form can avoid. They grey a tool out even with `defaultsMayFail`. */
const REFUSED_FOR_ANY_VALUES: readonly EditErrorCode[] = ["locked"];

let nextRank = 0;

export function tool<Spec extends Fields>(typed: ToolSpec<Spec>): Tool {
  const spec = typed as unknown as ToolSpec;
  return {
    spec,
    rank: nextRank++,
    label: spec.fields ? `${spec.label}…` : spec.label,
    whyNot(context: ToolContext): string | undefined {
      const readOnly = context.whyReadOnly();
      if (readOnly || !context.canDryRun || spec.section === "add") return readOnly;
      const target = context.target();
      const plan = planOf(spec, target);
      if (typeof plan === "string") return plan;
      if (spec.skipDryRun || spec.isHeavy?.(target, initialValues(spec.fields?.(target) ?? {}))) return;
      const error = context.dryRun(plan);
      if (!error || spec.defaultsMayFail && !REFUSED_FOR_ANY_VALUES.includes(error.code)) return;
      // Which edit of a batch failed means nothing to someone who selected several edges.
      return error.message.replace(/ \(edit \d+ of the batch\)/, "");
    },
    run(context: ToolContext, byKey: boolean = false): void {
      const target = context.target();
      if (!spec.fields) return context.perform(spec, {});
      const fields = spec.fields(target);
      const values = initialValues(fields);
      context.openDraft(spec, fields, values, byKey && spec.modal !== undefined);
      // A new shape starts beside the mesh and may be out of view, so the camera frames both.
      const added = spec.section === "add" && previewOf(spec, target, values)?.bounds();
      if (!added) return;
      const { min, max } = target.mesh.bounds() ?? added;
      context.frame({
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
  async function open(context: ToolContext, files: File[]): Promise<void> {
    const { polygons, warnings } = await context.whileBusy("Reading the file", () => readFiles(files, {}));
    if (warnings.length > 0) {
      toast({ kind: "problem", text: "Not all of the file is used.", details: warnings });
    }
    tool(specFor(polygons)).run(context);
  }
  return {
    ...tool({ ...spec, defaultsMayFail: true }),
    label: `${spec.label}…`,
    run: (context) => chooseFiles((files) => open(context, files).catch(toastProblem)),
  };
}
