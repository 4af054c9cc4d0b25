import { computed, effect } from "@preact/signals";
import { verticesOf } from "../elements.ts";
import { previewOf } from "../tools/preview.ts";
import { transformSpec } from "../tools/transform.ts";
import { initialValues, whyInvalid } from "../ui/fields.tsx";
import { OWN_LAYER } from "../viewport/marks.ts";
import type { Viewport } from "../viewport/viewport.ts";
import type { SelectionState } from "./selection_state.ts";
import type { ShownMesh } from "./shown_mesh.ts";
import type { ToolState } from "./tool_state.ts";

interface Dependencies {
  readonly viewport: Viewport;
  readonly shown: ShownMesh;
  readonly selection: SelectionState;
  readonly tools: ToolState;
}

/** Keeps this user's selection, drag and tool preview drawn. remote_peers.ts does the same for everyone else. */
export function drawOwnLayer({ viewport, shown, selection, tools }: Dependencies): void {
  const { live } = viewport;
  effect(() => viewport.showSelection(OWN_LAYER, selection.elements.value));
  effect(() => viewport.showDrag(OWN_LAYER, tools.drag.value));
  // The matrix changes with each pointer move. The dragged vertices are written only when a drag starts or ends.
  const isDragging = computed(() => tools.drag.value !== undefined);
  effect(() => live.drag(OWN_LAYER, isDragging.value ? verticesOf(live.mesh, selection.elements.value) : []));
  effect(() => {
    const step = tools.previewedStep.value;
    if (step) {
      const spec = transformSpec(step);
      const target = tools.target();
      return viewport.setPreview(OWN_LAYER, previewOf(spec, target, initialValues(spec.fields!(target))));
    }
    const draft = tools.draft.value;
    const valid = draft && !whyInvalid(draft.fields, draft.values.value);
    if (draft) shown.revision.value;
    viewport.setPreview(
      OWN_LAYER,
      valid ? previewOf(draft.spec, tools.target(), draft.values.value) : undefined,
    );
  });
}
