/** @jsxImportSource preact */
/** The ruler, and the settings of moving, rotating and scaling. */
import { Radius, Ruler as RulerIcon } from "lucide-preact";
import { Ruler } from "../interactions/ruler.ts";
import { AXES, FALLOFFS, PIVOTS, SNAPS } from "../interactions/transform_settings.ts";
import type { Editor } from "../session/editor.ts";
import { openDialog } from "../ui/dialog.tsx";
import { toast } from "../ui/toasts.tsx";
import type { Command } from "./command.ts";
import { Palette } from "./palette.tsx";
import { toggle } from "./view.ts";

type Setting = "pivot" | "axes" | "snapTo" | "falloff";

/** A command for each value of a setting, and one that lists them. */
function choice(setting: Setting, title: string, values: Record<string, string>, keys?: string[]): Command[] {
  const commands = Object.entries(values).map(([value, label]): Command => ({
    label: `${title}: ${label}`,
    checked: (editor) => editor.tools.settings[setting].value === value,
    run({ tools }: Editor): void {
      (tools.settings[setting] as { value: string }).value = value;
      if (setting === "snapTo") tools.snap.value = true;
      toast({ kind: "done", text: `${title}: ${label}` });
    },
  }));
  function list(editor: Editor): void {
    const marked = commands.map((each) => ({ ...each, about: each.checked!(editor) ? "In use" : undefined }));
    openDialog.value = <Palette editor={editor} commands={marked} />;
  }
  return [{ label: `${title}…`, keys, run: list }, ...commands];
}

const CHOICES = [
  choice("snapTo", "Snap to", SNAPS, ["Shift+Q"]),
  choice("pivot", "Pivot", PIVOTS, ["Shift+P"]),
  choice("axes", "Axes", AXES, [","]),
  choice("falloff", "Falloff", FALLOFFS, ["Shift+O"]),
];

/** The single values, which the palette finds but the menu leaves out. */
export const SETTING_VALUES: Command[] = CHOICES.flatMap((commands) => commands.slice(1));

export const SETTINGS: Command[] = [
  ...CHOICES.map(([list]) => list),
  {
    label: "Proportional editing",
    about: "A move, rotation or scaling takes nearby vertices along. The wheel sets how far it reaches.",
    icon: Radius,
    keys: ["O"],
    checked: (editor) => editor.tools.settings.proportional.value,
    run({ tools: { settings: { proportional } } }: Editor): void {
      proportional.value = !proportional.value;
      toast({ kind: "done", text: `Proportional editing is ${proportional.value ? "on" : "off"}.` });
    },
  },
  toggle(
    { label: "Connected only", about: "Proportional editing measures along edges.", keys: ["Alt+O"] },
    (editor) => editor.tools.settings.connected,
  ),
];

export const ruler: Command = {
  label: "Ruler",
  about: "Measures between two points. It snaps to vertices, edge middles, edges and faces.",
  icon: RulerIcon,
  keys: ["U"],
  whyNot: (editor) => editor.shown.past.value ? "Go back to now to measure." : undefined,
  run: (editor) => editor.tools.startInteraction((context) => new Ruler(context)),
};
