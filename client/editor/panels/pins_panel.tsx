/** @jsxImportSource preact */
import { MessageSquare, MessageSquarePlus } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Thread } from "../../../core/mod.ts";
import { attempt } from "../commands/command.ts";
import { addPin } from "../commands/edit.ts";
import type { Editor } from "../session/editor.ts";
import { Button, EmptyState } from "../ui/controls.tsx";
import { ago, counted } from "../wording.ts";
import { NewNote } from "./comment_form.tsx";
import { authorName, ThreadActions, ThreadView } from "./thread_view.tsx";

function OpenThread({ editor, thread }: { editor: Editor; thread: Thread }): JSX.Element {
  const item = useRef<HTMLLIElement>(null);
  useLayoutEffect(() => void item.current!.scrollIntoView({ block: "nearest" }), []);
  return (
    <li ref={item} class="open-thread">
      <ThreadView editor={editor} thread={thread} />
    </li>
  );
}

function ClosedThread({ editor, thread }: { editor: Editor; thread: Thread }): JSX.Element {
  const { id, anchor, note: { text, signature }, replies } = thread;
  const facts = [
    authorName(editor, signature),
    signature && ago(signature.time),
    replies.length > 0 && counted(replies.length, "reply"),
    !anchor.valid && "its place is gone",
  ];
  function open(): void {
    editor.pins.open.value = id;
    if (anchor.position) editor.view.showPlace([...anchor.position]);
  }
  return (
    <li>
      <button type="button" class="entry" onClick={open}>
        <span class="entry-icon">{editor.pins.list.value.indexOf(thread) + 1}</span>
        <span class="grow">
          <span class="note-text">{text}</span>
          <small>{facts.filter(Boolean).join(" · ")}</small>
        </span>
      </button>
      <ThreadActions editor={editor} thread={thread} />
    </li>
  );
}

export function PinsPanel({ editor }: { editor: Editor }): JSX.Element {
  const threads = editor.pins.list.value;
  const open = editor.pins.open.value;
  if (typeof open === "object" && editor.pins.showsInPanel.value) {
    return (
      <section>
        <h2>New pin</h2>
        <NewNote key={open} editor={editor} anchor={open} />
      </section>
    );
  }
  const adding = !editor.whyNoComments() && (
    <Button
      icon={MessageSquarePlus}
      onClick={() => attempt(addPin, editor)}
    >
      Add a pin
    </Button>
  );
  if (threads.length === 0) {
    return (
      <EmptyState icon={MessageSquare} title="No pins">
        A pin starts a discussion about a spot on the surface. It keeps that spot as the mesh changes.
        {adding}
      </EmptyState>
    );
  }
  return (
    <>
      {["Open", "Resolved"].map((title) => {
        const listed = threads.filter(({ resolved }) => resolved === (title === "Resolved"));
        return listed.length > 0 && (
          <section key={title}>
            <h2>{title}</h2>
            <ul class="list pins">
              {listed.map((thread) => {
                const Row = thread.id === open ? OpenThread : ClosedThread;
                return <Row key={thread.id} editor={editor} thread={thread} />;
              })}
            </ul>
          </section>
        );
      })}
      {adding && <section>{adding}</section>}
    </>
  );
}
