import type { Authoring } from "../operations/authoring.ts";
import { type Request, requestFor } from "../operations/compose.ts";
import type { Plan } from "../operations/tool.ts";
import { encodeOperation, readBody } from "../replay/body.ts";
import type { EditEntry } from "../replay/entry.ts";
import { replayEdit } from "../replay/replay.ts";
import { ReplayState, type StateMark } from "../replay/state.ts";
import { inverseOf, type Undo, undoOperation } from "../replay/v1/undo.ts";
import { type FieldUndo, undoResources } from "../replay/v2/resources.ts";
import { checkOf, undoMove } from "../replay/v2/undo_move.ts";
import { RULES_VERSION } from "../replay/versions.ts";

/** The edit that takes back what has run since the mark. If that only moved vertices, it takes later work along. */
function encodeInverse(state: ReplayState, mark: StateMark, entry: EditEntry): Uint8Array {
  const { kernel } = state;
  const undo = inverseOf(state, mark, entry);
  const slots = undo.faces.length + undo.pins.length > 0
    ? []
    : undo.vertices.map(({ id }) => kernel.vertices.find(id));
  const isMove = slots.length > 0 &&
    slots.every((vertex, i) => kernel.vertices.isLive(vertex) && undo.vertices[i].image);
  return isMove
    ? encodeOperation(entry, undoMove, { ...undo, checks: slots.map((vertex) => checkOf(kernel, vertex)) })
    : encodeOperation(entry, undoOperation, undo);
}

/** One of this peer's edits, with the means to take back what it did when it last ran. */
export class Undoable {
  readonly #entry: EditEntry;
  /** `"later"` is for an import that only adds. Its inverse is large and the same on any mesh, so it is computed on undo. */
  #inverse: Uint8Array | "later" | undefined;

  #fields: FieldUndo[] = [];

  constructor(entry: EditEntry) {
    this.#entry = entry;
  }

  /** Call it each time the edit has just run from the mark, since a rebase changes what there is to take back. */
  capture(state: ReplayState, mark: StateMark, op: string): void {
    const entry = this.#entry;
    const { kernel, pinBoard, resources } = state;
    this.#fields = resources.length === mark.resources
      ? []
      : resources.since(mark.resources).map(({ key, name, before }) => (
        { key, name, expected: resources.get(key, name)?.json, json: before?.json }
      ));
    const onlyFields = this.#fields.length > 0 && kernel.journal.mark().words === mark.words &&
      pinBoard.length === mark.pins;
    if (onlyFields || !state.timeline.applied(mark.step)) this.#inverse = undefined;
    else if (op === "import" && state.kernel.journal.onlyAddedSince(mark)) this.#inverse = "later";
    else this.#inverse = encodeInverse(state, mark, entry);
  }

  /** The requests that take the edit back: none if it was skipped or merged. */
  requests(): Request[] {
    const ofMesh = this.#meshRequests();
    return this.#fields.length > 0 ? [...ofMesh, requestFor(undoResources, this.#fields)] : ofMesh;
  }

  #meshRequests(): Request[] {
    if (!this.#inverse) return [];
    if (this.#inverse === "later") return [requestFor(undoOperation, this.#inverseOnEmptyMesh())];
    const [{ operation, stored }] = readBody(this.#entry, RULES_VERSION, this.#inverse, 0);
    // The undo of a move is an undo of version 1 with more fields.
    const plan = ({ version }: Authoring): Plan => ({
      operation: version === 1 ? undoOperation : operation,
      stored,
    });
    return [{ verb: operation.verb, fromCaller: false, plan }];
  }

  #inverseOnEmptyMesh(): Undo {
    const entry = this.#entry, state = new ReplayState(), mark = state.mark();
    replayEdit(state, mark, entry);
    return inverseOf(state, mark, entry);
  }
}

/** How a new edit came about. An `edit` or a `redo` goes on the undo stack, and an `undo` on the redo stack. */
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
