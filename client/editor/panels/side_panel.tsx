/** @jsxImportSource preact */
import type { JSX } from "preact";
import type { Editor, PanelName } from "../session/editor.ts";
import { moveFocus } from "../ui/keys.tsx";
import { ActivityPanel } from "./activity_panel.tsx";
import { HistoryPanel } from "./history_panel.tsx";
import { MeshFacts } from "./mesh_facts.tsx";
import { PinsPanel } from "./pins_panel.tsx";
import { SelectionFacts } from "./selection_facts.tsx";

const PANELS: Record<PanelName, (props: { editor: Editor }) => JSX.Element> = {
  Inspect: ({ editor }) => (
    <>
      <SelectionFacts editor={editor} />
      <MeshFacts editor={editor} />
    </>
  ),
  Pins: PinsPanel,
  Activity: ActivityPanel,
  History: HistoryPanel,
};

export function SidePanel({ editor }: { editor: Editor }): JSX.Element | null {
  if (!editor.showPanel.value) return null;
  const current = editor.panel.value, Panel = PANELS[current];
  const openPins = editor.pins.value.filter(({ resolved }) => !resolved).length;
  return (
    <div class="side-panel">
      <div
        class="tabs"
        role="tablist"
        aria-label="Side panel"
        onKeyDown={(event) => moveFocus(event, "button")}
      >
        {(Object.keys(PANELS) as PanelName[]).map((name) => (
          <button
            type="button"
            key={name}
            role="tab"
            aria-selected={name === current}
            tabIndex={name === current ? 0 : -1}
            onFocus={() => editor.panel.value = name}
            onClick={() => editor.panel.value = name}
          >
            {name}
            {name === "Pins" && openPins > 0 && <span class="badge">{openPins}</span>}
          </button>
        ))}
      </div>
      <div role="tabpanel" aria-label={current} tabIndex={0}>
        <Panel editor={editor} />
      </div>
    </div>
  );
}
