/**
 * Decides what the pointer means on the stage:
 *
 * 1. While an interaction is in progress, it gets the moves. The left button confirms it, and the right cancels.
 * 2. Otherwise a left press that stays in place is a click, and selects: with Alt a loop, with Ctrl and Alt a
 *    ring, and with Ctrl a path. One that moves drags a selection box.
 * 3. Other buttons, Alt and touch drags move the camera (viewport/navigation.ts).
 * 4. With no button down, the element under the pointer is highlighted.
 */
import type { Vector2 } from "three";
import { difference, type Elements, existing, NOTHING, sizeOf, union } from "../elements.ts";
import { edgeNear } from "../interactions/ring_choice.ts";
import { loopAt, pathBetween, ringAt } from "../loops.ts";
import { toastProblem } from "../ui/toasts.tsx";
import { HOVER_LAYER } from "../viewport/marks.ts";
import { attachNavigation, navigates, pixelOf } from "../viewport/navigation.ts";
import { pickBox, pickElement, pickPoint, pickThrough } from "../viewport/picking.ts";
import type { Editor } from "../session/editor.ts";

/** A press that stays within this many pixels is a click. */
export const MAX_CLICK_DISTANCE = 4;

/** Wheel events that add up to this many pixels are one step of a count. A notch is more, and is one step too. */
const WHEEL_STEP = 40;

/** Where the last click was. */
const lastClicks = new WeakMap<Editor, Vector2>();

/** The element that was last clicked, where a path starts. */
const lastPicks = new WeakMap<Editor, Elements>();

/** What a click would select. In X-ray, clicking the same spot `again` goes on to the next element there. */
function pickAt(editor: Editor, pixel: Vector2, again: boolean = false): Elements {
  const { surface, view, xray } = editor.viewport;
  const { mode, elements } = editor.selection;
  if (!xray.value) return pickElement(surface, view.value, mode.value, pixel);
  const found = pickThrough(surface, view.value, mode.value, pixel);
  const selected = again ? found.findIndex((each) => sizeOf(difference(each, elements.value)) === 0) : -1;
  return found[(selected + 1) % found.length] ?? NOTHING;
}

/** Selects what is under a pixel. With `toggle` it joins the selection, or leaves it. */
export function clickAt(editor: Editor, pixel: Vector2, toggle: boolean): void {
  const { surface, view } = editor.viewport;
  // Faces that are yet to be written could not be hit, and the click would select nothing.
  surface.flush();
  const again = !toggle && (lastClicks.get(editor)?.distanceTo(pixel) ?? Infinity) <= MAX_CLICK_DISTANCE;
  lastClicks.set(editor, pixel);
  const picked = pickAt(editor, pixel, again);
  editor.selection.clicked.value = pickPoint(surface, view.value, pixel);
  lastPicks.set(editor, picked);
  choose(editor, picked, toggle);
}

function choose(editor: Editor, picked: Elements, toggle: boolean): void {
  const selected = editor.selection.elements.value;
  if (!toggle) return editor.selection.set(picked);
  editor.selection.set(
    sizeOf(difference(picked, selected)) > 0 ? union(selected, picked) : difference(selected, picked),
  );
}

/** Adds the shortest path from the element that was last clicked to the one under a pixel. */
function selectPathTo(editor: Editor, pixel: Vector2): void {
  const { mesh, selection } = editor;
  const selected = selection.elements.value;
  const last = existing(mesh, lastPicks.get(editor) ?? NOTHING);
  const from = sizeOf(last) > 0 && sizeOf(difference(last, selected)) === 0 ? last : selected;
  editor.viewport.surface.flush();
  const picked = pickAt(editor, pixel);
  if (sizeOf(picked) === 0) return;
  try {
    selection.set(union(selected, pathBetween(mesh, union(from, picked))));
    lastPicks.set(editor, picked);
  } catch (error) {
    toastProblem(error);
  }
}

/** Selects what a click means with the keys that are held. */
export function clickWithKeys(editor: Editor, pixel: Vector2, event: PointerEvent): void {
  const toggle = event.shiftKey || editor.selection.multiple.value;
  const control = event.ctrlKey || event.metaKey;
  if (editor.shown.past.value) return;
  if (!event.altKey) return control ? selectPathTo(editor, pixel) : clickAt(editor, pixel, toggle);
  const edge = edgeNear(editor.viewport, pixel);
  if (edge) {
    choose(editor, (control ? ringAt : loopAt)(editor.mesh, editor.selection.mode.value, edge), toggle);
  }
}

