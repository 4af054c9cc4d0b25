/** @jsxImportSource preact */
import { MessageSquare, MessageSquarePlus } from "lucide-preact";
import type { JSX } from "preact";
import type { Pin } from "../../../core/mod.ts";
import { attempt } from "../commands/command.ts";
import { addPin } from "../commands/edit.ts";
import type { Editor } from "../session/editor.ts";
import { PinActions } from "../stage/pin_note.tsx";
import { Button, EmptyState } from "../ui/controls.tsx";

export function PinsPanel({ editor }: { editor: Editor }): JSX.Element {
  const pins = editor.pins.list.value;
  const adding = !editor.whyNoComments() && (
    <Button
      icon={MessageSquarePlus}
      onClick={() => attempt(addPin, editor)}
    >
      Add a pin
    </Button>
  );
  if (pins.length === 0) {
    return (
      <EmptyState icon={MessageSquare} title="No pins">
        A pin is a note on the surface. It keeps its spot as the mesh changes.
        {adding}
      </EmptyState>
    );
  }

  function open({ id, anchor: { position } }: Pin): void {
    editor.pins.open.value = id;
    if (position) editor.view.showPlace([...position]);
  }

  return (
    <>
      {["Open", "Resolved"].map((title) => {
        const listed = pins.filter(({ resolved }) => resolved === (title === "Resolved"));
        return listed.length > 0 && (
          <section key={title}>
            <h2>{title}</h2>
            <ul class="list pins">
              {listed.map((pin) => (
                <li key={pin.id} class={pin.id === editor.pins.open.value ? "current" : ""}>
                  <button
                    type="button"
                    class="entry"
                    onClick={() =>
                      open(pin)}
                  >
                    <span class="entry-icon">{pins.indexOf(pin) + 1}</span>
                    <span class="grow">
                      <span class="note-text">{pin.text}</span>
                      <small>{pin.author || "Unnamed"}{!pin.anchor.valid && " · its place is gone"}</small>
                    </span>
                  </button>
                  <PinActions editor={editor} pin={pin} />
                </li>
              ))}
            </ul>
          </section>
        );
      })}
      {adding && <section>{adding}</section>}
    </>
  );
}
