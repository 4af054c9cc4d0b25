import type { Authoring } from "../operations/authoring.ts";
import { type Request, requestFor } from "../operations/compose.ts";
import type { Plan } from "../operations/tool.ts";
import { encodeOperation, readBody } from "../replay/body.ts";
import { type ByteReader, ByteWriter } from "../replay/bytes.ts";
import { decodeEntry, type EditEntry } from "../replay/entry.ts";
import { replayEdit } from "../replay/replay.ts";
import { ReplayState, type StateMark } from "../replay/state.ts";
import type { EditKey } from "../replay/timeline.ts";
import { inverseOf, undoOperation } from "../replay/v1/undo.ts";
import { keepingChannels } from "../replay/v2/channels.ts";
import { undoResources } from "../replay/v2/resources.ts";
import { checkOf, undoMove } from "../replay/v2/undo_move.ts";
import { RULES_VERSION } from "../replay/versions.ts";

/** A saved history holds an import up to this size itself. A larger one is looked up in the document. */
const MAX_SAVED_IMPORT_BYTES = 1024 * 1024;

/** The bytes of an edit, while the document still holds them. */
export type EntryFinder = (key: EditKey) => Uint8Array | undefined;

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
    ? encodeOperation(entry, keepingChannels(undoMove, undo), {
      ...undo,
      checks: slots.map((vertex) => checkOf(kernel, vertex)),
    })
    : encodeOperation(entry, keepingChannels(undoOperation, undo), undo);
}

function inverseOfImport(bytes: Uint8Array): Request {
  const entry = decodeEntry(bytes) as EditEntry;
  const state = new ReplayState();
  const mark = state.mark();
  replayEdit(state, mark, entry);
  return requestFor(undoOperation, inverseOf(state, mark, entry));
}

/** One of this peer's edits, with the means to take back what it did when it last ran. */
export class Undoable {
  readonly key: EditKey;
  /** The encoded operations that take it back. */
  #inverses: Uint8Array[] = [];
  /** Gives the entry of an import that only adds. Its inverse is large and the same on any mesh, so it is computed on undo. */
  #import: (() => Uint8Array | undefined) | undefined;

  constructor({ author, sequence }: EditKey) {
    this.key = { author, sequence };
  }

  /** Reads what {@linkcode encode} wrote. Throws `MalformedError`. */
  static decode(reader: ByteReader, findEntry: EntryFinder): Undoable {
    const undoable = new Undoable({ author: reader.uint(0xffff_ffff), sequence: reader.uint(0x7fff_ffff) });
    const { key } = undoable;
    const readBytes = (): Uint8Array => reader.raw(reader.count()).slice();
    undoable.#inverses = reader.list(readBytes);
    for (const inverse of undoable.#inverses) readBody(key, RULES_VERSION, inverse, 0);
    if (reader.flag()) {
      let entry = reader.flag() ? readBytes() : findEntry(key);
      undoable.#import = () => entry ??= findEntry(key);
    }
    return undoable;
  }

  encode(): Uint8Array {
    const writer = new ByteWriter();
    const writeBytes = (bytes: Uint8Array): void => {
      writer.uint(bytes.length);
      writer.raw(bytes);
    };
    writer.uint(this.key.author);
    writer.uint(this.key.sequence);
    writer.list(this.#inverses, writeBytes);
    writer.flag(this.#import !== undefined);
    if (this.#import) {
      const entry = this.#import();
      const isHeld = entry !== undefined && entry.length <= MAX_SAVED_IMPORT_BYTES;
      writer.flag(isHeld);
      if (isHeld) writeBytes(entry);
    }
    return writer.finish();
  }

  /** Call it each time the edit has just run from the mark, since a rebase changes what there is to take back. */
  capture(state: ReplayState, mark: StateMark, entry: EditEntry, op: string): void {
    const { kernel, pinBoard, resources } = state;
    this.#inverses = [];
    this.#import = undefined;
    if (!state.timeline.applied(mark.step)) return;
    const fields = resources.length === mark.resources
      ? []
      : resources.since(mark.resources).map(({ key, name, before }) => (
        { key, name, expected: resources.get(key, name)?.json, json: before?.json }
      ));
    const onlyFields = fields.length > 0 && kernel.journal.mark().words === mark.words &&
      pinBoard.length === mark.pins;
    if (op === "import" && kernel.journal.onlyAddedSince(mark)) this.#import = () => entry.bytes;
    else if (!onlyFields) this.#inverses.push(encodeInverse(state, mark, entry));
    if (fields.length > 0) this.#inverses.push(encodeOperation(entry, undoResources, fields));
  }

  /** The requests that take the edit back: none if it was skipped or merged. */
  requests(): Request[] {
    const imported = this.#import?.();
    const requests = this.#inverses.map((inverse): Request => {
      const [{ operation, stored }] = readBody(this.key, RULES_VERSION, inverse, 0);
      // The undo of a move is an undo of version 1 with more fields.
      const plan = ({ version }: Authoring): Plan => ({
        operation: version === 1 && operation === undoMove ? undoOperation : operation,
        stored,
      });
      return { verb: operation.verb, fromCaller: false, plan };
    });
    return imported ? [inverseOfImport(imported), ...requests] : requests;
  }
}
