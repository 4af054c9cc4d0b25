import type { Editor } from "../session/editor.ts";
import type { Icon } from "../ui/icon.tsx";
import type { MenuItem } from "../ui/menu.tsx";
import { toastProblem } from "../ui/toasts.tsx";

/** Something that a person can ask for. Menus, shortcuts, the palette and the help are all made from these. */
export interface Command {
  label: string;
  /** One sentence, for the tooltip and for search. */
  about?: string;
  icon?: Icon;
  /** Shortcuts, such as "Ctrl+Shift+Z". The first is the one that is shown. */
  keys?: string[];
  /** Whether holding the key runs it again. */
  repeats?: boolean;
  /** Whether its shortcuts that type no character also work in a text field. */
  worksInFields?: boolean;
  /** Of the commands that share a key, the first that suits the selection runs. */
  suits?(editor: Editor): boolean;
  /** Why it cannot run now, if it cannot. */
  whyNot?(editor: Editor): string | undefined;
  /** For a switch: whether it is on. */
  checked?(editor: Editor): boolean;
  /** `byKey` says that its shortcut was pressed. */
  run(editor: Editor, byKey?: boolean): unknown;
}

/** Runs a command, or says why not. */
export async function attempt(command: Command, editor: Editor, byKey: boolean = false): Promise<void> {
  try {
    const reason = command.whyNot?.(editor);
    if (reason) toastProblem(reason);
    else await command.run(editor, byKey);
  } catch (error) {
    toastProblem(error);
  }
}

/** A command as a menu or a button shows it now. */
export function itemOf(command: Command, editor: Editor): MenuItem {
  return {
    label: command.label,
    icon: command.icon,
    keys: command.keys?.[0],
    checked: command.checked?.(editor),
    reason: command.whyNot?.(editor),
    run: () => attempt(command, editor),
  };
}
