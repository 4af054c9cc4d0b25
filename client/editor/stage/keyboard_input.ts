/**
 * Decides what a key means. The first of these that applies takes it:
 *
 * 1. A dialog. Even there, the browser never gets the keys in `KEPT_FROM_BROWSER`.
 * 2. Escape cancels, and an interaction in progress gets every other key.
 * 3. A text field, or a note that is being written. Only commands with `worksInFields` run.
 * 4. Enter applies the open form.
 * 5. The canvas's own keys, and then the commands' shortcuts.
 */
import { Vector2 } from "three";
import { attempt, type Command } from "../commands/command.ts";
import { COMMANDS } from "../commands/menus.tsx";
import { commandOf } from "../commands/tools.ts";
import { Transform } from "../interactions/transform.ts";
import { edgeSlide, vertexSlide } from "../tools/slide.ts";
import { openDialog } from "../ui/dialog.tsx";
import { characterOf, shortcutOf } from "../ui/keys.tsx";
import type { Editor } from "../session/editor.ts";
import { clickAt } from "./pointer_input.ts";

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** Modellers press these out of habit, and the browser would save, replace or reload the page. */
const KEPT_FROM_BROWSER = ["Ctrl+S", "Ctrl+O", "Ctrl+R"];
const TEXT_FIELDS = "input:not([type=checkbox]), textarea, select, [contenteditable]";

/** What the keys do on the canvas itself, so that it can be used without a pointer. */
function handleCanvasKey(editor: Editor, event: KeyboardEvent): boolean {
  const view = editor.viewport.view.value;
  const arrow = ARROWS[event.key];
  if (arrow) {
    const [x, y] = arrow.map((step) => 36 * step);
    editor.view.look(event.shiftKey ? view.panned(x, y) : view.orbited(x, y), false);
  } else if (event.key === "Enter") {
    clickAt(editor, new Vector2(view.width / 2, view.height / 2), event.shiftKey);
  } else return false;
  return true;
}

/** As in Blender, one key may mean what suits the selection: E extrudes faces, or else edges. */
function commandFor(editor: Editor, shortcut: string): Command | undefined {
  const meant = COMMANDS.filter(({ keys }) => keys?.includes(shortcut))
    .sort((a, b) => a.keys!.indexOf(shortcut) - b.keys!.indexOf(shortcut));
  return meant.length > 1 && meant.find((each) => !each.whyNot?.(editor) && (each.suits?.(editor) ?? true)) ||
    meant[0];
}

/** As in Blender, a second G turns a move into a slide. */
function startSlide(editor: Editor): void {
  const slide = editor.selection.elements.value.vertices.length === 1 ? vertexSlide : edgeSlide;
  editor.tools.endInteraction();
  attempt(commandOf(slide), editor, true);
}

/** Sends typing to a note that is being written, though a click has taken the focus away from it. */
function returnToNote(event: KeyboardEvent, stage: HTMLElement): boolean {
  const note = stage.querySelector("textarea");
  const pressesButton = (event.target as Element).matches("button, a") && /^( |Enter)$/.test(event.key);
  const types = characterOf(event) || /^(Backspace|Delete|Dead|Enter)$/.test(event.key);
  if (!note || pressesButton || !types) return false;
  note.focus({ preventScroll: true });
  if (event.key === "Enter") event.preventDefault();
  return true;
}

export function attachKeyboard(editor: Editor, stage: HTMLElement): void {
  const { tools, viewport } = editor;
  // Enter presses a button that was reached by keyboard. One that was merely clicked last has no claim to it.
  let focusCameByPointer = false;
  addEventListener("pointerdown", () => focusCameByPointer = true, { capture: true });

  function appliesForm({ key, target }: KeyboardEvent): boolean {
    if (key !== "Enter" || !tools.draft.value || (target as Element).closest("[role=menu]")) return false;
    return focusCameByPointer || !(target as Element).matches("button, a, summary");
  }

  /** Returns whether the key was used. */
  function handle(event: KeyboardEvent, shortcut: string): boolean {
    const interaction = tools.interaction.value;
    const isTyping = (event.target as Element).matches(TEXT_FIELDS);
    if (event.key === "Escape") editor.cancel();
    else if (shortcut === "G" && interaction instanceof Transform && interaction.maySlide) {
      if (!event.repeat) startSlide(editor);
    } else if (interaction?.onKey) {
      if (/^F\d+$/.test(event.key)) return false;
      interaction.onKey(event, shortcut);
    } else if (!isTyping && returnToNote(event, stage)) return false;
    else if (!isTyping && appliesForm(event)) tools.applyDraft();
    else if (event.target !== viewport.canvas || !handleCanvasKey(editor, event)) {
      const command = commandFor(editor, shortcut);
      if (!command || isTyping && (!command.worksInFields || characterOf(event))) return false;
      if (!event.repeat || command.repeats) attempt(command, editor, true);
    }
    return true;
  }

  addEventListener("keydown", (event) => {
    if (!viewport.canvas.isConnected) return;
    if (/^(Tab|Arrow)/.test(event.key)) focusCameByPointer = false;
    const shortcut = shortcutOf(event);
    const isFree = !openDialog.value && !event.defaultPrevented && !event.isComposing;
    if (isFree && handle(event, shortcut) || KEPT_FROM_BROWSER.includes(shortcut)) event.preventDefault();
  });

  // Moving the camera leaves the caret where it is, so that typing goes on in the same form or note.
  stage.addEventListener("mousedown", (event) => {
    const target = event.target as Element;
    const movesCamera = target === viewport.canvas
      ? event.button !== 0 || event.altKey
      : target.closest(".stage-corner");
    const field = document.activeElement;
    if (movesCamera && field?.matches(TEXT_FIELDS) && !tools.interaction.value) event.preventDefault();
  });
}
