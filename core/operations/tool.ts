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

/** The plan to store a value for an operation. */
export function planOf<Stored>(operation: Operation<Stored>, stored: NoInfer<Stored>): Plan {
  return { operation, stored };
}

/** What makes a tool of an operation. */
export interface ToolParts<Input, Stored> {
  schema: z.ZodType<Input>;
  plan(input: Input, author: Authoring): Stored;
  /**
   * The same edit for an operation of version 2, which merges better. It is not asked for while the author
   * prefers version 1, unless `needsUpgrade` says that version 1 would give a wrong result.
   */
  upgrade?(stored: Stored, author: Authoring): Plan | undefined;
  needsUpgrade?(stored: Stored, author: Authoring): boolean;
}

/** A tool that stores one operation, whose name it shares, or that operation's successor. */
export function toolFor<Input, Stored>(
  operation: Operation<Stored>,
  { schema, plan, upgrade, needsUpgrade }: ToolParts<Input, Stored>,
): Tool<Input> {
  return {
    name: operation.name,
    verb: operation.verb,
    schema,
    plan(input, author): Plan {
      const stored = plan(input, author);
      const upgrades = author.version > 1 || needsUpgrade?.(stored, author);
      return (upgrades ? upgrade?.(stored, author) : undefined) ?? { operation, stored };
    },
  };
}
