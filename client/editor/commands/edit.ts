import {
  Magnet,
  MessageSquarePlus,
  MousePointer2,
  Move,
  Redo2,
  RotateCw,
  Scaling,
  SlidersHorizontal,
  Undo2,
} from "lucide-preact";
import type { Editor } from "../session/editor.ts";
import { PinPlacement } from "../interactions/pin_placement.ts";
import { Transform } from "../interactions/transform.ts";
import type { TransformKind } from "../interactions/transform_math.ts";
import type { Icon } from "../ui/icon.tsx";
import type { Command } from "./command.ts";
import { needsSelection } from "./select.ts";
import { toggle } from "./view.ts";

export const undo: Command = {
  label: "Undo",
  about: "Takes back your own last edit, and nobody else's.",
  icon: Undo2,
  keys: ["Ctrl+Z"],
  repeats: true,
  whyNot: (editor) =>
    editor.whyNoComments() ?? (editor.document.canUndo ? undefined : "You have nothing to undo."),
  run(editor): void {
    editor.tools.cancelAdjusting();
    editor.document.undo();
  },
};

export const redo: Command = {
  label: "Redo",
  icon: Redo2,
  keys: ["Ctrl+Shift+Z", "Ctrl+Y"],
  repeats: true,
  whyNot: (editor) =>
    editor.whyNoComments() ?? (editor.document.canRedo ? undefined : "You have nothing to redo."),
  run(editor): void {
    editor.tools.cancelAdjusting();
    editor.document.redo();
  },
};

export const adjustLast: Command = {
  label: "Adjust last tool…",
  about: "Opens the tool that you just used again, to change its values.",
  icon: SlidersHorizontal,
  keys: ["F9"],
  whyNot: (editor) =>
    editor.whyReadOnly() ??
      (editor.tools.last.use.value
        ? undefined
        : "A tool can be adjusted until you edit again, or someone changes its result."),
  run: (editor) => editor.tools.adjustLast(),
};

const KINDS: [kind: TransformKind, label: string, key: string, icon: Icon][] = [
  ["move", "Move", "G", Move],
  ["rotate", "Rotate", "R", RotateCw],
  ["scale", "Scale", "S", Scaling],
];

export const TRANSFORMS: Command[] = KINDS.map(([kind, label, key, icon]) => ({
  label,
  about: "Then X, Y or Z for an axis, and type a value or move the pointer.",
  icon,
  keys: [key],
  whyNot: (editor) => editor.tools.whyImmovable() ?? needsSelection(editor),
  run: (editor) => editor.tools.startInteraction((context) => new Transform(context, kind)),
}));

function gizmoCommand(kind: TransformKind | undefined, label: string, key: string, icon: Icon): Command {
  return {
    label,
    icon,
    keys: [key],
    checked: (editor) => editor.tools.gizmo.value === kind,
    run: (editor) => editor.tools.gizmo.value = kind,
  };
}

export const GIZMOS: Command[] = [
  gizmoCommand(undefined, "No gizmo", "W", MousePointer2),
  ...KINDS.map(([kind, label, key, icon]) =>
    gizmoCommand(kind, `${label} gizmo`, `Shift+${kind === "move" ? "W" : key}`, icon)
  ),
];

export const snap: Command = toggle({
  label: "Snap",
  about: "To the grid or the mesh, 15° and tenths. Holding Ctrl in a drag does the opposite.",
  icon: Magnet,
  keys: ["Q"],
}, (editor) => editor.tools.snap);

export const addPin: Command = {
  label: "Add pin",
  about: "Leave a note on the surface. It stays on its spot through other people's edits.",
  icon: MessageSquarePlus,
  keys: ["C"],
  whyNot: (editor: Editor) =>
    editor.whyNoComments() ?? (editor.mesh.faceCount > 0 ? undefined : "A pin needs a face to sit on."),
  run: (editor) =>
    editor.tools.startInteraction((context) =>
      new PinPlacement(context, (anchor) => editor.pins.open.value = anchor)
    ),
};
