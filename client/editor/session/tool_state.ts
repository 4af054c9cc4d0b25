import { batch, type Signal, signal, untracked } from "@preact/signals";
import type { Matrix4 } from "three";
import {
  type Bounds,
  type Edit,
  type EditError,
  type EditResult,
  loadSolids,
  type MeshDocument,
} from "../../../core/mod.ts";
import { type Elements, existing, type Mode, NOTHING, sizeOf, verticesOf } from "../elements.ts";
import { planInWorker, solidsUrl } from "../files/file_jobs.ts";
import type { Interaction, InteractionContext } from "../interactions/interaction.ts";
import type { TransformKind, TransformStep } from "../interactions/transform_math.ts";
import { TransformSettings } from "../interactions/transform_settings.ts";
import { type Draft, MAX_DRY_RUN_ELEMENTS, type ToolContext } from "../tools/context.ts";
import { ModalTool } from "../tools/modal_tool.tsx";
import { planOf } from "../tools/plan.ts";
import type { ToolSpec } from "../tools/spec.ts";
import { Target } from "../tools/target.ts";
import { transformSpec } from "../tools/transform.ts";
import { type Fields, initialValues, type ValuesOf, whyInvalid } from "../ui/fields.tsx";
import { toastProblem } from "../ui/toasts.tsx";
import { followRoomUnit } from "../ui/units.ts";
import type { Viewport } from "../viewport/viewport.ts";
import { BackgroundJob } from "./background_job.ts";
import { LastTool, type ToolUse } from "./last_tool.ts";
import type { PinState } from "./pin_state.ts";
import type { PointerState } from "./pointer_state.ts";
import type { SelectionState } from "./selection_state.ts";
import type { ViewState } from "./view_state.ts";

interface Dependencies {
  readonly document: MeshDocument;
  readonly viewport: Viewport;
  readonly selection: SelectionState;
  readonly pointer: PointerState;
  readonly view: ViewState;
  readonly pins: PinState;
  readonly busy: Signal<string | undefined>;
  whyReadOnly(): string | undefined;
}

/** The tool in use and the tools' settings. Tools and interactions see it only through their contexts. */
export class ToolState implements ToolContext, InteractionContext {
  readonly document: MeshDocument;
  readonly viewport: Viewport;
  readonly selection: SelectionState;
  readonly pointer: PointerState;
  /** Which handles are drawn on the selection. */
  readonly gizmo: Signal<TransformKind | undefined> = signal("move");
  readonly snap: Signal<boolean> = signal(false);
  readonly interaction: Signal<Interaction | undefined> = signal();
  readonly draft: Signal<Draft | undefined> = signal();
  readonly drag: Signal<Matrix4 | undefined> = signal();
  readonly previewedStep: Signal<TransformStep | undefined> = signal();
  readonly settings: TransformSettings = new TransformSettings();
  readonly job: BackgroundJob = new BackgroundJob();
  readonly last: LastTool;
  readonly #editor: Dependencies;
  /** The use that is undone while its form is open again, and the count of own edits just after the undo. */
  #adjusting: { use: ToolUse; draft: Draft; ownEdits: number } | undefined;

  constructor(editor: Dependencies) {
    this.#editor = editor;
    this.document = editor.document;
    this.viewport = editor.viewport;
    this.selection = editor.selection;
    this.pointer = editor.pointer;
    this.last = new LastTool(editor.document);
    // Closing a form stops its work.
    this.draft.subscribe(() => this.job.cancel());
    followRoomUnit(editor.document);
    // Leaving in the middle of an adjustment would leave the edit undone. It goes first, so that the redo is guarded.
    addEventListener("beforeunload", () => this.cancelAdjusting(), { capture: true });
    // However an adjustment's form is closed without being applied, the edit comes back.
    this.draft.subscribe((draft) =>
      draft !== this.#adjusting?.draft && untracked(() => this.cancelAdjusting())
    );
  }

