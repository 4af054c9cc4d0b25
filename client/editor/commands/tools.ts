/** The tools, as commands for the toolbars, the menus and the palette. */
import { TOOLS } from "../tools/all_tools.ts";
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
    run: (editor) => tool.run(editor.tools),
  };
}

export function toolsIn(section: Section): Command[] {
  return TOOLS.filter(({ spec }) => spec.section === section).map(commandOf);
}