/** Turns presses and movements on the stage into hovering, selecting and the steps of an interaction. */
export function attachPointer(editor: Editor, stage: HTMLElement): void {
  const { viewport } = editor;
  const { canvas } = viewport;
  let press: { pixel: Vector2; boxing: boolean; moved: boolean } | undefined;
  let confirming = false;
  let hovered = JSON.stringify(NOTHING);

  function hover(elements: Elements): void {
    if (hovered === (hovered = JSON.stringify(elements))) return;
    viewport.main.surface.select(HOVER_LAYER, elements);
    viewport.invalidate();
  }

  function finishBox(corners: Vector2[], event: PointerEvent): void {
    viewport.surface.flush();
    const inside = pickBox(
      viewport.surface,
      viewport.view.value,
      editor.selection.mode.value,
      corners,
      viewport.xray.value,
    );
    if (event.ctrlKey || event.metaKey) {
      editor.selection.set(difference(editor.selection.elements.value, inside));
    } else editor.selection.set(event.shiftKey ? union(editor.selection.elements.value, inside) : inside);
  }

  // In the capture phase, so that it runs before the camera's listener and can keep a press from it.
  stage.addEventListener("pointerdown", (event) => {
    const pixel = editor.pointer.pixel = pixelOf(viewport, event);
    if (editor.tools.interaction.value && (event.target === canvas || event.button === 2)) {
      if (event.button === 1) return;
      event.stopPropagation();
      if (event.button === 0) confirming = true;
      else editor.tools.endInteraction();
    } else if (event.target === canvas) {
      const selects = event.button === 0 && event.isPrimary;
      press = selects ? { pixel, boxing: !navigates(event), moved: false } : undefined;
      canvas.setPointerCapture(event.pointerId);
    }
  }, { capture: true });

  addEventListener("pointermove", (event) => {
    const pixel = pixelOf(viewport, event);
    const onCanvas = event.target === canvas;
    const interaction = editor.tools.interaction.value;
    if (!interaction?.held) editor.pointer.pixel = stage.contains(event.target as Node) ? pixel : undefined;
    if (press && press.pixel.distanceTo(pixel) > MAX_CLICK_DISTANCE) press.moved = true;
    if (press?.moved && press.boxing) editor.selection.box.value = [press.pixel, pixel];
    interaction?.onMove?.(pixel, event);
    const pointing = onCanvas && event.buttons === 0 && !editor.shown.past.value && !editor.tools.drag.value;
    const { surface, view } = viewport;
    hover(
      pointing && !interaction ? pickAt(editor, pixel) : NOTHING,
    );
    editor.pointer.onSurface.value = pointing ? pickPoint(surface, view.value, pixel)?.point : undefined;
  });

  addEventListener("pointerup", (event) => {
    const pixel = pixelOf(viewport, event);
    const interaction = editor.tools.interaction.value;
    if (interaction && (confirming || interaction.held)) interaction.onRelease(pixel);
    else if (editor.selection.box.value) finishBox(editor.selection.box.value, event);
    else if (press && !press.moved) clickWithKeys(editor, pixel, event);
    press = editor.selection.box.value = undefined;
    confirming = false;
  });

  let wheeled = 0;
  stage.addEventListener("wheel", (event) => {
    const interaction = editor.tools.interaction.value;
    if (!interaction?.onWheel) return;
    wheeled -= event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_STEP);
    const steps = Math.abs(wheeled) >= WHEEL_STEP ? Math.sign(wheeled) : 0;
    if (steps !== 0) wheeled = 0;
    if (!interaction.onWheel(steps)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }, { capture: true, passive: false });

  addEventListener("pointercancel", () => {
    if (editor.tools.interaction.value?.held) editor.tools.endInteraction();
    press = editor.selection.box.value = undefined;
  });

  // A second button that is pressed in mid-drag raises no pointerdown.
  addEventListener(
    "contextmenu",
    () => editor.tools.interaction.value?.held && editor.tools.endInteraction(),
  );
  addEventListener("keydown", ({ key }) => key === "Escape" && (press = undefined));

  canvas.addEventListener("pointerleave", () => {
    hover(NOTHING);
    editor.pointer.onSurface.value = undefined;
  });
  editor.selection.mode.subscribe(() => hover(NOTHING));
  attachNavigation(viewport, stage, () => editor.view.following.value = undefined);
}
