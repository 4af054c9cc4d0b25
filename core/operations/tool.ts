import type { z } from "zod";
import type { Operation } from "../replay/operation.ts";
import type { Authoring } from "./authoring.ts";

/** An operation with the value to store for it. */
export interface Plan {
  operation: Operation;
  stored: unknown;
}

/**
 * Turns what a caller asks for into a stored edit. Only the edit's author runs a tool, so it may use any arithmetic
 * and any library, and it may change from one release to the next.
 */
export interface Tool<Input = unknown> {
  /** The `op` of its input. */
  name: string;
  /** Completes "Cannot ...", such as "flip the edge". */
  verb: string;
  /** Checks what callers pass in. */
  schema: z.ZodType<Input>;
  /** Reads the mesh, and changes nothing. Throws a `Refusal` if the edit is illegal. */
  plan(input: Input, author: Authoring): Plan;
}

/** A tool that always stores one operation, whose name it shares. */
export function toolFor<Input, Stored>(
  operation: Operation<Stored>,
  { schema, plan }: { schema: z.ZodType<Input>; plan(input: Input, author: Authoring): Stored },
): Tool<Input> {
  return {
    name: operation.name,
    verb: operation.verb,
    schema,
    plan: (input, author) => ({ operation, stored: plan(input, author) }),
  };
}
