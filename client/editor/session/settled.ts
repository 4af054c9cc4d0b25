import { effect, type ReadonlySignal, signal } from "@preact/signals";
import type { MeshDocument } from "../../../core/mod.ts";
import { sizeOf } from "../elements.ts";
import { MAX_DRY_RUN_ELEMENTS } from "../tools/context.ts";
import type { ConnectionState } from "./connection_state.ts";
import type { PinState } from "./pin_state.ts";
import type { SelectionState } from "./selection_state.ts";
import type { ShownMesh } from "./shown_mesh.ts";

const BASE_DELAY_MS = 80;
/** Dry runs cost more on a larger selection, so they are repeated less often. */
const PER_ELEMENT_DELAY_MS = 2;

interface Dependencies {
  readonly document: MeshDocument;
  readonly connection: ConnectionState;
  readonly shown: ShownMesh;
  readonly selection: SelectionState;
  readonly pins: PinState;
  whyReadOnly(): string | undefined;
}

/**
 * A throttled counter of changes. It goes up shortly after the mesh, the selection, the pins, the connection or
 * the right to edit has changed, and once for a burst of changes.
 */
export function settledCounter(editor: Dependencies): ReadonlySignal<number> {
  const { document, connection, shown, selection, pins } = editor;
  const counter = signal(0);
  let isScheduled = false;

  function schedule(): void {
    if (isScheduled) return;
    isScheduled = true;
    const selected = Math.min(sizeOf(selection.elements.peek()), MAX_DRY_RUN_ELEMENTS);
    setTimeout(() => {
      isScheduled = false;
      counter.value++;
    }, BASE_DELAY_MS + PER_ELEMENT_DELAY_MS * selected);
  }

  document.on("sealed", schedule);
  effect(() => {
    // Reading a signal subscribes the effect to it.
    for (const input of [shown.revision, selection.elements, selection.mode, connection.status, pins.list]) {
      input.value;
    }
    editor.whyReadOnly();
    schedule();
  });
  return counter;
}
