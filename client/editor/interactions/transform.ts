import { batch, effect, type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import { Matrix4, type Ray, Vector2, Vector3 } from "three";
import type { Vec3 } from "../../../core/mod.ts";
import { sizeOf, verticesOf } from "../elements.ts";
import { toastProblem } from "../ui/toasts.tsx";
import { suffixOf } from "../ui/units.ts";
import type { View } from "../viewport/view.ts";
import { measure } from "../wording.ts";
import type { Interaction, InteractionContext } from "./interaction.ts";
import { COUNT_KEYS } from "./ring_choice.ts";
import { snapAt } from "./snapping.ts";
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
import { type AXES, basisOf, pivotOf } from "./transform_settings.ts";
import { TypedNumber } from "./typed_number.ts";

const QUANTITIES = { move: "length", rotate: "angle", scale: "number" } as const;
/** The first reach of proportional editing, in pixels, and what a notch of the wheel multiplies it by. */
const FIRST_REACH = 120;
const REACH_FACTOR = 1.2;

/**
 * A move, rotation or scaling of the selection in progress.
 *
 * 1. Remember the pivot (see transform_settings.ts) and where the pointer started.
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
  #axes: keyof typeof AXES;
  readonly #basis: Signal<Matrix4 | undefined> = signal();

  /** `held` says that a button is down, and that letting go confirms. */
  constructor(
    readonly context: InteractionContext,
    readonly kind: TransformKind,
    constraint?: Constraint,
    readonly held: boolean = false,
  ) {
    this.constraint = signal(constraint);
    this.#typed = new TypedNumber(QUANTITIES[kind]);
    const { document, selection, settings } = context;
    this.pivot = pivotOf(
      document.mesh,
      selection.elements.value,
      settings.pivot.value,
      selection.clicked.value?.point,
    );
    this.#axes = settings.axes.value;
    this.#useAxes(this.#axes);
    if (settings.proportional.value) {
      settings.radius.value ??= Number(
        (FIRST_REACH * context.viewport.view.value.pixelSize(this.pivot)).toPrecision(2),
      );
      this.hints.push(["Wheel", "Reach"]);
    }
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
    this.context.drag.value = this.context.previewedStep.value = undefined;
  }

  onWheel(steps: number): boolean {
    const { proportional, radius } = this.context.settings;
    if (!proportional.value) return false;
    radius.value = Number((radius.value! * REACH_FACTOR ** steps).toPrecision(3));
    this.#update();
    return true;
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

  /** Whether a second G may turn it into a slide. In a typed number, a G is only a character. */
  get maySlide(): boolean {
    return this.kind === "move" && this.#typed.isEmpty;
  }

  onKey(event: KeyboardEvent, shortcut: string): void {
    const axis = ["X", "Y", "Z"].indexOf(shortcut.split("+").at(-1)!);
    if (this.#typed.isConfirmedBy(event)) return this.onRelease();
    if (event.key in COUNT_KEYS) this.onWheel(COUNT_KEYS[event.key]);
    else if (axis >= 0) {
      const same = this.constraint.value?.axis === axis && this.constraint.value.plane === event.shiftKey;
      // As in Blender, an axis's key goes from the chosen axes to the other ones, and then frees the transform.
      const chosen = this.context.settings.axes.value;
      const switches = same && this.#axes === chosen;
      this.#useAxes(!switches ? chosen : chosen === "global" ? "local" : "global");
      this.constraint.value = same && !switches ? undefined : { axis, plane: event.shiftKey };
    } else this.#typed.type(event);
    this.#control = event.ctrlKey || event.metaKey;
    this.#update();
  }

  overlay(view: View): JSX.Element | null {
    const { proportional, radius } = this.context.settings;
    const reach = proportional.value ? radius.value : undefined;
    return transformGuides(view, this.pivot, this.constraint.value, this.#basis.value, reach);
  }

  #useAxes(axes: keyof typeof AXES): void {
    this.#axes = axes;
    this.#basis.value = basisOf(this.context.document.mesh, this.context.selection.elements.value, axes);
  }

  /** A global vector, along the axes in use. */
  #alongAxes(vector: Vector3): Vector3 {
    return this.#basis.value ? vector.applyMatrix4(this.#basis.value.clone().transpose()) : vector;
  }

  /** The offset that brings the nearest selected vertex to what the pointer snaps to, if it snaps to the mesh. */
  #offsetToMesh(): Vec3 | undefined {
    const { document: { mesh }, selection, settings, viewport } = this.context;
    const kind = settings.snapTo.value;
    if (kind === "grid") return;
    const moving = verticesOf(mesh, selection.elements.value);
    const goal = snapAt(viewport, this.#pixel, [kind], moving)?.position;
    if (!goal) return;
    const offset = [...moving].map((vertex) => goal.clone().sub(new Vector3(...mesh.position(vertex))))
      .reduce((least, each) => each.lengthSq() < least.lengthSq() ? each : least);
    return this.#alongAxes(offset).multiply(freeAxes(this.constraint.value)).toArray();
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
    const { settings } = this.context;
    const basis = this.#basis.value;
    const snap = this.#control !== this.context.snap.value;
    let amount: string;
    if (this.kind === "move") {
      const step = snap && settings.snapTo.value === "grid" ? view.gridStep : view.gridStep / 100;
      const offset = typed === undefined
        ? (snap ? this.#offsetToMesh() : undefined) ??
          this.#travel().toArray().map((part) => snapped(part, step))
        : freeAxes(constraint ?? { axis: 0, plane: false }).multiplyScalar(typed).toArray();
      this.#step = { kind: "move", pivot, amounts: offset as Vec3 };
      amount = offset.filter((_, axis) => freeAxes(constraint).getComponent(axis)).map(measure).join(",  ") +
        suffixOf("length");
    } else if (this.kind === "rotate") {
      const axis = constraint ? unitAxis(constraint.axis, basis) : view.back;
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
    const falloff = settings.proportional.value
      ? {
        radius: settings.radius.value!,
        falloff: settings.falloff.value,
        connected: settings.connected.value,
      }
      : undefined;
    const eachPart = settings.pivot.value === "parts" && this.kind !== "move" && !falloff;
    this.#step = { ...this.#step, basis, falloff, eachPart };
    this.readout.value = `${verb} ${this.#axes === "global" ? "" : `${this.#axes} `}${axes.join("")}`.trim() +
      `   ${this.#typed.isEmpty ? amount : this.#typed.readout}` +
      (falloff ? `   Reach ${measure(falloff.radius)}${suffixOf("length")}` : "");
    this.context.drag.value = eachPart ? undefined : matrixOf(this.#step);
    this.context.previewedStep.value = eachPart || falloff ? this.#step : undefined;
  }

  #travel(): Vector3 {
    const view = this.context.viewport.view.value;
    const constraint = this.constraint.value;
    const rays = [this.#start.ray, view.ray(this.#pixel)] as const;
    if (!constraint) return this.#alongAxes(travelOnPlane(...rays, this.pivot, view.back));
    const axis = unitAxis(constraint.axis, this.#basis.value);
    return constraint.plane
      ? this.#alongAxes(travelOnPlane(...rays, this.pivot, axis)).multiply(freeAxes(constraint))
      : unitAxis(constraint.axis).multiplyScalar(travelAlong(...rays, this.pivot, axis));
  }
}
