import { encodeOperation, readBody } from "../edits/body.ts";
import type { Request } from "../edits/compose.ts";
import { inverseOf, restoreOperation } from "../edits/operations/restore.ts";
import type { ReplayState, StateMark } from "../edits/state.ts";
import type { EditKey } from "../edits/timeline.ts";

/** One of this peer's edits, with the means to take back what it did when it last ran. */
export class Undoable {
  readonly #key: EditKey;
  #inverse: Uint8Array | undefined;

  constructor({ author, sequence }: EditKey) {
    this.#key = { author, sequence };
  }

  /** Call it each time the edit has just run from the mark, since a rebase changes what there is to take back. */
  capture(state: ReplayState, mark: StateMark): void {
    const applied = (state.timeline.verdict(mark.step)?.status ?? "applied") === "applied";
    this.#inverse = applied
      ? encodeOperation(this.#key, restoreOperation, inverseOf(state, mark, this.#key))
      : undefined;
  }

  /** Nothing for an edit that was skipped or merged. */
  requests(): Request[] {
    return this.#inverse
      ? [{ operation: restoreOperation, input: readBody(this.#key, this.#inverse, 0)[0].stored }]
      : [];
  }
}

/** Where a new edit goes: a fresh one and a redo can be undone, an undo can be redone. */
export type Direction = "edit" | "undo" | "redo";

/** The undo and redo stacks. A step is the edits of one gesture. */
export class UndoHistory {
  readonly limit: number;
  readonly #steps = { undo: [] as Undoable[][], redo: [] as Undoable[][] };
  #depth = 0;
  #gesture: Undoable[] | undefined;

  constructor(limit: number) {
    this.limit = limit;
  }

  can(direction: "undo" | "redo"): boolean {
    return this.#steps[direction].length > 0;
  }

  gesture<T>(edits: () => T): T {
    this.#depth++;
    try {
      return edits();
    } finally {
      if (--this.#depth === 0) this.#gesture = undefined;
    }
  }

  push(edit: Undoable, direction: Direction): void {
    if (direction === "edit") this.#steps.redo.length = 0;
    if (direction === "edit" && this.#gesture) return void this.#gesture.push(edit);
    const step = [edit], stack = this.#steps[direction === "undo" ? "redo" : "undo"];
    if (direction === "edit" && this.#depth > 0) this.#gesture = step;
    if (stack.push(step) > this.limit) stack.shift();
  }

  /** Removes the latest step, and returns the requests that take it back. */
  pop(direction: "undo" | "redo"): Request[] | undefined {
    this.#gesture = undefined;
    return this.#steps[direction].pop()?.toReversed().flatMap((edit) => edit.requests());
  }
}
