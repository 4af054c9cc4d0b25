/** @jsxImportSource preact */
/**
 * Runs any tool that declares `modal` (see spec.ts) as Blender does: `E Z 1 Enter`, or `E`, move, click.
 *
 * 1. The tool's draft is opened as usual, which gives the form, the preview and what peers see.
 * 2. This interaction writes into the draft's values: the main number from the pointer or the typed text, the
 *    axis from X, Y and Z, a count from the wheel, and switches from their letters.
 * 3. A click or Enter applies the draft. Tab, or a click in the form, ends the interaction and keeps the draft.
 */
import { type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import { Vector2, Vector3 } from "three";
import { centerOf, sizeOf } from "../elements.ts";
import type { Interaction, InteractionContext } from "../interactions/interaction.ts";
import { COUNT_KEYS } from "../interactions/ring_choice.ts";
import { snapped, unitAxis } from "../interactions/transform_math.ts";
import { TypedNumber } from "../interactions/typed_number.ts";
import { type Field, type NumberField, quantityOf } from "../ui/fields.tsx";
import { toastProblem } from "../ui/toasts.tsx";
import { suffixOf } from "../ui/units.ts";
import { onScreen, pathThrough } from "../viewport/screen.ts";
import type { View } from "../viewport/view.ts";
import { measure } from "../wording.ts";
import type { Draft, ToolContext } from "./context.ts";
import { planOf } from "./plan.ts";
import type { ModalSpec } from "./spec.ts";

/** A number that is no length goes through its whole range in this many pixels. */
const PIXELS_PER_RANGE = 300;
/** A direction that is shorter than this on screen is seen end on. The pointer then moves it up and down. */
const END_ON = 0.15;
/** From nearer to the middle than this, in pixels, the pointer has no room to move inward. */
const MIN_INWARD_RADIUS = 40;
const FINE_FACTOR = 0.1;

export class ModalTool implements Interaction {
  readonly hints: [string, string][];
  readonly readout: Signal<string> = signal("");
  readonly #modal: ModalSpec;
  /** The main field, or the three of an offset. */
  readonly #names: readonly string[];
  readonly #field: Field & NumberField;
  readonly #typed: TypedNumber;
  readonly #pixel: Signal<Vector2 | undefined>;
  readonly #center: Vector3;
  /** What the pointer has made of each main field, before snapping. */
  #amounts: number[];
  /** How far the pointer has gone in all, in pixels, for a tool with rails. */
  readonly #slid = new Vector2();
  #hasMoved = false;
  #control = false;
  #axis: number | undefined;
  #radialSign: number | undefined;
  #keepsDraft = false;

  constructor(readonly context: ToolContext & InteractionContext, readonly draft: Draft) {
    const modal = this.#modal = draft.spec.modal!;
    const { fields, values } = draft;
    const { mesh, selection } = context.target();
    this.#names = [modal.field].flat();
    this.#field = fields[this.#names[0]] as Field & NumberField;
    this.#typed = new TypedNumber(quantityOf(this.#field));
    this.#amounts = this.#names.map((name) => Number(values.value[name]));
    this.#pixel = signal(context.pointer.pixel);
    this.#center = new Vector3(...centerOf(mesh, selection) ?? context.viewport.pose.value.target);
    this.hints = [["Click", "Confirm"], ["Escape", "Cancel"], ["0–9", "Type a value"]];
    if (this.#takesAxis) this.hints.push(["X+Y+Z", "Axis"]);
    if (modal.count) this.hints.push(["Wheel", fields[modal.count].label]);
    for (const [key, name] of Object.entries(modal.switches ?? {})) {
      this.hints.push([key, fields[name].label]);
    }
    this.hints.push(["Tab", "Options"], ["Ctrl", "Snap"], ["Shift", "Finely"]);
  }

  get #takesAxis(): boolean {
    return this.#modal.axis !== undefined || this.#names.length > 1;
  }

  start(): void {
    this.#update();
  }

  end(): void {
    if (!this.#keepsDraft) this.context.closeDraft();
  }

  /** Gives the pointer and the keys back, and leaves the form open with the present values. */
  leaveToForm(): void {
    this.#keepsDraft = true;
    this.context.endInteraction();
  }

  onMove(pixel: Vector2, event: PointerEvent): void {
    const from = this.#pixel.value;
    this.#pixel.value = pixel;
    const isElsewhere = event.buttons > 1 || (event.target as Element).closest?.("form");
    if (!from || from.equals(pixel) || isElsewhere || !this.#typed.isEmpty) return;
    const speed = event.shiftKey ? FINE_FACTOR : 1;
    this.#hasMoved = true;
    this.#control = event.ctrlKey || event.metaKey;
    if (this.#modal.rails) return this.#slide(pixel.clone().sub(from).multiplyScalar(speed));
    const travel = this.#travel(from, pixel);
    this.#amounts = this.#amounts.map((amount, index) => this.#clamped(amount + speed * travel[index]));
    this.#update();
  }

  /** Sets the main number to the pointer's travel along the rail that points most nearly its way. */
  #slide(step: Vector2): void {
    const { spec, values } = this.draft;
    const { rails, railNumber } = this.#modal;
    const target = this.context.target();
    if (typeof planOf(spec, target, values.value) === "string") return;
    const view = this.context.viewport.view.value;
    const travel = this.#slid.add(step);
    const shown = rails!(target, values.value)
      .map((rail) => onScreen(view, this.#center, rail).divideScalar(view.pixelSize(this.#center)));
    const alignments = shown.map((rail) => rail.clone().normalize().dot(travel));
    const best = alignments.indexOf(Math.max(...alignments));
    this.#amounts = [this.#clamped(travel.dot(shown[best]) / Math.max(1, shown[best].lengthSq()))];
    this.#update(railNumber ? { [railNumber]: best + 1 } : {});
  }

  onWheel(steps: number): boolean {
    const { count } = this.#modal;
    if (!count) return false;
    const next = Number(this.draft.values.value[count]) + steps;
    this.#update({ [count]: this.#clamped(next, this.draft.fields[count] as NumberField) });
    return true;
  }

  onKey(event: KeyboardEvent, shortcut: string): void {
    const { axis: axisField, switches = {} } = this.#modal;
    const axis = this.#takesAxis ? ["X", "Y", "Z"].indexOf(shortcut.replace("Shift+", "")) : -1;
    // Once a number is begun, a letter belongs to its unit.
    const switched = this.#typed.isEmpty ? switches[shortcut] : undefined;
    if (this.#typed.isConfirmedBy(event)) this.onRelease();
    else if (event.key === "Tab") this.leaveToForm();
    else if (event.key in COUNT_KEYS) this.onWheel(COUNT_KEYS[event.key]);
    else if (switched) this.#update({ [switched]: !this.draft.values.value[switched] });
    else if (axis >= 0) {
      this.#axis = axis === this.#axis ? undefined : axis;
      if (axisField) {
        this.#update({ [axisField]: "xyz"[this.#axis!] ?? this.draft.fields[axisField].initial });
      } else {
        const length = Math.hypot(...this.#amounts);
        if (!this.#hasMoved) this.#amounts = unitAxis(this.#axis ?? 0).multiplyScalar(length).toArray();
        this.#update();
      }
    } else {
      this.#typed.type(event);
      this.#update();
    }
  }

  onRelease(): void {
    const problem = this.#typed.reading?.problem;
    if (problem) toastProblem(problem);
    else this.context.applyDraft();
  }

  overlay(view: View): JSX.Element | null {
    const center = view.project(this.#center);
    const pixel = this.#pixel.value;
    if (!center || sizeOf(this.context.selection.elements.value) === 0) return null;
    const direction = this.#direction();
    const far = direction && onScreen(view, this.#center, direction).setLength(4000);
    const line = far ? [center.clone().sub(far), center.clone().add(far)] : [center, pixel ?? center];
    return (
      <g class="guides">
        <path class="guide-line" d={pathThrough(line)} />
        <circle cx={center.x} cy={center.y} r="3.5" />
      </g>
    );
  }

  /** The line that the main number is measured along, if there is one. */
  #direction(): Vector3 | undefined {
    const { spec, values } = this.draft;
    if (this.#names.length > 1) return this.#axis === undefined ? undefined : unitAxis(this.#axis);
    const target = this.context.target();
    // A peer may have removed the selection, and `direction` may count on what `edit` has checked.
    if (!this.#modal.direction || typeof planOf(spec, target, values.value) === "string") return;
    return new Vector3(...this.#modal.direction(target, values.value)).normalize();
  }

  /** What a step of the pointer adds to each main field. */
  #travel(from: Vector2, to: Vector2): number[] {
    const view = this.context.viewport.view.value;
    const step = to.clone().sub(from);
    const size = view.pixelSize(this.#center);
    const direction = this.#direction();
    if (direction) {
      const shown = onScreen(view, this.#center, direction);
      const distance = size * (shown.length() < END_ON ? -step.y : step.dot(shown) / shown.lengthSq());
      return this.#names.length > 1 ? direction.multiplyScalar(distance).toArray() : [distance];
    }
    if (this.#names.length > 1) {
      return view.right.clone().multiplyScalar(step.x * size).addScaledVector(view.up, -step.y * size)
        .toArray();
    }
    if (this.#typed.quantity !== "length") return [step.x * this.#range / PIXELS_PER_RANGE];
    const center = view.project(this.#center) ?? from;
    this.#radialSign ??= this.#modal.inward && from.distanceTo(center) > MIN_INWARD_RADIUS ? -1 : 1;
    return [this.#radialSign * size * (to.distanceTo(center) - from.distanceTo(center))];
  }

  get #range(): number {
    const { min = 0, max = min + (this.#typed.quantity === "angle" ? 180 : 1) } = this.#field;
    return max - min;
  }

  #clamped(value: number, { min = -Infinity, max = Infinity }: NumberField = this.#field): number {
    return Math.max(min, Math.min(max, value));
  }

  #snapStep(): number {
    const snaps = this.#control !== this.context.snap.value;
    const coarse = { length: this.context.viewport.view.value.gridStep, angle: 15, number: 0.1 };
    return this.#field.whole ? 1 : coarse[this.#typed.quantity] / (snaps ? 1 : 100);
  }

  /** Writes the main number and any other changes into the draft, and says so in the readout. */
  #update(changes: Record<string, unknown> = {}): void {
    const { spec, values } = this.draft;
    const typed = this.#typed.value;
    const isOffset = this.#names.length > 1;
    const numbers = this.#amounts.map((amount, index) => {
      if (typed !== undefined) return !isOffset || index === (this.#axis ?? 0) ? typed : 0;
      if (isOffset && index !== (this.#axis ?? index)) return 0;
      return this.#hasMoved ? this.#clamped(snapped(amount, this.#snapStep())) : amount;
    });
    const main = Object.fromEntries(this.#names.map((name, index) => [name, numbers[index]]));
    values.value = { ...values.value, ...main, ...changes } as typeof values.value;
    const amount = numbers.map(measure).join(",  ") + suffixOf(this.#typed.quantity);
    const title = `${spec.label} ${"XYZ"[this.#axis!] ?? ""}`.trim();
    this.readout.value = `${title}   ${this.#typed.isEmpty ? amount : this.#typed.readout}`;
  }
}
