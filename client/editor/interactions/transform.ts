import { batch, effect, type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import { Matrix4, type Ray, Vector2, Vector3 } from "three";
import type { Vec3 } from "../../../core/mod.ts";
import { centerOf, sizeOf } from "../elements.ts";
import { toastProblem } from "../ui/toasts.tsx";
import { suffixOf } from "../ui/units.ts";
import type { View } from "../viewport/view.ts";
import { measure } from "../wording.ts";
import type { Interaction, InteractionContext } from "./interaction.ts";
import { transformGuides } from "./transform_guides.tsx";
import {
  type Constraint,
  freeAxes,
  matrixOf,
  snapped,
  type TransformKind,
  type TransformStep,
  travelAlong,
  travelOnPlane,
  unitAxis,
} from "./transform_math.ts";
import { TypedNumber } from "./typed_number.ts";

const QUANTITIES = { move: "length", rotate: "angle", scale: "number" } as const;

/**
 * A move, rotation or scaling of the selection in progress.
 *
 * 1. Remember the pivot (the middle of the selection) and where the pointer started.
 * 2. On each move or key, work out an amount: the typed number, or else the pointer's travel, angle or distance
 *    from the pivot, constrained and snapped.
 * 3. Publish it as a matrix in `drag`. The GPU applies that here and for every peer; the mesh is unchanged.
 * 4. On confirming, make one `transform` edit of whatever is selected by then. No ids are kept in between, so
 *    other people's edits do not disturb it.
 */
export class Transform implements Interaction {
  readonly hints: [string, string][] = [
    ["X+Y+Z", "Axis"],
    ["Shift+X", "Plane"],
    ["0–9", "Type a value"],
    ["Ctrl", "Snap"],
    ["Enter", "Confirm"],
    ["Escape", "Cancel"],
  ];
  readonly readout: Signal<string> = signal("");
  readonly constraint: Signal<Constraint | undefined>;
  readonly pivot: Vector3;
  #start!: { ray: Ray; fromPivot: Vector2 };
  /** True if it was started from a menu. The start is then the place of the next pointer move. */
  #awaitsPointer: boolean;
  readonly #stopWatching: () => void;
  #pixel!: Vector2;
  /** In degrees, counted through whole turns. */
  #angle = 0;
  readonly #typed: TypedNumber;
  #control = false;
  #step!: TransformStep;

  /** `held` says that a button is down, and that letting go confirms. */
  constructor(
    readonly context: InteractionContext,
    readonly kind: TransformKind,
    constraint?: Constraint,
    readonly held: boolean = false,
  ) {
    this.constraint = signal(constraint);
    this.#typed = new TypedNumber(QUANTITIES[kind]);
    this.pivot = new Vector3(...centerOf(context.document.mesh, context.selection.elements.value)!);
    this.#awaitsPointer = !context.pointer.pixel;
    this.#startAt(context.pointer.pixel ?? new Vector2());
    this.#stopWatching = effect(() => {
      if (sizeOf(context.selection.elements.value) > 0) return;
      toastProblem("Someone removed what you were moving.");
      context.endInteraction();
    });
  }

  start(): void {
    this.#update();
  }

  end(): void {
    this.#stopWatching();
    this.context.drag.value = undefined;
  }

  onMove(pixel: Vector2, event: PointerEvent): void {
    if (this.#awaitsPointer) this.#startAt(pixel);
    this.#awaitsPointer = false;
    const before = this.#fromPivot(this.#pixel);
    const now = this.#fromPivot(pixel);
    this.#angle -= Math.atan2(before.cross(now), before.dot(now)) * 180 / Math.PI;
    this.#pixel = pixel;
    this.#control = event.ctrlKey || event.metaKey;
    this.#update();
  }

  onRelease(): void {
    const { context } = this;
    const problem = this.#typed.reading?.problem;
    if (problem) toastProblem(problem);
    // The typed text stays to be corrected, unless the button that held the drag is already up.
    if (problem && !this.held) return;
    batch(() => {
      context.endInteraction();
      if (!problem && !matrixOf(this.#step).equals(new Matrix4())) context.applyTransform(this.#step);
    });
  }

  onKey(event: KeyboardEvent, shortcut: string): void {
    const axis = ["X", "Y", "Z"].indexOf(shortcut.split("+").at(-1)!);
    if (this.#typed.isConfirmedBy(event)) return this.onRelease();
    if (axis >= 0) {
      const same = this.constraint.value?.axis === axis && this.constraint.value.plane === event.shiftKey;
      this.constraint.value = same ? undefined : { axis, plane: event.shiftKey };
    } else this.#typed.type(event);
    this.#control = event.ctrlKey || event.metaKey;
    this.#update();
  }

  overlay(view: View): JSX.Element | null {
    return transformGuides(view, this.pivot, this.constraint.value);
  }

  #startAt(pixel: Vector2): void {
    this.#pixel = pixel;
    this.#start = { ray: this.context.viewport.view.value.ray(pixel), fromPivot: this.#fromPivot(pixel) };
  }

  /** The vector on screen from the pivot to a pixel. */
  #fromPivot(pixel: Vector2): Vector2 {
    return pixel.clone().sub(this.context.viewport.view.value.project(this.pivot) ?? new Vector2());
  }

  #update(): void {
    const view = this.context.viewport.view.value;
    const constraint = this.constraint.value;
    const typed = this.#typed.value;
    const { pivot } = this;
    const snap = this.#control !== this.context.snap.value;
    let amount: string;
    if (this.kind === "move") {
      const step = snap ? view.gridStep : view.gridStep / 100;
      const offset = typed === undefined
        ? this.#travel().toArray().map((part) => snapped(part, step))
        : freeAxes(constraint ?? { axis: 0, plane: false }).multiplyScalar(typed).toArray();
      this.#step = { kind: "move", pivot, amounts: offset as Vec3 };
      amount = offset.filter((_, axis) => freeAxes(constraint).getComponent(axis)).map(measure).join(",  ") +
        suffixOf("length");
    } else if (this.kind === "rotate") {
      const axis = constraint ? unitAxis(constraint.axis) : view.back;
      const degrees = typed ?? snapped(this.#angle * (axis.dot(view.back) < 0 ? -1 : 1), snap ? 15 : 0.1);
      this.#step = { kind: "rotate", pivot, axis, degrees };
      amount = `${measure(degrees)}°`;
    } else {
      const radius = this.#start.fromPivot.length();
      const ratio = 1 + (this.#fromPivot(this.#pixel).length() - radius) / Math.max(radius, 40);
      const factor = typed ?? snapped(ratio, snap ? 0.1 : 0.001);
      const amounts = freeAxes(constraint).toArray().map((free) => free ? factor : 1) as Vec3;
      this.#step = { kind: "scale", pivot, amounts };
      amount = `× ${measure(factor)}`;
    }
    const axes = constraint ? [..."XYZ"].filter((_, axis) => freeAxes(constraint).getComponent(axis)) : [];
    const verb = this.kind[0].toUpperCase() + this.kind.slice(1);
    this.readout.value = `${verb} ${axes.join("")}`.trim() +
      `   ${this.#typed.isEmpty ? amount : this.#typed.readout}`;
    this.context.drag.value = matrixOf(this.#step);
  }

  #travel(): Vector3 {
    const view = this.context.viewport.view.value;
    const constraint = this.constraint.value;
    const rays = [this.#start.ray, view.ray(this.#pixel)] as const;
    if (!constraint) return travelOnPlane(...rays, this.pivot, view.back);
    const axis = unitAxis(constraint.axis);
    return constraint.plane
      ? travelOnPlane(...rays, this.pivot, axis).multiply(freeAxes(constraint))
      : axis.multiplyScalar(travelAlong(...rays, this.pivot, axis));
  }
}
