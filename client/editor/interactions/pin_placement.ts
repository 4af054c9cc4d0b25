import { type Signal, signal } from "@preact/signals";
import { Vector2 } from "three";
import type { Anchor } from "../../../core/mod.ts";
import { toastProblem } from "../ui/toasts.tsx";
import { pickPoint } from "../viewport/picking.ts";
import type { Interaction, InteractionContext } from "./interaction.ts";

/** Waits for the click that says where a new pin goes. */
export class PinPlacement implements Interaction {
  readonly hints: [string, string][] = [["Click", "Place the pin"], ["Enter", "In the middle"], [
    "Escape",
    "Cancel",
  ]];
  readonly readout: Signal<string> = signal("Click the surface to place a pin");

  constructor(readonly context: InteractionContext, readonly onPlace: (anchor: Anchor) => void) {}

  onRelease(pixel: Vector2): void {
    const { context } = this;
    const hit = pickPoint(context.viewport.surface, context.viewport.view.value, pixel);
    if (!hit) return toastProblem("A pin must sit on a face.");
    context.endInteraction();
    this.onPlace(context.document.anchor({ face: hit.face, position: hit.point }));
  }

  onKey(event: KeyboardEvent): void {
    const { width, height } = this.context.viewport.view.value;
    if (event.key === "Enter") this.onRelease(new Vector2(width / 2, height / 2));
  }
}
