/** @jsxImportSource preact */
import { Plus } from "lucide-preact";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Anchor } from "../../../core/mod.ts";
import { NewNote } from "../panels/comment_form.tsx";
import { ThreadView } from "../panels/thread_view.tsx";
import type { Editor } from "../session/editor.ts";
import { Marker } from "./marker.tsx";

/** A pin that is being written. If someone removes its face it stays in place, so that the text is not lost. */
function NewPin({ editor, anchor }: { editor: Editor; anchor: Anchor }): JSX.Element {
  editor.shown.revision.value;
  const place = useRef(anchor.position);
  place.current = anchor.position ?? place.current;
  return (
    <Marker
      editor={editor}
      place={place.current}
      note={!editor.pins.showsInPanel.value && <NewNote editor={editor} anchor={anchor} />}
    >
      <span class="pin-marker">
        <Plus size={14} />
      </span>
    </Marker>
  );
}

export function PinMarkers({ editor }: { editor: Editor }): JSX.Element {
  editor.shown.revision.value;
  const open = editor.pins.open.value;
  return (
    <>
      {editor.pins.list.value.map((pin, index) =>
        (!pin.resolved || pin.id === open) && (
          <Marker
            key={pin.id}
            editor={editor}
            place={pin.anchor.position}
            note={pin.id === open && !editor.pins.showsInPanel.value && (
              <ThreadView editor={editor} thread={pin} />
            )}
          >
            <button
              type="button"
              class="pin-marker"
              aria-label={`Pin ${index + 1}`}
              aria-pressed={pin.id === open}
              onClick={() => editor.pins.open.value = pin.id === open ? undefined : pin.id}
            >
              {index + 1}
            </button>
          </Marker>
        )
      )}
      {typeof open === "object" && <NewPin key={open} editor={editor} anchor={open} />}
    </>
  );
}
