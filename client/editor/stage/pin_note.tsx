/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { Check, Pencil, RotateCcw, Trash2, X } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Anchor, Pin } from "../../../core/mod.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Editor } from "../session/editor.ts";
import { Button, IconButton } from "../ui/controls.tsx";
import { toastProblem } from "../ui/toasts.tsx";

function NoteForm({ initial, action, onSave, onCancel }: {
  initial: string;
  action: string;
  onSave: (text: string) => void;
  onCancel: () => void;
}): JSX.Element {
  const text = useSignal(initial);
  const input = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => input.current!.focus({ preventScroll: true }), []);
  function save(): void {
    try {
      if (text.value.trim()) onSave(text.value.trim());
    } catch (error) {
      toastProblem(error);
    }
  }
  return (
    <>
      <textarea
        ref={input}
        aria-label="Note"
        placeholder="Write a note"
        rows={3}
        maxLength={10_000}
        value={text.value}
        onInput={(event) => text.value = event.currentTarget.value}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
          event.preventDefault();
          save();
        }}
      />
      <div class="actions">
        <Button onClick={onCancel}>Cancel</Button>
        <Button kind="primary" disabled={!text.value.trim()} onClick={save}>{action}</Button>
      </div>
    </>
  );
}

/** The note of a pin that does not exist yet. Its anchor keeps the place while the note is written. */
export function NewNote({ editor, anchor }: { editor: Editor; anchor: Anchor }): JSX.Element {
  useLayoutEffect(() => () => anchor.destroy(), [anchor]);
  const close = (): void => editor.pins.open.value = undefined;
  function add(text: string): void {
    editor.document.pins.add({ at: anchor, text, author: nameOf(editor.identity) });
    close();
  }
  return <NoteForm initial="" action="Add pin" onSave={add} onCancel={close} />;
}

/** Resolving and deleting, for those who may. */
export function PinActions(
  { editor, pin: { id, resolved } }: { editor: Editor; pin: Pin },
): JSX.Element | null {
  if (editor.whyNoComments()) return null;
  return (
    <>
      <IconButton
        icon={resolved ? RotateCcw : Check}
        label={resolved ? "Reopen" : "Resolve"}
        onClick={() => editor.tools.apply({ op: "updatePin", pin: id, resolved: !resolved })}
      />
      <IconButton
        icon={Trash2}
        size={15}
        label="Delete pin"
        onClick={() => editor.tools.apply({ op: "removePin", pin: id })}
      />
    </>
  );
}

export function Note({ editor, pin }: { editor: Editor; pin: Pin }): JSX.Element {
  const editing = useSignal(false);
  function save(text: string): void {
    editor.document.pins.update(pin.id, { text });
    editing.value = false;
  }
  if (editing.value) {
    return (
      <NoteForm
        initial={pin.text}
        action="Save"
        onSave={save}
        onCancel={() => editing.value = false}
      />
    );
  }
  return (
    <>
      <div class="note-head">
        <strong class="grow clip">{pin.author || "Unnamed"}</strong>
        {!editor.whyNoComments() && (
          <IconButton
            icon={Pencil}
            size={14}
            label="Edit note"
            onClick={() => editing.value = true}
          />
        )}
        <PinActions editor={editor} pin={pin} />
        <IconButton icon={X} label="Close note" onClick={() => editor.pins.open.value = undefined} />
      </div>
      <p class="note-text" tabIndex={0}>{pin.text}</p>
    </>
  );
}
