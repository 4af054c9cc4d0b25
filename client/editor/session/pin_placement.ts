import { type Signal, signal } from "@preact/signals";
import { Vector2 } from "three";
import { toastProblem } from "../ui/toasts.tsx";
import { pickPoint } from "../viewport/picking.ts";
import type { Editor, Interaction } from "./editor.ts";

/** Waits for the click that says where a new pin goes. */
export class PinPlacement implements Interaction {
  readonly hints: [string, string][] = [["Click", "Place the pin"], ["Enter", "In the middle"], [
    "Escape",
    "Cancel",
  ]];
  readonly readout: Signal<string> = signal("Click the surface to place a pin");

  constructor(readonly editor: Editor) {}

  onRelease(pixel: Vector2): void {
    const { editor } = this, hit = pickPoint(editor.viewport.surface, editor.viewport.view.value, pixel);
    if (!hit) return toastProblem("A pin must sit on a face.");
    editor.interact(undefined);
    editor.openPin.value = editor.document.anchor({ face: hit.face, position: hit.point });
  }

  onKey(event: KeyboardEvent): void {
    const { width, height } = this.editor.viewport.view.value;
    if (event.key === "Enter") this.onRelease(new Vector2(width / 2, height / 2));
  }
}
