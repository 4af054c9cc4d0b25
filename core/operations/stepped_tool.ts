/** Tools that take long, and so plan in steps between which a caller can show progress or give up. */
import type { z } from "zod";
import { patch } from "../replay/v2/patch/apply.ts";
import type { Authoring } from "./authoring.ts";
import type { Patch } from "./patch.ts";
import { planPatch } from "./planning/plan_patch.ts";
import { type Plan, planOf, type Tool } from "./tool.ts";

/** Work that yields how far it is, from 0 to 1. */
export type Steps<Result = void> = Generator<number, Result, void>;

export interface SteppedTool<Input = unknown> extends Tool<Input> {
  /** The same as `plan`. The mesh must not change between the steps. */
  steps(input: Input, author: Authoring): Steps<Plan>;
}

export function finish<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** The plan to store a patch under a tool's name. */
export function patchPlan(tool: string, parts: Omit<Patch, "op">, author: Authoring): Plan {
  return planOf(patch, planPatch({ ...parts, op: "patch", tool }, author));
}

/** A tool whose edit is the patch that `draw` ends with. */
export function steppedTool<Input extends { op: string }>(
  name: Input["op"],
  verb: string,
  schema: z.ZodType<Input>,
  draw: (input: Input, author: Authoring) => Steps<Omit<Patch, "op">>,
): SteppedTool<Input> {
  function* steps(input: Input, author: Authoring): Steps<Plan> {
    return patchPlan(name, yield* draw(input, author), author);
  }
  return { name, verb, schema, steps, plan: (input, author) => finish(steps(input, author)) };
}
