import * as registry from "./registry.ts";
import type { Tool } from "./tool.ts";

/** The tools of registry.ts, in its order. */
export const TOOLS: Tool[] = Object.values(registry).sort((a, b) => a.rank - b.rank);
