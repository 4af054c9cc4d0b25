/** @jsxImportSource preact */
import { Activity, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import type { Editor } from "../session/editor.ts";
import { Avatar, EmptyState } from "../ui/controls.tsx";
import { ago } from "../wording.ts";

export function ActivityPanel({ editor }: { editor: Editor }): JSX.Element {
  const entries = editor.activity.entries.value;
  if (entries.length === 0) {
    return <EmptyState icon={Activity} title="Nothing yet">Edits show up here as they happen.</EmptyState>;
  }
  return (
    <section>
      <ul class="list">
        {entries.map((entry) => {
          const { name, color, text, reason, review, place, count, time } = entry;
          const show = (): void => {
            if (review) editor.view.reviews.value = [review];
            if (place) editor.view.showPlace(place, reason !== undefined && !review);
          };
          const Row = place ? "button" : "div";
          return (
            <li key={entry}>
              <Row class="entry" onClick={show}>
                {reason === undefined
                  ? <Avatar name={name} color={color} />
                  : (
                    <span class="entry-icon skipped">
                      <TriangleAlert size={14} />
                    </span>
                  )}
                <span class="grow">
                  <strong>{text}{count > 1 && ` × ${count}`}</strong>
                  {reason && <small>{reason}</small>}
                  <small>{name} · {ago(time)}</small>
                </span>
              </Row>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
