import type { Vector2 } from "three";
import { difference, type Elements, NOTHING, sizeOf, union } from "../elements.ts";
import { HOVER_LAYER } from "../viewport/marks.ts";
import { attachNavigation, navigates, pixelOf } from "../viewport/navigation.ts";
import { pickBox, pickElement, pickPoint } from "../viewport/picking.ts";
import type { Editor } from "./editor.ts";

/** A press that stays within this many pixels is a click. */
export const CLICK_SLACK = 4;

/** Selects what is under a pixel. With `toggle` it joins the selection, or leaves it. */
export function clickAt(editor: Editor, pixel: Vector2, toggle: boolean): void {
  const { surface, view } = editor.viewport, selected = editor.selection.value;
  const picked = pickElement(surface, view.value, editor.mode.value, pixel);
  editor.clicked.value = pickPoint(surface, view.value, pixel);
  if (!toggle) return editor.select(picked);
  editor.select(
    sizeOf(difference(picked, selected)) > 0 ? union(selected, picked) : difference(selected, picked),
  );
}

/** Turns presses and movements on the stage into hovering, selecting and the steps of an interaction. */
export function attachPointer(editor: Editor, stage: HTMLElement): void {
  const { viewport } = editor, { canvas } = viewport;
  let press: { pixel: Vector2; boxing: boolean; moved: boolean } | undefined;
  let confirming = false;
  let hovered = JSON.stringify(NOTHING);

  function hover(elements: Elements): void {
    if (hovered === (hovered = JSON.stringify(elements))) return;
    viewport.main.surface.select(HOVER_LAYER, elements);
    viewport.invalidate();
  }

  function finishBox(corners: Vector2[], event: PointerEvent): void {
    const inside = pickBox(
      viewport.surface,
      viewport.view.value,
      editor.mode.value,
      corners,
      viewport.xray.value,
    );
    if (event.ctrlKey || event.metaKey) editor.select(difference(editor.selection.value, inside));
    else editor.select(event.shiftKey ? union(editor.selection.value, inside) : inside);
  }

  // It captures, so that it hears a press before the camera does.
  stage.addEventListener("pointerdown", (event) => {
    const pixel = editor.pointer = pixelOf(viewport, event);
    if (editor.interaction.value && (event.target === canvas || event.button === 2)) {
      if (event.button === 1) return;
      event.stopPropagation();
      if (event.button === 0) confirming = true;
      else editor.interact(undefined);
    } else if (event.target === canvas) {
      const selects = event.button === 0 && !event.altKey && event.isPrimary;
      press = selects ? { pixel, boxing: !navigates(event), moved: false } : undefined;
      canvas.setPointerCapture(event.pointerId);
    }
  }, { capture: true });

  addEventListener("pointermove", (event) => {
    const pixel = pixelOf(viewport, event), onCanvas = event.target === canvas;
    const interaction = editor.interaction.value;
    if (!interaction?.held) editor.pointer = stage.contains(event.target as Node) ? pixel : undefined;
    if (press && press.pixel.distanceTo(pixel) > CLICK_SLACK) press.moved = true;
    if (press?.moved && press.boxing) editor.box.value = [press.pixel, pixel];
    interaction?.onMove?.(pixel, event);
    const pointing = onCanvas && event.buttons === 0 && !editor.past.value && !editor.drag.value;
    const { surface, view } = viewport;
    hover(pointing && !interaction ? pickElement(surface, view.value, editor.mode.value, pixel) : NOTHING);
    editor.cursor.value = pointing ? pickPoint(surface, view.value, pixel)?.point : undefined;
  });

  addEventListener("pointerup", (event) => {
    const pixel = pixelOf(viewport, event), interaction = editor.interaction.value;
    if (interaction && (confirming || interaction.held)) interaction.onRelease(pixel);
    else if (editor.box.value) finishBox(editor.box.value, event);
    else if (press && !press.moved) clickAt(editor, pixel, event.shiftKey || editor.multiple.value);
    press = editor.box.value = undefined;
    confirming = false;
  });

  addEventListener("pointercancel", () => {
    if (editor.interaction.value?.held) editor.interact(undefined);
    press = editor.box.value = undefined;
  });

  // A second button that is pressed in mid-drag raises no pointerdown.
  addEventListener("contextmenu", () => editor.interaction.value?.held && editor.interact(undefined));
  addEventListener("keydown", ({ key }) => key === "Escape" && (press = undefined));

  canvas.addEventListener("pointerleave", () => {
    hover(NOTHING);
    editor.cursor.value = undefined;
  });
  editor.mode.subscribe(() => hover(NOTHING));
  attachNavigation(viewport, stage, () => editor.following.value = undefined);
}
