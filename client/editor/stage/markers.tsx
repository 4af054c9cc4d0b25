/** @jsxImportSource preact */
import { Plus, TriangleAlert } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Anchor, ReadonlyVec3 } from "../../../core/mod.ts";
import type { Editor } from "../session/editor.ts";
import { isVisible } from "../viewport/picking.ts";
import { NewNote, Note } from "./pin_note.tsx";

/** Holds its children at a place in the model, faded where the mesh hides it. */
function Marker({ editor, place, kind = "", note, children }: {
  editor: Editor;
  place: ReadonlyVec3 | undefined;
  kind?: string;
  note?: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element | null {
  editor.revision.value;
  const view = editor.viewport.view.value, pixel = place && view.project(place);
  if (!pixel || !note && (pixel.x < 0 || pixel.y < 0 || pixel.x > view.width || pixel.y > view.height)) {
    return null;
  }
  const hidden = !note && !isVisible(editor.viewport.surface, view, place);
  const side = `${pixel.x > view.width - 300 ? "flipped" : ""} ${pixel.y > view.height / 2 ? "raised" : ""}`;
  return (
    <div
      class={`marker ${kind} ${hidden ? "hidden-behind" : ""}`}
      style={{ translate: `${pixel.x}px ${pixel.y}px`, zIndex: note ? 1 : 0 }}
    >
      {children}
      {note && <div class={`pin-note stack ${side}`} role="group" aria-label="Pin">{note}</div>}
    </div>
  );
}

function Cursors({ editor }: { editor: Editor }): JSX.Element {
  return (
    <>
      {editor.company.cursors.value.map(({ id, name, color, place }) => (
        <Marker key={id} editor={editor} place={place} kind="peer-cursor">
          <svg width="18" height="20" viewBox="0 0 18 20" aria-hidden="true">
            <path
              d="M2 2l13 8-6 1.5L6 17z"
              fill={color}
              stroke="#fff"
              stroke-width="1.5"
              stroke-linejoin="round"
            />
          </svg>
          <span class="clip" style={{ background: color }}>{name}</span>
        </Marker>
      ))}
    </>
  );
}

/** If someone removes its face, it stays where it last was, so that the half-written note is not lost. */
function NewPin({ editor, anchor }: { editor: Editor; anchor: Anchor }): JSX.Element {
  editor.revision.value;
  const place = useRef(anchor.position);
  place.current = anchor.position ?? place.current;
  return (
    <Marker editor={editor} place={place.current} note={<NewNote editor={editor} anchor={anchor} />}>
      <span class="pin-marker">
        <Plus size={14} />
      </span>
    </Marker>
  );
}

/** Pins, other people's cursors, and the place of a skipped edit. */
export function Markers({ editor }: { editor: Editor }): JSX.Element | null {
  if (editor.past.value) return null;
  editor.revision.value;
  const open = editor.openPin.value;
  return (
    <div class="overlay markers">
      {editor.pins.value.map((pin, index) =>
        (!pin.resolved || pin.id === open) && (
          <Marker
            key={pin.id}
            editor={editor}
            place={pin.anchor.position}
            note={pin.id === open && <Note editor={editor} pin={pin} />}
          >
            <button
              type="button"
              class="pin-marker"
              aria-label={`Pin ${index + 1}`}
              aria-pressed={pin.id === open}
              onClick={() => editor.openPin.value = pin.id === open ? undefined : pin.id}
            >
              {index + 1}
            </button>
          </Marker>
        )
      )}
      {typeof open === "object" && <NewPin key={open} editor={editor} anchor={open} />}
      <Marker editor={editor} place={editor.trouble.value}>
        <span class="skip-marker" role="img" aria-label="An edit was skipped here">
          <TriangleAlert size={15} />
        </span>
      </Marker>
      <Cursors editor={editor} />
    </div>
  );
}
