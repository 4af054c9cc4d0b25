/** @jsxImportSource preact */
import { CircleHelp, Search } from "lucide-preact";
import { openDialog } from "../ui/dialog.tsx";
import type { Command } from "./command.ts";
import { addPin, adjustLast, GIZMOS, redo, snap, TRANSFORMS, undo } from "./edit.ts";
import { Help } from "./help.tsx";
import { Palette } from "./palette.tsx";
import { ruler, SETTING_VALUES, SETTINGS } from "./precision.tsx";
import { checkForPrint } from "./print_check.ts";
import { FILES, ROOM, VERSIONS } from "./room.tsx";
import { ADD_SAMPLES } from "./samples.ts";
import { BASIC, MODES, multiple, RELATED } from "./select.ts";
import { QUERIES, SIMILAR } from "./select_related.tsx";
import { toolsIn } from "./tools.ts";
import { AXIS_VIEWS, DISPLAY, frameAll, frameSelection, THEMES, ZOOMS } from "./view.ts";

export const palette: Command = {
  label: "Search commands…",
  icon: Search,
  keys: ["Ctrl+K", "F3", "/"],
  worksInFields: true,
  run: (editor) =>
    openDialog.value = <Palette editor={editor} commands={COMMANDS.filter((each) => each !== palette)} />,
};

const addShape: Command = {
  label: "Add a shape…",
  keys: ["Shift+A"],
  run: (editor) => openDialog.value = <Palette editor={editor} commands={toolsIn("add")} />,
};

export const help: Command = {
  label: "Help",
  about: "Gestures and keyboard shortcuts.",
  icon: CircleHelp,
  keys: ["?", "F1"],
  run: () => openDialog.value = <Help menus={MENUS} />,
};

/** The menu bar. A command that is in it is also in the palette and the help, and its shortcuts work. */
export const MENUS: Record<string, Command[][]> = {
  File: [FILES, VERSIONS, ROOM],
  Edit: [[undo, redo, adjustLast], [...TRANSFORMS, ...toolsIn("size"), ruler], toolsIn("finish"), GIZMOS, [
    snap,
    ...SETTINGS,
  ], [palette]],
  Select: [MODES, BASIC, RELATED, QUERIES, [multiple]],
  Add: [toolsIn("add"), ADD_SAMPLES, [addShape, addPin]],
  Mesh: [toolsIn("build"), toolsIn("topology"), toolsIn("shape")],
  Model: [toolsIn("cut"), toolsIn("join"), toolsIn("refine"), toolsIn("repeat")],
  Solid: [toolsIn("solid"), toolsIn("scan"), [checkForPrint]],
  View: [[frameSelection, frameAll, ...ZOOMS], AXIS_VIEWS, DISPLAY, THEMES, [help]],
};

export const COMMANDS: Command[] = ["Mesh", "Model", "Solid", "Add", "Select", "Edit", "View", "File"]
  .flatMap((title) => MENUS[title].flat()).concat(SIMILAR, SETTING_VALUES);
