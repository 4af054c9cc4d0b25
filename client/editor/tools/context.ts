import type { Signal } from "@preact/signals";
import type { Bounds, Edit, EditError } from "../../../core/mod.ts";
import type { Interaction, InteractionContext } from "../interactions/interaction.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";
import type { ToolSpec } from "./spec.ts";
import type { Target } from "./target.ts";

/** A dry run costs as much as the edit itself. For a larger selection, a tool is checked only when it is used. */
export const MAX_DRY_RUN_ELEMENTS = 250;

/** A tool whose form is open. */
export interface Draft {
  spec: ToolSpec;
  fields: Fields;
  values: Signal<ValuesOf<Fields>>;
}

/** All that a tool may ask of the editor. */
export interface ToolContext {
  /** Why nothing can be edited now, if that is so. */
  whyReadOnly(): string | undefined;
  /** The selection, in the form that tools read. */
  target(): Target;
  /** Whether the selection has at most {@linkcode MAX_DRY_RUN_ELEMENTS} elements. */
  readonly canDryRun: boolean;
  /** Tries an edit without keeping it. Returns the error that it would throw. */
  dryRun(edit: Edit | Edit[]): EditError | undefined;
  /** Makes a tool's edit, and selects what it made. Throws if the edit is illegal. */
  perform(spec: ToolSpec, values: ValuesOf<Fields>): void;
  /** Opens a tool's form. With `modally`, the pointer and the keys set its values as `spec.modal` says. */
  openDraft(spec: ToolSpec, fields: Fields, values: ValuesOf<Fields>, modally?: boolean): void;
  /** Makes the open form's edit and closes it, or shows why not. */
  applyDraft(): void;
  closeDraft(): void;
  /** Hands the pointer and the keys to a modal tool. */
  startInteraction(create: (context: InteractionContext) => Interaction): void;
  /** Moves the camera so that a box fits into the view. */
  frame(bounds: Bounds): void;
  /** Shows a progress bar with a label until `work` ends. */
  whileBusy<Result>(label: string, work: () => Promise<Result>): Promise<Result>;
}
