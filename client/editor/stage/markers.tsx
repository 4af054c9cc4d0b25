/** @jsxImportSource preact */
import { Eye, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import type { Editor } from "../session/editor.ts";
import { Marker } from "./marker.tsx";
import { PinMarkers } from "./pin_markers.tsx";

function Cursors({ editor }: { editor: Editor }): JSX.Element {
  return (
    <>
      {editor.peers.cursors.value.map(({ id, name, color, place }) => (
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

/** Pins, other people's cursors, and the places of edits that were skipped or need a look. */
export function Markers({ editor }: { editor: Editor }): JSX.Element | null {
  if (editor.shown.past.value) return null;
  return (
    <div class="overlay markers">
      <PinMarkers editor={editor} />
      <Marker editor={editor} place={editor.view.skipMarker.value}>
        <span class="skip-marker" role="img" aria-label="An edit was skipped here">
          <TriangleAlert size={15} />
        </span>
      </Marker>
      {editor.view.reviews.value.map(({ id, position }) => (
        <Marker key={id} editor={editor} place={position}>
          <span class="skip-marker review" role="img" aria-label="An edit needs a look here">
            <Eye size={15} />
          </span>
        </Marker>
      ))}
      <Cursors editor={editor} />
    </div>
  );
}
