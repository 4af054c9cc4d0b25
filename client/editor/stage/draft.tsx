/** @jsxImportSource preact */
import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Vector3 } from "three";
import { attempt } from "../commands/command.ts";
import { adjustLast } from "../commands/edit.ts";
import { centerOf } from "../elements.ts";
import type { Editor } from "../session/editor.ts";
import { snapped, travelAlong } from "../interactions/transform_math.ts";
import type { Draft } from "../tools/context.ts";
import { ModalTool } from "../tools/modal_tool.tsx";
import { planOf } from "../tools/plan.ts";
import { Button, Problem, Progress } from "../ui/controls.tsx";
import { FieldInputs } from "../ui/fields.tsx";
import { Keys } from "../ui/keys.tsx";
import { pixelOf } from "../viewport/navigation.ts";
import { onScreen } from "../viewport/screen.ts";
import { Arrow } from "./gizmo.tsx";

interface DraftProps {
  editor: Editor;
  draft: Draft;
}

/** The form of a tool that has options. The mesh and the camera stay live behind it. */
export function DraftForm({ editor, draft }: DraftProps): JSX.Element {
  const { spec, fields, values } = draft;
  const form = useRef<HTMLFormElement>(null);
  const { tools } = editor;
  const problem = useComputed(() => (editor.shown.revision.value, tools.whyNotApply(draft))).value;
  const job = tools.job.shown.value;
  const interaction = tools.interaction.value;
  const modal = interaction instanceof ModalTool ? interaction : undefined;
  useLayoutEffect(() => {
    if (modal) editor.viewport.canvas.focus();
    else if (!form.current!.contains(document.activeElement)) {
      form.current!.querySelector<HTMLElement>("input, select")?.focus();
    }
  }, [modal]);
  useLayoutEffect(() => () => editor.viewport.canvas.focus(), []);

  function apply(event: Event): void {
    event.preventDefault();
    tools.applyDraft();
  }

  return (
    <form
      class="draft stack"
      aria-label={spec.label}
      ref={form}
      onSubmit={apply}
      onFocusIn={() => modal?.leaveToForm()}
      onKeyDown={(event) =>
        event.key === "Enter" && !event.isComposing && (event.target as Element).matches("input, select") &&
        apply(event)}
    >
      <h2 class="row">
        <spec.icon size={18} /> {spec.label}
      </h2>
      <FieldInputs fields={fields} values={values} />
      <Problem text={problem} />
      {job && <Progress {...job} />}
      <div class="actions">
        {job && <Button onClick={() => tools.job.cancel()}>Stop</Button>}
        {!job && <Button onClick={() => tools.closeDraft()}>Cancel</Button>}
        <Button submit kind="primary" disabled={!!problem}>Apply</Button>
      </div>
    </form>
  );
}

/** Stands where the form was, for as long as its tool can be adjusted. */
export function AdjustButton({ editor }: { editor: Editor }): JSX.Element | null {
  const { last, draft, interaction } = editor.tools;
  const spec = last.use.value?.spec;
  if (!spec || draft.value || interaction.value || editor.whyReadOnly()) return null;
  return (
    <div class="adjust-last">
      <Button icon={spec.icon} onClick={() => attempt(adjustLast, editor)}>
        Adjust: {spec.label} <Keys keys={adjustLast.keys![0]} />
      </Button>
    </div>
  );
}

/** The arrow that sets a draft's distance. */
export function DraftHandle({ editor, draft: { spec, values } }: DraftProps): JSX.Element | null {
  const line = useComputed(() => {
    editor.shown.revision.value;
    const target = editor.tools.target();
    if (!spec.modal?.direction || editor.tools.interaction.value) return;
    if (typeof planOf(spec, target, values.value) === "string") return;
    const direction = new Vector3(...spec.modal.direction(target, values.value)).normalize();
    const value = values.value[spec.modal.field as string] as unknown as number || 0;
    const at = new Vector3(...centerOf(target.mesh, target.selection)!).addScaledVector(direction, value);
    return { at, direction, value };
  }).value;
  const { viewport } = editor;
  const view = viewport.view.value;
  const center = line && view.project(line.at);
  if (!center) return null;

  function onPointerDown(press: PointerEvent): void {
    if (press.button !== 0) return;
    // Keeps the focus in the form, so that Enter applies.
    press.preventDefault();
    const { at, direction, value } = line!;
    const from = view.ray(pixelOf(viewport, press));
    const held = new AbortController();
    (press.currentTarget as Element).setPointerCapture(press.pointerId);
    addEventListener("pointermove", (event) => {
      const travel = travelAlong(from, view.ray(pixelOf(viewport, event)), at, direction);
      const step = view.gridStep / (event.ctrlKey !== editor.tools.snap.value ? 1 : 100);
      values.value = {
        ...values.value,
        [spec.modal!.field as string]: snapped(value + travel, step),
      } as typeof values.value;
    }, held);
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => held.abort(), held);
  }

  return (
    <g
      class="handle handle-draft"
      transform={`translate(${center.x} ${center.y})`}
      onPointerDown={onPointerDown}
    >
      <circle class="solid" r="3" />
      <Arrow axis={onScreen(view, line.at, line.direction).multiplyScalar(0.8)} />
    </g>
  );
}
