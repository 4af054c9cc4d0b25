import { batch, type Signal, signal } from "@preact/signals";
import type { Matrix4 } from "three";
import type { Bounds, Edit, EditError, MeshDocument } from "../../../core/mod.ts";
import { NOTHING, sizeOf, verticesOf } from "../elements.ts";
import type { Interaction, InteractionContext } from "../interactions/interaction.ts";
import type { TransformKind } from "../interactions/transform_math.ts";
import { MAX_DRY_RUN_ELEMENTS, type ToolContext } from "../tools/context.ts";
import { planOf } from "../tools/plan.ts";
import type { ToolSpec } from "../tools/spec.ts";
import { Target } from "../tools/target.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";
import { toastProblem } from "../ui/toasts.tsx";
import type { Viewport } from "../viewport/viewport.ts";
import type { PinState } from "./pin_state.ts";
import type { PointerState } from "./pointer_state.ts";
import type { SelectionState } from "./selection_state.ts";
import type { ViewState } from "./view_state.ts";

/** A tool whose form is open. */
export interface Draft {
  spec: ToolSpec;
  fields: Fields;
  values: Signal<ValuesOf<Fields>>;
}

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
  readonly #editor: Dependencies;

  constructor(editor: Dependencies) {
    this.#editor = editor;
    this.document = editor.document;
    this.viewport = editor.viewport;
    this.selection = editor.selection;
    this.pointer = editor.pointer;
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
    return this.document.whyNot(edit);
  }

  apply(edit: Edit | Edit[]): void {
    try {
      this.document.edit(edit);
    } catch (error) {
      toastProblem(error);
    }
  }

  perform(spec: ToolSpec, values: ValuesOf<Fields>): void {
    const target = this.target();
    const plan = planOf(spec, target, values);
    if (typeof plan === "string") throw new Error(plan);
    const count = spec.selects === "counterparts" ? target.faces().length : undefined;
    const { mode } = this.selection;
    batch(() => {
      const { vertices, faces } = this.document.edit(plan);
      this.draft.value = undefined;
      if (!spec.selects) return;
      const made = spec.selects === "vertex" ? { vertices } : { faces: faces.slice(0, count) };
      // A single new vertex forms no edge or face, so only vertex mode can hold it.
      if (spec.selects !== "vertex") mode.value = "face";
      else if (vertices.length === 1 || mode.value === "face") mode.value = "vertex";
      this.selection.set({ ...NOTHING, ...made });
    });
  }

  openDraft(spec: ToolSpec, fields: Fields, values: ValuesOf<Fields>): void {
    this.draft.value = { spec, fields, values: signal(values) };
  }

  /** Also ends the interaction in progress, and closes an open form or note. */
  startInteraction(create: (context: InteractionContext) => Interaction): void {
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
      this.interaction.peek()?.end?.();
      this.interaction.value = undefined;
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
