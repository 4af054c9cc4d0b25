/**
 * An interaction is a modal tool: it has the pointer and the keys until it is confirmed or cancelled.
 *
 * 1. A command or a tool passes one to `startInteraction`, which ends the previous one and calls `start`.
 * 2. The stage sends it pointer moves and keys, and shows its `hints`, `readout` and `overlay`.
 * 3. A click calls `onRelease`. To confirm, the interaction calls `endInteraction` and then `apply`.
 * 4. Escape and the right button cancel it. However it ends, `end` is called.
 */
import type { ReadonlySignal, Signal } from "@preact/signals";
import type { JSX } from "preact";
import type { Matrix4, Vector2 } from "three";
import type { Edit, MeshDocument, Vec3 } from "../../../core/mod.ts";
import type { Elements, Mode } from "../elements.ts";
import type { View } from "../viewport/view.ts";
import type { Viewport } from "../viewport/viewport.ts";
import type { TransformStep } from "./transform_math.ts";
import type { TransformSettings } from "./transform_settings.ts";

export interface Interaction {
  /** Keys and what they do, for the status bar. */
  readonly hints: [string, string][];
  /** One line about its present state, such as "Move Z 2.5". */
  readonly readout: ReadonlySignal<string>;
  /** Whether a button is down whose release confirms it. Otherwise the next click does. */
  readonly held?: boolean;
  start?(): void;
  end?(): void;
  onMove?(pixel: Vector2, event: PointerEvent): void;
  /** `steps` is 1 for a notch up, -1 for one down, and 0 for less. Unless it returns true, the camera zooms. */
  onWheel?(steps: number): boolean;
  onRelease(pixel: Vector2): void;
  onKey?(event: KeyboardEvent, shortcut: string): void;
  /** SVG to draw over the canvas, in CSS pixels. It is drawn again when a signal that it reads changes. */
  overlay?(view: View): JSX.Element | null;
}

/** All that an interaction may ask of the editor. */
export interface InteractionContext {
  readonly document: MeshDocument;
  readonly viewport: Viewport;
  readonly selection: {
    readonly mode: ReadonlySignal<Mode>;
    readonly elements: ReadonlySignal<Elements>;
    readonly clicked: ReadonlySignal<{ point: Vec3 } | undefined>;
    set(elements: Elements): void;
    setMode(mode: Mode): void;
  };
  /** `pixel` is set while the pointer is over the stage. */
  readonly pointer: { readonly pixel: Vector2 | undefined };
  /** Whether snapping is switched on. */
  readonly snap: ReadonlySignal<boolean>;
  /** Set it to draw the selection transformed, here and for every peer, without making an edit. */
  readonly drag: Signal<Matrix4 | undefined>;
  /** Set it to preview a transform that one matrix cannot draw. */
  readonly previewedStep: Signal<TransformStep | undefined>;
  readonly settings: TransformSettings;
  /** Makes an edit, or shows why it cannot be made. */
  apply(edit: Edit | Edit[]): void;
  /** Transforms the selection, as an edit that can be adjusted afterwards. */
  applyTransform(step: TransformStep): void;
  endInteraction(): void;
}
