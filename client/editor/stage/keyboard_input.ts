import { Vector2 } from "three";
import { attempt } from "../commands/command.ts";
import { COMMANDS } from "../commands/menus.tsx";
import { openDialog } from "../ui/dialog.tsx";
import { shortcutOf } from "../ui/keys.tsx";
import type { Editor } from "../session/editor.ts";
import { clickAt } from "./pointer_input.ts";

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** What the keys do on the canvas itself, so that it can be used without a pointer. */
function handleCanvasKey(editor: Editor, event: KeyboardEvent, shortcut: string): boolean {
  const view = editor.viewport.view.value;
  const arrow = ARROWS[event.key];
  if (arrow) {
    const [x, y] = arrow.map((step) => 36 * step);
    editor.view.look(event.shiftKey ? view.panned(x, y) : view.orbited(x, y), false);
  } else if (shortcut === "=" || shortcut === "-") {
    editor.view.look(view.zoomed(shortcut === "=" ? 0.8 : 1.25), false);
  } else if (event.key === "Enter") {
    clickAt(editor, new Vector2(view.width / 2, view.height / 2), event.shiftKey);
  } else return false;
  return true;
}

/** Runs shortcuts, unless a dialog or a text field has the keyboard. */
export function attachKeyboard(editor: Editor): void {
  addEventListener("keydown", (event) => {
    if (
      openDialog.value || event.defaultPrevented || event.isComposing || !editor.viewport.canvas.isConnected
    ) return;
    const shortcut = shortcutOf(event);
    const interaction = editor.tools.interaction.value;
    const typing = (event.target as HTMLElement).matches("input:not([type=checkbox]), textarea, select");
    if (event.key === "Escape") editor.cancel();
    else if (interaction?.onKey) interaction.onKey(event, shortcut);
    else if (typing && shortcut !== "Ctrl+K") return;
    else if (event.target !== editor.viewport.canvas || !handleCanvasKey(editor, event, shortcut)) {
      // As in Blender, one key may mean what suits the selection: E extrudes faces, or else edges.
      const meant = COMMANDS.filter(({ keys }) => keys?.includes(shortcut))
        .sort((a, b) => a.keys!.indexOf(shortcut) - b.keys!.indexOf(shortcut));
      const command = meant.length > 1 && meant.find((each) => !each.whyNot?.(editor)) || meant[0];
      if (!command) return;
      if (!event.repeat || command.repeats) attempt(command, editor);
    }
    event.preventDefault();
  });
}
