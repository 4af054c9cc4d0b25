/** @jsxImportSource preact */
import { untracked, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { type Command, itemOf } from "../commands/command.ts";
import type { Editor } from "../session/editor.ts";
import { IconButton } from "../ui/controls.tsx";
import { moveFocus } from "../ui/keys.tsx";

/** A command's button. It asks whether the command is legal only once the mesh and the selection have settled. */
export function CommandButton({ editor, command, ...rest }: {
  editor: Editor;
  command: Command;
  size?: number;
  side?: "right";
  tabIndex?: number;
}): JSX.Element {
  editor.settled.value;
  const { label, keys, reason, run } = untracked(() => itemOf(command, editor));
  return (
    <IconButton
      icon={command.icon!}
      label={label.replace("…", "")}
      about={command.about}
      keys={keys}
      reason={reason}
      pressed={command.checked?.(editor)}
      onClick={run}
      {...rest}
    />
  );
}

/** A floating bar that is one stop for Tab, with the arrow keys moving inside it. */
export function Toolbar({ editor, label, sections, upright }: {
  editor: Editor;
  label: string;
  sections: Command[][];
  upright?: boolean;
}): JSX.Element {
  const stop = useSignal(sections[0][0]);
  return (
    <div
      class={`toolbar ${upright ? "upright" : ""}`}
      role="toolbar"
      aria-label={label}
      onKeyDown={(event) => moveFocus(event, "button")}
    >
      {sections.map((commands, index) => (
        <div key={index}>
          {commands.map((command) => (
            <span key={command.label} onFocusIn={() => stop.value = command}>
              <CommandButton
                editor={editor}
                command={command}
                size={upright ? 21 : 18}
                side={upright ? "right" : undefined}
                tabIndex={command === stop.value ? 0 : -1}
              />
            </span>
          ))}
        </div>
      ))}
    </div>
  );
}
