import { computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import { Line3, type Vector2, Vector3 } from "three";
import { type Edge, select } from "../../../core/mod.ts";
import { toastProblem } from "../ui/toasts.tsx";
import { isVisible, pickElement, pickPoint } from "../viewport/picking.ts";
import type { View } from "../viewport/view.ts";
import type { Viewport } from "../viewport/viewport.ts";
import { counted } from "../wording.ts";
import type { Interaction, InteractionContext } from "./interaction.ts";
import { polylines } from "./polyline.tsx";

export const MAX_CUTS = 256;
export const COUNT_KEYS: Record<string, number> = { PageUp: 1, ArrowUp: 1, PageDown: -1, ArrowDown: -1 };

/** The edge at a pixel, or else the nearest edge of the face there. */
export function edgeNear({ surface, view }: Viewport, pixel: Vector2): Edge | undefined {
  surface.flush();
  const [edge] = pickElement(surface, view.value, "edge", pixel).edges;
  const hit = edge ? undefined : pickPoint(surface, view.value, pixel);
  if (!hit) return edge;
  const point = new Vector3(...hit.point);
  function distanceTo(side: Edge): number {
    const [from, to] = side.map((end) => new Vector3(...surface.mesh.position(end)));
    return new Line3(from, to).closestPointToPoint(point, true, new Vector3()).distanceTo(point);
  }
  return surface.mesh.edgesOfFace(hit.face).reduce((best, side) =>
    distanceTo(side) < distanceTo(best) ? side : best
  );
}

/** The first half of a loop cut: it shows the cuts across the edge under the pointer, until a click chooses them. */
export class RingChoice implements Interaction {
  readonly hints: [string, string][] = [["Click", "Cut here, then slide"], ["Wheel", "Cuts"], [
    "Escape",
    "Cancel",
  ]];
  readonly #cuts: Signal<number> = signal(1);
  readonly #edge: Signal<Edge | undefined> = signal();
  #typed = "";
  readonly readout: ReadonlySignal<string> = computed(() =>
    `Loop cut   ${this.#edge.value ? counted(this.#cuts.value, "cut") : "Point at an edge"}`
  );

  constructor(readonly context: InteractionContext, readonly onChoose: (edge: Edge, cuts: number) => void) {}

  start(): void {
    const { pixel } = this.context.pointer;
    if (pixel) this.onMove(pixel);
  }

  onMove(pixel: Vector2): void {
    this.#edge.value = edgeNear(this.context.viewport, pixel);
  }

  onWheel(steps: number): boolean {
    this.#typed = "";
    this.#setCuts(this.#cuts.value + steps);
    return true;
  }

  onKey({ key }: KeyboardEvent): void {
    if (key === "Enter") this.#choose();
    else if (key in COUNT_KEYS) this.onWheel(COUNT_KEYS[key]);
    else if (/^(\d|Backspace)$/.test(key)) {
      this.#typed = key === "Backspace" ? this.#typed.slice(0, -1) : this.#typed + key;
      this.#setCuts(Number(this.#typed));
    }
  }

  onRelease(pixel: Vector2): void {
    this.onMove(pixel);
    this.#choose();
  }

  overlay(view: View): JSX.Element | null {
    const { mesh } = this.context.document;
    const edge = this.#edge.value;
    const cuts = this.#cuts.value;
    if (!edge || !mesh.hasEdge(edge)) return null;
    const ring = select.edgeRing(mesh, edge);
    const isClosed = select.faceLoop(mesh, edge).length === ring.length;
    const sides = isClosed ? [...ring, ring[0]] : ring;
    const { surface, xray } = this.context.viewport;
    const shows = sides.map((side) => xray.value || isVisible(surface, view, mesh.pointOnEdge(side, 0.5)));
    const lines = sides.slice(1).flatMap((side, index) =>
      Array.from(
        { length: shows[index] && shows[index + 1] ? cuts : 0 },
        (_, cut) =>
          [sides[index], side].map((each) => new Vector3(...mesh.pointOnEdge(each, (cut + 1) / (cuts + 1)))),
      )
    );
    return polylines(view, lines);
  }

  #setCuts(cuts: number): void {
    this.#cuts.value = Math.max(1, Math.min(MAX_CUTS, cuts));
  }

  #choose(): void {
    const edge = this.#edge.value;
    const refusal = edge
      ? this.context.document.whyNot({ op: "loopCut", edge })
      : "Point at an edge of a quad.";
    if (refusal) toastProblem(refusal);
    else this.onChoose(edge!, this.#cuts.value);
  }
}
