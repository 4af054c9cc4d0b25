import type { ElementId } from "../mesh/ids.ts";
import type { Codec } from "./codec.ts";
import type { EditContext } from "./context.ts";

/**
 * One kind of stored edit: its bytes, and what every peer does with them. Once it is released, neither may change.
 * The tools in `core/operations/` work out what to store.
 */
export interface Operation<Stored = unknown> {
  /** The `op` by which events and history name it. */
  name: string;
  /** Stands for it in stored edits, for ever. */
  code: number;
  /** Completes "Cannot ...", such as "flip the edge". */
  verb: string;
  codec: Codec<Stored>;
  /**
   * Changes the mesh, or throws a `Refusal`. It must give the same bits on every peer, for any stored value: see
   * "Determinism" in `docs/internals/architecture.md`.
   */
  apply(stored: Stored, edit: EditContext): void;
  /** The `op` of one stored value, if that is not always `name`. */
  nameOf?(stored: Stored): string;
  /**
   * The edges that it would make between older vertices. If it is skipped, they are recorded as removed, so
   * that an edit which names one is reported as built on a skipped edit.
   */
  newEdges?(stored: Stored): readonly (readonly [ElementId, ElementId])[];
}
