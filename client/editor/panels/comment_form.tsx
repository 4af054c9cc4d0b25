/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Anchor } from "../../../core/mod.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Editor } from "../session/editor.ts";
import { Button } from "../ui/controls.tsx";
import { toastProblem } from "../ui/toasts.tsx";

interface CommentFormProps {
  editor: Editor;
  /** The key of its words in `editor.pins.drafts`. */
  draft: string;
  label: string;
  initial?: string;
  action: string;
  onSave: (comment: { text: string; author: string }) => void;
  onClose: () => void;
}

/** Enter sends, and Shift+Enter starts a new line. */
export function CommentForm(
  { editor, draft, label, initial = "", action, onSave, onClose }: CommentFormProps,
): JSX.Element {
  const { drafts } = editor.pins;
  const text = useSignal(drafts.get(draft) ?? initial);
  const input = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => {
    input.current!.focus({ preventScroll: true });
    input.current!.parentElement!.scrollIntoView({ block: "nearest" });
  }, []);
  function close(): void {
    drafts.delete(draft);
    onClose();
  }
  function save(): void {
    if (!text.value.trim()) return;
    try {
      editor.tools.cancelAdjusting();
      onSave({ text: text.value.trim(), author: nameOf(editor.identity) });
      close();
    } catch (error) {
      toastProblem(error);
    }
  }
  return (
    <div class="comment-form">
      <textarea
        ref={input}
        aria-label={label}
        placeholder={`Write a ${label.toLowerCase()}`}
        rows={3}
        maxLength={10_000}
        enterkeyhint="send"
        value={text.value}
        onInput={(event) => drafts.set(draft, text.value = event.currentTarget.value)}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
          event.preventDefault();
          save();
        }}
      />
      <div class="actions">
        <Button onClick={close}>Cancel</Button>
        <Button kind="primary" disabled={!text.value.trim()} onClick={save}>{action}</Button>
      </div>
    </div>
  );
}

/** The note of a pin that does not exist yet. Its anchor keeps the place while the note is written. */
export function NewNote({ editor, anchor }: { editor: Editor; anchor: Anchor }): JSX.Element {
  return (
    <CommentForm
      editor={editor}
      draft="new"
      label="Note"
      action="Add pin"
      onSave={(comment) => editor.document.threads.start({ at: anchor, ...comment })}
      onClose={() => editor.pins.open.value = undefined}
    />
  );
}
