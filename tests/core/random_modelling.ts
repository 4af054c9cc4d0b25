import type { EditGenerator } from "./random_edits.ts";

/** Random edits of the modelling operations, by name. */
export const modellingGenerators: Record<string, EditGenerator> = {};
