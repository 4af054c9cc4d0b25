/** @jsxImportSource preact */
import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Vector3 } from "three";
import { centerOf } from "../elements.ts";
import type { Editor } from "../session/editor.ts";
import type { Draft } from "../session/tool_state.ts";
import { snapped, travelAlong } from "../interactions/transform_math.ts";
import { planOf } from "../tools/plan.ts";
import { Button, Problem } from "../ui/controls.tsx";
import { FieldInputs, whyInvalid } from "../ui/fields.tsx";
import { toastProblem } from "../ui/toasts.tsx";
import { pixelOf } from "../viewport/navigation.ts";
import { onScreen } from "../viewport/screen.ts";
import { Arrow } from "./gizmo.tsx";

interface DraftProps {
  editor: Editor;
  draft: Draft;
}

function whyNot({ editor, draft: { spec, fields, values } }: DraftProps): string | undefined {
  editor.shown.revision.value;
  const plan = whyInvalid(fields, values.value) ?? planOf(spec, editor.tools.target(), values.value);
  if (typeof plan === "string") return plan;
  return editor.tools.canDryRun ? editor.tools.dryRun(plan)?.message : undefined;
}

/** The form of a tool that has options. The mesh and the camera stay live behind it. */
export function DraftForm({ editor, draft }: DraftProps): JSX.Element {
  const { spec, fields, values } = draft;
  const form = useRef<HTMLFormElement>(null);
  const problem = useComputed(() => whyNot({ editor, draft })).value;
  useLayoutEffect(() => {
    form.current!.querySelector<HTMLElement>("input, select")?.focus();
    return () => editor.viewport.canvas.focus();
  }, []);

  function apply(event: Event): void {
    event.preventDefault();
    try {
      if (!whyNot({ editor, draft })) editor.tools.perform(spec, values.value);
    } catch (error) {
      toastProblem(error);
    }
  }

  return (
    <form
      class="draft stack"
      aria-label={spec.label}
      ref={form}
      onSubmit={apply}
      onKeyDown={(event) =>
        event.key === "Enter" && event.target instanceof HTMLSelectElement && apply(event)}
    >
      <h2 class="row">
        <spec.icon size={18} /> {spec.label}
      </h2>
      <FieldInputs fields={fields} values={values} />
      <Problem text={problem} />
      <div class="actions">
        <Button onClick={() => editor.tools.draft.value = undefined}>Cancel</Button>
        <Button submit kind="primary" disabled={!!problem}>Apply</Button>
      </div>
    </form>
  );
}

/** The arrow that sets a draft's distance. */
export function DraftHandle({ editor, draft: { spec, values } }: DraftProps): JSX.Element | null {
  const line = useComputed(() => {
    editor.shown.revision.value;
    const target = editor.tools.target();
    if (!spec.handle || typeof planOf(spec, target, values.value) === "string") return;
    const direction = new Vector3(...spec.handle.direction(target, values.value)).normalize();
    const value = values.value[spec.handle.field] as unknown as number || 0;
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
        [spec.handle!.field]: snapped(value + travel, step),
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