  get canDryRun(): boolean {
    return sizeOf(this.selection.elements.value) <= MAX_DRY_RUN_ELEMENTS;
  }

  whyReadOnly(): string | undefined {
    return this.#editor.whyReadOnly();
  }

  /** Why the selection cannot be transformed, if it cannot. */
  whyImmovable(): string | undefined {
    const { mesh } = this.document;
    const touchesLock = (vertex: string): boolean =>
      mesh.facesOfVertex(vertex).some((face) => mesh.isLocked(face));
    const locked = this.canDryRun && [...verticesOf(mesh, this.selection.elements.value)].some(touchesLock);
    return this.whyReadOnly() ??
      (locked ? "The selection touches a locked face. Unlock it first." : undefined);
  }

  target(): Target {
    const { mode, elements, clicked } = this.selection;
    return new Target(this.document.mesh, mode.value, elements.value, clicked.value);
  }

  dryRun(edit: Edit | Edit[]): EditError | undefined {
    const error = this.document.whyNot(edit);
    if (error?.code !== "not-loaded") return error;
    const draft = this.draft.peek();
    // Only an open form is worth the download, and is then checked and previewed again. Applying reports a failure.
    if (draft) {
      loadSolids({ wasmUrl: solidsUrl(), importManifold: () => import("manifold-3d") }).then(
        () => draft.values.value = { ...draft.values.value },
        () => {},
      );
    }
  }

  apply(edit: Edit | Edit[]): void {
    this.cancelAdjusting();
    try {
      this.document.edit(edit);
    } catch (error) {
      toastProblem(error);
    }
  }

  applyTransform(step: TransformStep): void {
    const spec = transformSpec(step);
    try {
      this.perform(spec, initialValues(spec.fields!(this.target())));
    } catch (error) {
      toastProblem(error);
    }
  }

  perform(spec: ToolSpec, values: ValuesOf<Fields>): void {
    const target = this.target();
    const plan = planOf(spec, target, values);
    if (typeof plan === "string") throw new Error(plan);
    if (!spec.isHeavy?.(target, values)) {
      try {
        return this.#commit(spec, target, values, () => this.document.edit(plan));
      } catch (error) {
        if ((error as EditError).code !== "not-loaded") throw error;
      }
    }
    this.#performInWorker(spec, target, values, plan as Edit).catch(toastProblem);
  }

