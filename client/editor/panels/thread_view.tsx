/** @jsxImportSource preact */
/** A thread as it shows beside its pin and in the side panel. */
import { useSignal } from "@preact/signals";
import { Check, Pencil, Reply, RotateCcw, Trash2, X } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Signature, Thread, ThreadComment, Threads } from "../../../core/mod.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Editor } from "../session/editor.ts";
import { Button, IconButton } from "../ui/controls.tsx";
import { toastProblem } from "../ui/toasts.tsx";
import { ago, dateAndTime } from "../wording.ts";
import { CommentForm } from "./comment_form.tsx";

interface ThreadProps {
  editor: Editor;
  thread: Thread;
}

function change(editor: Editor, edit: (threads: Threads) => void): void {
  try {
    editor.tools.cancelAdjusting();
    edit(editor.document.threads);
  } catch (error) {
    toastProblem(error);
  }
}

export function authorName(editor: Editor, signature: Signature | undefined): string {
  return signature ? editor.pins.authors.of(signature) : "Unsigned note";
}

function Time({ time }: { time: number }): JSX.Element {
  return <time dateTime={new Date(time).toISOString()} title={dateAndTime(time)}>{ago(time)}</time>;
}

function Comment({ editor, thread, comment }: ThreadProps & { comment: ThreadComment }): JSX.Element {
  const { id, text, signature, edited } = comment;
  const isEditing = useSignal(false);
  const isReplaced = comment === thread.replacedNote;
  const isNote = comment === thread.note;
  // Whoever rewrites an unsigned note signs it.
  const mayEdit = !editor.whyNoComments() && !isReplaced &&
    (!signature || editor.pins.authors.isOwn(signature));
  return (
    <li class="comment">
      <div class="comment-head">
        <strong class="clip">{authorName(editor, signature)}</strong>
        <small class="grow">
          {signature && <Time time={signature.time} />}
          {edited !== undefined && <span title={dateAndTime(edited)}>&nbsp;· edited</span>}
        </small>
        {mayEdit && (
          <IconButton
            icon={Pencil}
            size={14}
            label={isNote ? "Edit note" : "Edit reply"}
            onClick={() => isEditing.value = true}
          />
        )}
        {mayEdit && !isNote && (
          <IconButton
            icon={Trash2}
            size={14}
            label="Delete reply"
            onClick={() => change(editor, (threads) => threads.removeReply(thread.id, id))}
          />
        )}
      </div>
      {isEditing.value && mayEdit
        ? (
          <CommentForm
            editor={editor}
            draft={`edit ${id}`}
            label={isNote ? "Note" : "Reply"}
            initial={text}
            action="Save"
            onSave={(words) => editor.document.threads.edit(thread.id, id, words)}
            onClose={() => isEditing.value = false}
          />
        )
        : <p class="note-text">{text}</p>}
      {!signature && (
        <small>
          {thread.replacedNote
            ? "The note above was replaced with this one. Who did that is not recorded here."
            : "Who wrote these words is not recorded here."}
        </small>
      )}
    </li>
  );
}

/** Resolving and deleting, for those who may. */
export function ThreadActions({ editor, thread: { id, resolved } }: ThreadProps): JSX.Element | null {
  if (editor.whyNoComments()) return null;
  const author = nameOf(editor.identity);
  return (
    <>
      <IconButton
        icon={resolved ? RotateCcw : Check}
        label={resolved ? "Reopen" : "Resolve"}
        onClick={() =>
          change(editor, (threads) => resolved ? threads.reopen(id) : threads.resolve(id, { author }))}
      />
      <IconButton
        icon={Trash2}
        size={15}
        label="Delete pin"
        onClick={() => change(editor, (threads) => threads.remove(id))}
      />
    </>
  );
}

export function ThreadView({ editor, thread }: ThreadProps): JSX.Element {
  const { id, anchor, note, replacedNote, replies, resolved, resolution } = thread;
  const draft = `reply ${id}`;
  const isReplying = useSignal(editor.pins.drafts.has(draft));
  const list = useRef<HTMLOListElement>(null);
  const seenReplies = useRef(replies.length);
  useLayoutEffect(() => {
    if (replies.length > seenReplies.current) list.current!.scrollTop = list.current!.scrollHeight;
    seenReplies.current = replies.length;
  }, [replies.length]);
  return (
    // Over a thread the wheel scrolls it, where the stage would zoom.
    <div class="thread" onWheel={(event) => event.stopPropagation()}>
      <div class="note-head">
        <small class="grow">
          Pin {editor.pins.list.value.indexOf(thread) + 1}
          {!anchor.valid && " · its place is gone"}
        </small>
        <ThreadActions editor={editor} thread={thread} />
        <IconButton icon={X} label="Close note" onClick={() => editor.pins.open.value = undefined} />
      </div>
      <ol ref={list} class="comments" aria-label="Comments" tabIndex={0}>
        {[...replacedNote ? [replacedNote] : [], note, ...replies].map((comment) => (
          <Comment key={comment.id} editor={editor} thread={thread} comment={comment} />
        ))}
      </ol>
      {resolved && (
        <small class="resolution">
          <Check size={14} />
          <span>
            Resolved{resolution && (
              <>
                {` by ${authorName(editor, resolution)} · `}
                <Time time={resolution.time} />
              </>
            )}
          </span>
        </small>
      )}
      {!editor.whyNoComments() && (isReplying.value
        ? (
          <CommentForm
            editor={editor}
            draft={draft}
            label="Reply"
            action="Send"
            onSave={(words) => editor.document.threads.reply(id, words)}
            onClose={() => isReplying.value = false}
          />
        )
        : <Button icon={Reply} onClick={() => isReplying.value = true}>Reply</Button>)}
    </div>
  );
}
