import * as registry from "./registry.ts";
import type { Section, Tool } from "./tool.ts";

export const TOOLS: Tool[] = Object.values(registry).sort((a, b) => a.rank - b.rank);

export function toolsIn(section: Section): Tool[] {
  return TOOLS.filter(({ spec }) => spec.section === section);
}
