import type { Signal } from "@preact/signals";
import { Blend, Focus, Grid3x3, Maximize, PanelRight } from "lucide-preact";
import type { Vec3 } from "../../../core/mod.ts";
import { boundsOf } from "../elements.ts";
import { themeChoice } from "../preferences.ts";
import type { Editor } from "../session/editor.ts";
import { HOME_POSE } from "../viewport/view.ts";
import type { Command } from "./command.ts";

/** A command that flips a switch. */
export function toggle(command: Omit<Command, "run">, of: (editor: Editor) => Signal<boolean>): Command {
  return {
    ...command,
    checked: (editor) => of(editor).value,
    run: (editor) => of(editor).value = !of(editor).value,
  };
}

export const frameSelection: Command = {
  label: "Frame selection",
  icon: Focus,
  keys: [".", "Num ."],
  run: (editor) => editor.view.frame(boundsOf(editor.mesh, editor.selection.elements.value)),
};

export const frameAll: Command = {
  label: "Frame everything",
  icon: Maximize,
  keys: ["Home"],
  run: (editor) => editor.view.frame(),
};

export const ZOOMS: Command[] = ([["Zoom in", "=", 0.8], ["Zoom out", "-", 1.25]] as const).map((
  [label, key, factor],
) => ({
  label,
  keys: [key],
  repeats: true,
  run: (editor) => editor.view.look(editor.viewport.view.value.zoomed(factor), false),
}));

/** The vector points from the target to the eye, with Z up. */
function axisView(label: string, keys: string[], [x, y, z]: Vec3): Command {
  return {
    label,
    keys,
    run(editor: Editor): void {
      const view = editor.viewport.view.value;
      editor.view.look(view.facing(view.pose.up === "z" ? [x, y, z] : [x, z, -y]));
    },
  };
}

export const AXIS_VIEWS: Command[] = [
  axisView("Front view", ["Shift+1", "Num 1"], [0, -1, 0]),
  axisView("Right view", ["Shift+3", "Num 3"], [1, 0, 0]),
  // Shift+7 types a slash on German and Spanish keyboards.
  axisView("Top view", ["7", "Shift+7", "Num 7"], [0, 0, 1]),
  axisView("Back view", ["Alt+Shift+1", "Ctrl+Num 1"], [0, 1, 0]),
  axisView("Left view", ["Alt+Shift+3", "Ctrl+Num 3"], [-1, 0, 0]),
  axisView("Bottom view", ["Alt+Shift+7", "Ctrl+Num 7"], [0, 0, -1]),
  {
    label: "Corner view",
    keys: ["Shift+0", "Num 0"],
    run(editor: Editor): void {
      const { yaw, pitch, orthographic } = HOME_POSE;
      editor.view.look({ ...editor.viewport.pose.value, yaw, pitch, orthographic });
    },
  },
];

export const xray: Command = toggle(
  { label: "X-ray", about: "See through faces, and select through them.", icon: Blend, keys: ["Alt+Z"] },
  (editor) => editor.viewport.xray,
);

export const sidePanel: Command = toggle(
  { label: "Side panel", icon: PanelRight, keys: ["N"] },
  (editor) => editor.sidePanel.visible,
);

export const DISPLAY: Command[] = [
  {
    label: "Orthographic",
    keys: ["Shift+5", "Num 5"],
    checked: (editor) => editor.viewport.pose.value.orthographic,
    run(editor: Editor): void {
      const pose = editor.viewport.pose.value;
      editor.view.look({ ...pose, orthographic: !pose.orthographic }, false);
    },
  },
  {
    label: "Y is up",
    about: "For models that lie on their side, as many OBJ and glTF files do.",
    checked: (editor) => editor.viewport.pose.value.up === "y",
    run(editor: Editor): void {
      editor.view.upAxis.value = editor.viewport.pose.value.up === "y" ? "z" : "y";
    },
  },
  xray,
  toggle({ label: "Grid", icon: Grid3x3 }, (editor) => editor.viewport.showGrid),
  toggle({ label: "Edge lines" }, (editor) => editor.viewport.showEdges),
  sidePanel,
];

export const THEMES: Command[] = (["light", "dark", "system"] as const).map((choice) => ({
  label: `${choice[0].toUpperCase()}${choice.slice(1)} theme`,
  checked: () => themeChoice.value === choice,
  run: () => themeChoice.value = choice,
}));