  /** The form stays open meanwhile, so that a refused edit can be tried with other values. */
  async #performInWorker(
    spec: ToolSpec,
    target: Target,
    values: ValuesOf<Fields>,
    edit: Edit,
  ): Promise<void> {
    if (this.interaction.value instanceof ModalTool) this.interaction.value.leaveToForm();
    const planned = await this.job.run(
      spec.label,
      (watch) => planInWorker(this.document.snapshot(), edit, watch),
    );
    if (!planned) return;
    const { mesh, mode, selection, clicked } = target;
    const now = new Target(mesh, mode, existing(mesh, selection), clicked);
    this.#commit(spec, now, values, () => this.document.applyPlanned(planned));
  }

  /** Makes a tool's edit, closes its form and selects what it made. */
  #commit(spec: ToolSpec, target: Target, values: ValuesOf<Fields>, edit: () => EditResult): void {
    const count = spec.selects === "counterparts" ? target.faces().length : undefined;
    const fields = spec.fields?.(target);
    const { mode, elements } = this.selection;
    batch(() => {
      const result = edit();
      const { vertices, faces } = result;
      this.draft.value = this.#adjusting = undefined;
      if (this.interaction.value instanceof ModalTool) this.endInteraction();
      if (typeof spec.selects === "function") {
        this.selection.set(spec.selects(result, this.document.mesh, values));
      } else if (spec.selects) {
        const made = spec.selects === "vertex" ? { vertices } : { faces: faces.slice(0, count) };
        // A single new vertex forms no edge or face, so only vertex mode can hold it.
        if (spec.selects !== "vertex") mode.value = "face";
        else if (vertices.length === 1 || mode.value === "face") mode.value = "vertex";
        this.selection.set({ ...NOTHING, ...made });
      }
      const after = { mode: mode.value, elements: elements.value };
      this.last.use.value = fields && { spec, fields, values, target, result, after };
    });
  }

  openDraft(spec: ToolSpec, fields: Fields, values: ValuesOf<Fields>, modally: boolean = false): void {
    const draft = { spec, fields, values: signal(values) };
    batch(() => {
      this.endInteraction();
      if (modally) this.startInteraction(() => new ModalTool(this, draft));
      this.draft.value = draft;
    });
  }

  /** Why a form cannot be applied with its present values, if it cannot. */
  whyNotApply({ spec, fields, values }: Draft): string | undefined {
    const plan = this.whyReadOnly() ?? whyInvalid(fields, values.value) ??
      planOf(spec, this.target(), values.value);
    if (typeof plan === "string") return plan;
    return this.canDryRun && !spec.isHeavy?.(this.target(), values.value)
      ? this.dryRun(plan)?.message
      : undefined;
  }

  applyDraft(): void {
    const draft = this.draft.value;
    if (!draft) return;
    try {
      const problem = this.whyNotApply(draft);
      if (problem) toastProblem(problem);
      else this.perform(draft.spec, draft.values.value);
    } catch (error) {
      toastProblem(error);
    }
  }

  closeDraft(): void {
    batch(() => {
      this.draft.value = undefined;
      if (this.interaction.value instanceof ModalTool) this.interaction.value.leaveToForm();
    });
  }

  /** Undoes the last use of a tool, and opens its form with the same selection and values. */
  adjustLast(): void {
    const use = this.last.use.value;
    if (!use) return;
    const { spec, fields, values, target } = use;
    batch(() => {
      this.endInteraction();
      this.document.undo();
      this.last.use.value = undefined;
      this.#select(target.mode, target.selection);
      this.selection.clicked.value = target.clicked;
      this.openDraft(spec, fields, values);
      this.#adjusting = { use, draft: this.draft.value!, ownEdits: this.last.ownEdits };
    });
  }

  /** Brings back the edit that is being adjusted, if there is one. Call it before starting another edit. */
  cancelAdjusting(): void {
    if (!this.#adjusting) return;
    const { use, draft, ownEdits } = this.#adjusting;
    this.#adjusting = undefined;
    batch(() => {
      if (this.draft.value === draft) this.draft.value = undefined;
      try {
        // Any edit since the undo, such as a pin, has emptied the redo stack.
        if (ownEdits !== this.last.ownEdits) {
          this.#select(use.target.mode, use.target.selection);
          return this.perform(use.spec, use.values);
        }
        this.document.redo();
        this.#select(use.after.mode, use.after.elements);
        this.last.use.value = { ...use };
      } catch (error) {
        toastProblem(error);
      }
    });
  }

  #select(mode: Mode, elements: Elements): void {
    this.selection.mode.value = mode;
    this.selection.set(elements);
  }

  /** Also ends the interaction in progress, and closes an open form or note. */
  startInteraction(create: (context: InteractionContext) => Interaction): void {
    this.cancelAdjusting();
    const next = create(this);
    batch(() => {
      this.endInteraction();
      this.interaction.value = next;
      this.draft.value = this.#editor.pins.open.value = undefined;
      next.start?.();
    });
  }

  endInteraction(): void {
    batch(() => {
      const ending = this.interaction.peek();
      this.interaction.value = undefined;
      ending?.end?.();
    });
  }

  frame(bounds: Bounds): void {
    this.#editor.view.frame(bounds);
  }

  whileBusy<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
    const { busy } = this.#editor;
    busy.value = label;
    return work().finally(() => busy.value = undefined);
  }
}
