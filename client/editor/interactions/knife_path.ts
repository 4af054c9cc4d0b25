import { computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import type { Vector2 } from "three";
import type { Knife } from "../../../core/mod.ts";
import { toastProblem } from "../ui/toasts.tsx";
import type { View } from "../viewport/view.ts";
import { counted } from "../wording.ts";
import type { Interaction, InteractionContext } from "./interaction.ts";
import { polylines } from "./polyline.tsx";
import { snapAt, type SnapPoint } from "./snapping.ts";

/** A click this many pixels from the first point, or nearer, closes the path. */
const CLOSING_DISTANCE = 8;

/** Collects the points of a knife cut. A path that is refused stays, to be corrected. */
export class KnifePath implements Interaction {
  readonly hints: [string, string][] = [
    ["Click", "Add a point"],
    ["Backspace", "Take one back"],
    ["Enter", "Cut"],
    ["Escape", "Cancel"],
  ];
  readonly #points: Signal<SnapPoint[]> = signal([]);
  readonly #hovered: Signal<SnapPoint | undefined> = signal();
  readonly readout: ReadonlySignal<string> = computed(() =>
    `Knife   ${counted(this.#points.value.length, "point")}`
  );

  constructor(readonly context: InteractionContext) {}

  onMove(pixel: Vector2): void {
    this.#hovered.value = snapAt(this.context.viewport, pixel);
  }

  onRelease(pixel: Vector2): void {
    const { viewport } = this.context;
    const points = this.#points.value;
    const isAt = (point?: SnapPoint): boolean => {
      const shown = point && viewport.view.value.project(point.position);
      return shown !== undefined && shown.distanceTo(pixel) <= CLOSING_DISTANCE;
    };
    if (points.length > 2 && isAt(points[0])) return this.#cut(true);
    // The second click of a double click.
    if (isAt(points.at(-1))) return points.length > 1 ? this.#cut(false) : undefined;
    const found = snapAt(viewport, pixel);
    if (found) this.#points.value = [...points, found];
    else toastProblem("Each point of a cut must be on the mesh.");
  }

  onKey({ key }: KeyboardEvent, shortcut: string): void {
    if (key === "Enter" || key === " ") this.#cut(false);
    else if (key === "Backspace" || shortcut === "Ctrl+Z") {
      this.#points.value = this.#points.value.slice(0, -1);
    }
  }

  overlay(view: View): JSX.Element {
    const points = [...this.#points.value, this.#hovered.value].flatMap((point) => point?.position ?? []);
    return polylines(view, [points], points);
  }

  #cut(closed: boolean): void {
    const { context } = this;
    const points = this.#points.value;
    if (points.length < 2) return toastProblem("Click two points or more.");
    const middle = points[0].position.clone().lerp(points.at(-1)!.position, 0.5);
    const direction = context.viewport.view.value.rayTo(middle).direction.clone().negate().toArray();
    const edit: Knife = { op: "knife", path: points.map(({ place }) => place), closed, direction };
    const refusal = context.document.whyNot(edit);
    if (refusal) return toastProblem(refusal);
    context.endInteraction();
    context.apply(edit);
  }
}
