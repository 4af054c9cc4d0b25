/** @jsxImportSource preact */
import type { JSX } from "preact";
import type { Editor } from "../session/editor.ts";
import { ActivityPanel } from "./activity_panel.tsx";
import { ConflictsPanel } from "./conflicts_panel.tsx";
import { HistoryPanel } from "./history_panel.tsx";
import { MeshFacts } from "./mesh_facts.tsx";
import { PinsPanel } from "./pins_panel.tsx";
import { SelectionFacts } from "./selection_facts.tsx";

export interface Panel {
  /** The tab's label, and what `editor.sidePanel.open` takes. */
  name: string;
  Content(props: { editor: Editor }): JSX.Element;
  /** A count to show on the tab, unless it is zero. */
  badge?(editor: Editor): number;
}

function InspectPanel({ editor }: { editor: Editor }): JSX.Element {
  return (
    <>
      <SelectionFacts editor={editor} />
      <MeshFacts editor={editor} />
    </>
  );
}

/** The tabs of the side panel, in order. */
export const PANELS: Panel[] = [
  { name: "Inspect", Content: InspectPanel },
  {
    name: "Pins",
    Content: PinsPanel,
    badge: (editor) => editor.pins.list.value.filter(({ resolved }) => !resolved).length,
  },
  { name: "Activity", Content: ActivityPanel },
  { name: "History", Content: HistoryPanel },
  {
    name: "Conflicts",
    Content: ConflictsPanel,
    badge: (editor) => editor.conflicts.list.value.length,
  },
];
