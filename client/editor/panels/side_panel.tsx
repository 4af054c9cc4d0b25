/** @jsxImportSource preact */
import type { JSX } from "preact";
import type { Editor } from "../session/editor.ts";
import { moveFocus } from "../ui/keys.tsx";
import { PANELS } from "./registry.tsx";

export function SidePanel({ editor }: { editor: Editor }): JSX.Element | null {
  if (!editor.sidePanel.visible.value) return null;
  const current = editor.sidePanel.current.value;
  const { Content } = PANELS.find(({ name }) => name === current)!;
  const tabs = PANELS.map(({ name, badge }) => ({ name, count: badge?.(editor) ?? 0 }));
  return (
    <div class="side-panel">
      <div
        class="tabs"
        role="tablist"
        aria-label="Side panel"
        onKeyDown={(event) => moveFocus(event, "button")}
      >
        {tabs.map(({ name, count }) => (
          <button
            type="button"
            key={name}
            role="tab"
            aria-selected={name === current}
            tabIndex={name === current ? 0 : -1}
            onFocus={() => editor.sidePanel.current.value = name}
            onClick={() => editor.sidePanel.current.value = name}
          >
            {name}
            {count > 0 && <span class="badge">{count}</span>}
          </button>
        ))}
      </div>
      <div role="tabpanel" aria-label={current} tabIndex={0}>
        <Content editor={editor} />
      </div>
    </div>
  );
}
