/** The tools, as commands for the toolbars, the menus and the palette. */
import { TOOLS } from "../tools/all_tools.ts";
import { planOf } from "../tools/plan.ts";
import type { Section } from "../tools/spec.ts";
import type { Tool } from "../tools/tool.ts";
import type { Command } from "./command.ts";

export function commandOf(tool: Tool): Command {
  const { about, icon, keys } = tool.spec;
  return {
    label: tool.label,
    about,
    icon,
    keys,
    whyNot: (editor) => tool.whyNot(editor.tools),
    suits: (editor) => typeof planOf(tool.spec, editor.tools.target()) !== "string",
    run(editor, byKey): void {
      editor.tools.cancelAdjusting();
      tool.run(editor.tools, byKey);
    },
  };
}

export function toolsIn(section: Section): Command[] {
  return TOOLS.filter(({ spec }) => spec.section === section).map(commandOf);
}
