import { computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import type { Vector2, Vector3 } from "three";
import { suffixOf } from "../ui/units.ts";
import type { View } from "../viewport/view.ts";
import { measure } from "../wording.ts";
import type { Interaction, InteractionContext } from "./interaction.ts";
import { polylines } from "./polyline.tsx";
import { snapAt } from "./snapping.ts";

/** Measures between two clicked points of the mesh. A third click starts again. */
export class Ruler implements Interaction {
  readonly hints: [string, string][] = [["Click", "Set an end"], ["Escape", "Put the ruler away"]];
  readonly #clicked: Signal<Vector3[]> = signal([]);
  readonly #hovered: Signal<Vector3[]> = signal([]);
  readonly #points = computed(() => [...this.#clicked.value, ...this.#hovered.value]);
  readonly readout: ReadonlySignal<string> = computed(() => {
    const [from, to] = this.#points.value;
    if (!to) return "Ruler   Click two points";
    const parts = to.clone().sub(from).toArray().map((part, axis) =>
      `${"XYZ"[axis]} ${measure(Math.abs(part))}`
    );
    return `Ruler   ${measure(from.distanceTo(to))}${suffixOf("length")}   (${parts.join(",  ")})`;
  });

  constructor(readonly context: InteractionContext) {}

  onMove(pixel: Vector2): void {
    const found = snapAt(this.context.viewport, pixel);
    this.#hovered.value = found ? [found.position] : [];
  }

  onRelease(pixel: Vector2): void {
    const found = snapAt(this.context.viewport, pixel);
    const kept = this.#clicked.value.length === 1 ? this.#clicked.value : [];
    if (found) this.#clicked.value = [...kept, found.position];
  }

  overlay(view: View): JSX.Element {
    return polylines(view, [this.#points.value.slice(0, 2)], this.#points.value);
  }
}
