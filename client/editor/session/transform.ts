import { batch, effect, type Signal, signal } from "@preact/signals";
import { Matrix4, type Ray, Vector2, Vector3 } from "three";
import { centerOf, PLURAL, sizeOf } from "../elements.ts";
import { toastProblem } from "../ui/toasts.tsx";
import { measure } from "../wording.ts";
import type { Editor, Interaction } from "./editor.ts";
import {
  type Constraint,
  freeAxes,
  rotation,
  scaling,
  snapped,
  type TransformKind,
  travelAlong,
  travelOnPlane,
  unitAxis,
} from "./transform_math.ts";

/**
 * A move, rotation or scaling of the selection in progress. Until it is confirmed it is only a matrix, which
 * the GPU applies here and for every peer. It holds no ids: it acts on what the selection is at the end, so
 * other people's edits in between do it no harm.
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
  #start!: { ray: Ray; arm: Vector2 };
  /** Started from a menu, it measures from where the pointer next moves. */
  #awaitsPointer: boolean;
  readonly #stopWatching: () => void;
  #pixel!: Vector2;
  /** In degrees, counted through whole turns. */
  #angle = 0;
  #typed = "";
  #control = false;
  #matrix = new Matrix4();

  /** `held` says that a button is down, and that letting go confirms. */
  constructor(
    readonly editor: Editor,
    readonly kind: TransformKind,
    constraint?: Constraint,
    readonly held: boolean = false,
  ) {
    this.constraint = signal(constraint);
    this.pivot = new Vector3(...centerOf(editor.mesh, editor.selection.value)!);
    this.#awaitsPointer = !editor.pointer;
    this.#startAt(editor.pointer ?? new Vector2());
    this.#stopWatching = effect(() => {
      if (sizeOf(editor.selection.value) > 0) return;
      toastProblem("Someone removed what you were moving.");
      editor.interact(undefined);
    });
  }

  start(): void {
    this.#update();
  }

  end(): void {
    this.#stopWatching();
    this.editor.drag.value = undefined;
  }

  onMove(pixel: Vector2, event: PointerEvent): void {
    if (this.#awaitsPointer) this.#startAt(pixel);
    this.#awaitsPointer = false;
    const before = this.#armTo(this.#pixel), now = this.#armTo(pixel);
    this.#angle -= Math.atan2(before.cross(now), before.dot(now)) * 180 / Math.PI;
    this.#pixel = pixel;
    this.#control = event.ctrlKey || event.metaKey;
    this.#update();
  }

  onRelease(): void {
    const { editor } = this, matrix = this.#matrix, kind = PLURAL[editor.mode.value];
    batch(() => {
      editor.interact(undefined);
      if (matrix.equals(new Matrix4())) return;
      editor.apply({ op: "transform", [kind]: editor.selection.value[kind], matrix: matrix.toArray() });
    });
  }

  onKey(event: KeyboardEvent, shortcut: string): void {
    const axis = "XYZ".indexOf(shortcut.split("+").at(-1)!);
    if (event.key === "Enter" || event.key === " ") return this.onRelease();
    if (axis >= 0) {
      const same = this.constraint.value?.axis === axis && this.constraint.value.plane === event.shiftKey;
      this.constraint.value = same ? undefined : { axis, plane: event.shiftKey };
    } else if (/^\d$/.test(event.key)) this.#typed += event.key;
    else if (/^[.,]$/.test(event.key) && !this.#typed.includes(".")) this.#typed += ".";
    else if (event.key === "-") {
      this.#typed = this.#typed[0] === "-" ? this.#typed.slice(1) : `-${this.#typed}`;
    } else if (event.key === "Backspace") this.#typed = this.#typed.slice(0, -1);
    this.#control = event.ctrlKey || event.metaKey;
    this.#update();
  }

  #startAt(pixel: Vector2): void {
    this.#pixel = pixel;
    this.#start = { ray: this.editor.viewport.view.value.ray(pixel), arm: this.#armTo(pixel) };
  }

  #armTo(pixel: Vector2): Vector2 {
    return pixel.clone().sub(this.editor.viewport.view.value.project(this.pivot) ?? new Vector2());
  }

  #update(): void {
    const view = this.editor.viewport.view.value, constraint = this.constraint.value;
    const typed = /\d/.test(this.#typed) ? Number(this.#typed) : undefined;
    const snap = this.#control !== this.editor.snap.value;
    let amount: string;
    if (this.kind === "move") {
      const step = snap ? view.gridStep : view.gridStep / 100;
      const offset = typed === undefined
        ? this.#travel().toArray().map((part) => snapped(part, step))
        : freeAxes(constraint ?? { axis: 0, plane: false }).multiplyScalar(typed).toArray();
      this.#matrix = new Matrix4().makeTranslation(new Vector3(...offset));
      amount = offset.filter((_, axis) => freeAxes(constraint).getComponent(axis)).map(measure).join(",  ");
    } else if (this.kind === "rotate") {
      const axis = constraint ? unitAxis(constraint.axis) : view.back;
      const degrees = typed ?? snapped(this.#angle * (axis.dot(view.back) < 0 ? -1 : 1), snap ? 15 : 0.1);
      this.#matrix = rotation(this.pivot, axis, degrees);
      amount = `${measure(degrees)}°`;
    } else {
      const reach = this.#start.arm.length();
      const ratio = 1 + (this.#armTo(this.#pixel).length() - reach) / Math.max(reach, 40);
      const factor = typed ?? snapped(ratio, snap ? 0.1 : 0.001);
      this.#matrix = scaling(this.pivot, constraint, factor);
      amount = `× ${measure(factor)}`;
    }
    const axes = constraint ? [..."XYZ"].filter((_, axis) => freeAxes(constraint).getComponent(axis)) : [];
    const verb = this.kind[0].toUpperCase() + this.kind.slice(1);
    this.readout.value = `${verb} ${axes.join("")}`.trim() + `   ${this.#typed ? `${this.#typed}|` : amount}`;
    this.editor.drag.value = this.#matrix;
  }

  #travel(): Vector3 {
    const view = this.editor.viewport.view.value, constraint = this.constraint.value;
    const rays = [this.#start.ray, view.ray(this.#pixel)] as const;
    if (!constraint) return travelOnPlane(...rays, this.pivot, view.back);
    const axis = unitAxis(constraint.axis);
    return constraint.plane
      ? travelOnPlane(...rays, this.pivot, axis).multiply(freeAxes(constraint))
      : axis.multiplyScalar(travelAlong(...rays, this.pivot, axis));
  }
}
