/**
 * The undo and redo stacks. A step is the edits of one gesture.
 *
 * A step whose undo was refused stays in its place, marked as blocked. Later undos try it quietly: they take it once
 * its obstacle is gone, and until then pass over it to the earlier steps. A step whose undo was made, but was skipped
 * when it met a peer's work, comes back as a blocked one.
 */
import type { Request } from "../operations/compose.ts";
import { ByteReader, ByteWriter, MalformedError } from "../replay/bytes.ts";
import { type EditId, formatEditId } from "../replay/timeline.ts";
import { type EntryFinder, Undoable } from "./undoable.ts";

/** The first number of a saved history. */
const SAVED_FORMAT = 1;
/** Each undo tries the blocked steps above the one that it takes, so only the latest of them are kept. */
const MAX_BLOCKED_STEPS = 100;

/** How a new edit came about. An `edit` or a `redo` goes on the undo stack, and an `undo` on the redo stack. */
export type Direction = "edit" | "undo" | "redo";

type Stack = "undo" | "redo";
const STACKS: readonly Stack[] = ["undo", "redo"];

export interface Step {
  readonly edits: Undoable[];
  isBlocked: boolean;
  /** Rises along a stack, so that a step can be put back in its place. */
  readonly serial: number;
}

/** The requests that take a step back. */
export function requestsOf({ edits }: Step): Request[] {
  return edits.toReversed().flatMap((edit) => edit.requests());
}

export class UndoHistory {
  readonly limit: number;
  #steps: Record<Stack, Step[]> = { undo: [], redo: [] };
  /** The steps that undos have taken back, by the id of each undo, for as long as it may yet be skipped. */
  readonly #undone = new Map<EditId, Step>();
  #serials = 0;
  #depth = 0;
  #gesture: Step | undefined;

  constructor(limit: number) {
    this.limit = limit;
  }

  /** The latest step that is not blocked, or that `isFree` finds no longer blocked. */
  next(stack: Stack, isFree: (step: Step) => boolean): Step | undefined {
    return this.#steps[stack].findLast((step) => !step.isBlocked || isFree(step));
  }

  /** Whether there is a next step. It tries blocked ones only if there is no other. */
  can(stack: Stack, isFree: (step: Step) => boolean): boolean {
    return (this.next(stack, () => false) ?? this.next(stack, isFree)) !== undefined;
  }

  gesture<T>(edits: () => T): T {
    this.#depth++;
    try {
      return edits();
    } finally {
      if (--this.#depth === 0) this.#gesture = undefined;
    }
  }

  /** `takenBack` is the step that an undo or a redo took back. It leaves its stack. */
  push(edit: Undoable, direction: Direction, takenBack?: Step): void {
    if (takenBack && direction !== "edit") this.remove(direction, takenBack);
    if (takenBack && direction === "undo") this.#undone.set(formatEditId(edit.key), takenBack);
    if (this.#undone.size > this.limit) this.#undone.delete(this.#undone.keys().next().value!);
    if (direction === "edit") this.#steps.redo.length = 0;
    if (direction === "edit" && this.#gesture) return void this.#gesture.edits.push(edit);
    const step = { edits: [edit], isBlocked: false, serial: this.#serials++ };
    const steps = this.#steps[direction === "undo" ? "redo" : "undo"];
    if (direction === "edit" && this.#depth > 0) this.#gesture = step;
    if (steps.push(step) > this.limit) steps.shift();
  }

  remove(stack: Stack, step: Step): void {
    this.#gesture = undefined;
    const steps = this.#steps[stack];
    steps.splice(steps.lastIndexOf(step), 1);
  }

  block(stack: Stack, step: Step): void {
    this.#gesture = undefined;
    step.isBlocked = true;
    const blocked = this.#steps[stack].filter(({ isBlocked }) => isBlocked);
    if (blocked.length > MAX_BLOCKED_STEPS) this.remove(stack, blocked[0]);
  }

  /** If a skipped edit is an undo, puts its step back. */
  skipped(id: EditId): void {
    const step = this.#undone.get(id);
    if (!step) return;
    this.#undone.delete(id);
    const steps = this.#steps.undo;
    steps.splice(steps.findLastIndex(({ serial }) => serial < step.serial) + 1, 0, step);
    this.block("undo", step);
  }

  /** Forgets the steps whose undos are final. */
  forgetUndone(isSealed: (id: EditId) => boolean): void {
    for (const id of this.#undone.keys()) {
      if (!isSealed(id)) return;
      this.#undone.delete(id);
    }
  }

  /** Takes the steps of another history, with each edit replaced by what `map` gives, or left out. */
  takeOver(other: UndoHistory, map: (edit: Undoable) => Undoable | undefined): void {
    this.#serials = other.#serials;
    for (const stack of STACKS) {
      this.#steps[stack] = other.#steps[stack]
        .map((step) => ({ ...step, edits: step.edits.flatMap((edit) => map(edit) ?? []) }))
        .filter(({ edits }) => edits.length > 0);
    }
  }

  /** Encodes the latest steps of each stack, as many as fit into `maxBytes`. */
  save(maxBytes: number): Uint8Array {
    const writer = new ByteWriter();
    writer.uint(SAVED_FORMAT);
    // The format and the two counts take no more than this, and a step's own fields no more than the same again.
    const framing = 12;
    let bytesLeft = maxBytes - framing;
    for (const stack of STACKS) {
      const fitting: { edits: Uint8Array[]; isBlocked: boolean }[] = [];
      for (const step of this.#steps[stack].toReversed()) {
        const edits = step.edits.map((edit) => edit.encode());
        const bytes = edits.reduce((sum, { length }) => sum + length, framing);
        if (bytes > bytesLeft) break;
        bytesLeft -= bytes;
        fitting.push({ edits, isBlocked: step.isBlocked });
      }
      writer.list(fitting.reverse(), ({ edits, isBlocked }) => {
        writer.flag(isBlocked);
        writer.list(edits, (edit) => writer.raw(edit));
      });
    }
    return writer.finish();
  }

  /** Puts saved steps before the present ones, and returns their edits. Throws `MalformedError` and changes nothing. */
  load(bytes: Uint8Array, findEntry: EntryFinder): Undoable[] {
    const reader = new ByteReader(bytes);
    if (reader.uint() !== SAVED_FORMAT) throw new MalformedError("it is of an unknown format");
    const [undo, redo] = STACKS.map(() =>
      reader.list(() => ({
        isBlocked: reader.flag(),
        edits: reader.list(() => Undoable.decode(reader, findEntry)),
      })).map((step, i, { length }) => ({ ...step, serial: i - length }))
    );
    reader.end();
    const present = this.#steps;
    const latest = (steps: Step[]): Step[] => steps.slice(Math.max(0, steps.length - this.limit));
    // An edit since the document was opened ends the saved redo steps, as any edit does.
    const hasEdited = present.undo.length + present.redo.length > 0;
    this.#steps = { undo: latest([...undo, ...present.undo]), redo: hasEdited ? present.redo : latest(redo) };
    return [...undo, ...redo].flatMap(({ edits }) => edits);
  }
}
