import type { z } from "zod";
import type { ElementId } from "../mesh/ids.ts";
import type { Authoring } from "../operations/authoring.ts";
import type { Codec } from "./codec.ts";
import type { EditContext } from "./context.ts";

/**
 * One kind of edit. Its author runs `prepare` and then, like every other peer, `apply` on what `codec` stored. Either
 * throws a `Refusal` when the edit is illegal, so one body of code serves the edit, the replay and `whyNot`.
 */
export interface Operation<Input = unknown, Stored = unknown> {
  /** The `op` of its input. */
  name: string;
  /** Stands for it in stored edits, for ever. */
  code: number;
  /** Completes "Cannot ...", such as "flip the edge". */
  verb: string;
  /** Checks what callers pass in. Without one, only the document itself can make this edit. */
  schema?: z.ZodType<Input>;
  codec: Codec<Stored>;
  /** Turns input into what is stored. It only reads the mesh, and may use any arithmetic and any library. */
  prepare(input: Input, author: Authoring): Stored;
  /** Must give the same bits on every peer, for any stored value: see "Determinism" in `docs/internals/architecture.md`. */
  apply(stored: Stored, edit: EditContext): void;
  /** The edges that it would make between older vertices. When it is skipped, edits on those learn why. */
  newEdges?(stored: Stored): readonly (readonly [ElementId, ElementId])[];
}
