import { CopyPlus, Expand, Link2, Shrink, SquareDashed, SquareDashedMousePointer } from "lucide-preact";
import {
  difference,
  type Elements,
  everything,
  grown,
  inMode,
  linked,
  type Mode,
  NOTHING,
  sizeOf,
} from "../elements.ts";
import type { Editor } from "../session/editor.ts";
import { dot, glyph, type Icon } from "../ui/icon.tsx";
import type { Command } from "./command.ts";

function modeCommand(mode: Mode, label: string, key: string, icon: Icon): Command {
  return {
    label,
    icon,
    keys: [key],
    checked: (editor) => editor.selection.mode.value === mode,
    run: (editor) => editor.selection.setMode(mode),
  };
}

export const MODES: Command[] = [
  modeCommand("vertex", "Vertex mode", "1", glyph("M9 5h10v14H5V9", dot(5, 5))),
  modeCommand("edge", "Edge mode", "2", glyph("M9 5h10v14H9", "M4.6 5v14h.8V5z")),
  modeCommand("face", "Face mode", "3", glyph("", "M5 5h14v14H5z", "M5 5h14v14H5z")),
];

export function needsSelection(editor: Editor): string | undefined {
  return sizeOf(editor.selection.elements.value) === 0 ? "Select something first." : undefined;
}

function selecting(
  command: Omit<Command, "run">,
  choose: (editor: Editor, selected: Elements) => Elements,
): Command {
  return {
    ...command,
    run: (editor) => editor.selection.set(choose(editor, editor.selection.elements.value)),
  };
}

export const multiple: Command = {
  label: "Add to selection",
  about: "Each click or tap adds or takes away, as with Shift held.",
  icon: CopyPlus,
  checked: (editor) => editor.selection.multiple.value,
  run: (editor) => editor.selection.multiple.value = !editor.selection.multiple.value,
};

export const BASIC: Command[] = [
  selecting(
    { label: "Select all", icon: SquareDashedMousePointer, keys: ["A", "Ctrl+A"] },
    ({ mesh, selection: { mode } }) => everything(mesh, mode.value),
  ),
  selecting({ label: "Select none", icon: SquareDashed, keys: ["Alt+A"] }, () => NOTHING),
  selecting(
    { label: "Invert selection", keys: ["Ctrl+I"] },
    ({ mesh, selection: { mode } }, selected) => difference(everything(mesh, mode.value), selected),
  ),
];

export const RELATED: Command[] = [
  selecting(
    { label: "Select linked", icon: Link2, keys: ["L", "Ctrl+L"], whyNot: needsSelection },
    ({ mesh, selection: { mode } }, selected) => linked(mesh, mode.value, selected),
  ),
  selecting(
    { label: "Grow selection", icon: Expand, keys: ["]"], repeats: true, whyNot: needsSelection },
    ({ mesh, selection: { mode } }, selected) => grown(mesh, mode.value, selected),
  ),
  selecting(
    { label: "Shrink selection", icon: Shrink, keys: ["["], repeats: true, whyNot: needsSelection },
    ({ mesh, selection: { mode } }, selected) => {
      const outside = difference(grown(mesh, mode.value, selected), selected);
      return difference(selected, grown(mesh, mode.value, outside));
    },
  ),
  {
    label: "Select boundaries",
    about: "The edges that have only one face.",
    run(editor: Editor): void {
      editor.selection.setMode("edge");
      editor.selection.set({ ...NOTHING, edges: editor.mesh.boundaryEdges() });
    },
  },
  selecting(
    {
      label: "Select same name",
      about: "Every face that is named as a selected one is.",
      whyNot: needsSelection,
    },
    ({ mesh }, selected) => {
      const names = new Set(inMode(mesh, "face", selected).faces.map((face) => mesh.faceGroup(face)));
      return { ...NOTHING, faces: mesh.faces().filter((face) => names.has(mesh.faceGroup(face))) };
    },
  ),
];
