/** @jsxImportSource preact */
import type { ComponentChildren, JSX } from "preact";
import type { ReadonlyVec3 } from "../../../core/mod.ts";
import type { Editor } from "../session/editor.ts";
import { isVisible } from "../viewport/picking.ts";

/** Holds its children at a place in the model, faded where the mesh hides it. */
export function Marker({ editor, place, kind = "", note, children }: {
  editor: Editor;
  place: ReadonlyVec3 | undefined;
  kind?: string;
  note?: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element | null {
  editor.shown.revision.value;
  const view = editor.viewport.view.value;
  const pixel = place && view.project(place);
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
