/**
 * Moves unsaved edits to a new Yjs client id, in a new document. An author's edits are numbered without gaps and Yjs
 * cannot take one back, so this is the way past an edit that will never be stored: one that is too large, or one whose
 * number the server has given to other bytes.
 *
 *     before   A: 0 1 2 3 4      the cut is at 2
 *     after    A: 0 1            B: 0 1 2, or 0 1 if edit 2 is dropped
 *
 * 1. Extend the cuts to every unsealed edit whose author had seen an edit behind a cut.
 * 2. The caller builds a document with all that lies before the cuts.
 * 3. Write each edit again under its new id, in causal order, renaming the ids of moved edits within it. Its header
 *    still says what its author had seen, so it merges as the original would have.
 *
 * The new ids follow from the edits' bytes. If a stale store brings the old edits back, they move to the same place
 * again and are not doubled.
 */
import * as Y from "yjs";
import { Hasher } from "../mesh/hash.ts";
import type { ElementId } from "../mesh/ids.ts";
import type { Request } from "../operations/compose.ts";
import { EditError } from "../operations/edit_error.ts";
import { type Member, readBody, writeBody } from "../replay/body.ts";
import { ByteWriter } from "../replay/bytes.ts";
import { EditWriter } from "../replay/codec.ts";
import { type EditEntry, type EditHeader, type Frontier, writeEditHeader } from "../replay/entry.ts";
import type { ReplayState } from "../replay/state.ts";
import { type EditId, type EditKey, formatEditId } from "../replay/timeline.ts";
import { fingerprint, type Undo, undoOperation } from "../replay/v1/undo.ts";
import { undoMoveWithChannels, undoWithChannels } from "../replay/v2/channels.ts";
import { checkOf, undoMove } from "../replay/v2/undo_move.ts";
import { bindingOf } from "./internals.ts";
import { appendEntry, clockAfter } from "./pages.ts";
import { Undoable } from "./undoable.ts";
import type { YjsBinding } from "./yjs_binding.ts";

/** The id of a pin, or of an element in an anchor's JSON: a whole text or a whole JSON string. */
const ID_IN_TEXT = /(^|")([vf]?)([0-9a-z]+\.[0-9a-z]+)(?=\.[0-9a-z]+(?:$|"))/g;

/** The unsealed edits of a document, each after those that its author had seen. */
export function unsealedEntries(doc: object): EditEntry[] {
  return bindingOf(doc).replica.log.unsealedInOrder();
}

/** Writes the ids of moved edits under their new names. */
class RenamingWriter extends EditWriter {
  readonly #moved: ReadonlyMap<EditId, EditKey>;

  constructor(own: EditKey, moved: ReadonlyMap<EditId, EditKey>) {
    super(own);
    this.#moved = moved;
  }

  override id(id: ElementId): void {
    super.id({ ...id, ...this.#moved.get(formatEditId(id)) });
  }

  override text(value: string): void {
    super.text(value.replace(ID_IN_TEXT, (whole, quote: string, prefix: string, edit: string) => {
      // An author's id may itself start with a "v" or an "f".
      const ofElement = this.#moved.get(edit);
      const key = ofElement ?? this.#moved.get(prefix + edit);
      return key ? `${quote}${ofElement ? prefix : ""}${formatEditId(key)}` : whole;
    }));
  }
}

/** An undo that expects its elements as they are now. Its hashes cover ids, so renaming spoils them. */
function rehashed(state: ReplayState, undo: Undo): Undo & { checks: number[] } {
  const { kernel } = state;
  const vertices = undo.vertices.map(({ id }) => kernel.vertices.slotOf(id));
  const faces = undo.faces.map(({ id }) => kernel.faces.slotOf(id));
  return {
    ...undo,
    expected: fingerprint(state, vertices, faces, undo.pins.map(({ id }) => id)),
    checks: vertices.map((vertex) => kernel.vertices.isLive(vertex) ? checkOf(kernel, vertex) : 0),
  };
}

function isUndo({ operation }: Member): boolean {
  return [undoOperation, undoMove, undoWithChannels, undoMoveWithChannels].some((undo) => undo === operation);
}

/** One move of edits from an old document to a new one. */
export class Reissue {
  /** For each author, how many of its edits stay. */
  readonly cuts: Map<number, number>;
  readonly #source: YjsBinding;
  readonly #entries: EditEntry[] = [];
  /** The new author and number of each edit that moves. */
  readonly #moved = new Map<EditId, EditKey>();

  /** `first` has the first edit of each author that must move. `dropped` is one of them, to be left out. */
  constructor(doc: object, first: readonly EditKey[], dropped?: EditId) {
    this.#source = bindingOf(doc);
    const cuts = this.cuts = new Map(first.map(({ author, sequence }) => [author, sequence]));
    const next = new Map<number, EditKey>();
    for (const entry of unsealedEntries(doc)) {
      const { author, sequence, seen, bytes } = entry;
      const sawMoved = seen.some(({ author, count }) => count > (cuts.get(author) ?? Infinity));
      if (sawMoved && sequence < (cuts.get(author) ?? Infinity)) cuts.set(author, sequence);
      if (sequence < (cuts.get(author) ?? Infinity) || formatEditId(entry) === dropped) continue;
      const key = next.get(author) ??
        { author: parseInt(new Hasher().bytes(bytes).digest().slice(0, 8), 16), sequence: 0 };
      next.set(author, { ...key, sequence: key.sequence + 1 });
      this.#moved.set(formatEditId(entry), key);
      this.#entries.push(entry);
    }
  }

  /** Writes the edits into a document that holds all before the cuts. Returns the new id of each, by its old id. */
  into(doc: object): Map<EditId, EditId> {
    const target = bindingOf(doc);
    const { ydoc } = target;
    const undoables = new Map<EditId, Undoable>();
    const ownId = ydoc.clientID;
    for (const entry of this.#entries) {
      const header = this.#headerOf(entry);
      const isThere = Y.getState(ydoc.store, header.author) >= clockAfter(header.sequence + 1);
      if (isThere) continue;
      const bytes = this.#encode(entry, header, this.#membersOf(entry, header, target));
      const undoable = new Undoable(header);
      undoables.set(formatEditId(entry), undoable);
      target.follow(undoable);
      ydoc.clientID = header.author;
      ydoc.transact(() => appendEntry(ydoc, header.sequence, bytes));
      ydoc.clientID = ownId;
    }
    target.history.takeOver(this.#source.history, (undoable) => {
      const { author, sequence } = undoable.key;
      if (sequence >= (this.cuts.get(author) ?? Infinity)) return undoables.get(formatEditId(undoable.key));
      target.follow(undoable);
      return undoable;
    });
    return new Map([...this.#moved].map(([id, key]) => [id, formatEditId(key)]));
  }

  #headerOf(entry: EditEntry): EditHeader {
    const key = this.#moved.get(formatEditId(entry))!;
    const seen = [...entry.seen, { author: entry.author, count: entry.sequence }]
      .flatMap((frontier) => this.#renameFrontier(frontier))
      .filter(({ author, count }) => count > 0 && author !== key.author);
    return { ...key, base: entry.base, seen };
  }

  /** A frontier behind a cut becomes two: the cut, and the last moved edit that it covers. */
  #renameFrontier({ author, count }: Frontier): Frontier[] {
    const cut = this.cuts.get(author) ?? Infinity;
    const frontiers = [{ author, count: Math.min(count, cut) }];
    for (let sequence = count - 1; sequence >= cut; sequence--) {
      const key = this.#moved.get(formatEditId({ author, sequence }));
      if (key) return [...frontiers, { author: key.author, count: key.sequence + 1 }];
    }
    return frontiers;
  }

  /** The edit's operations. An undo that applied is tried on the new document, to learn its new hashes. */
  #membersOf(entry: EditEntry, header: EditHeader, { replica, notifier }: YjsBinding): Member[] {
    const members = readBody(entry, entry.version, entry.bytes, entry.bodyOffset);
    const ofMoved = new Set<Member>();
    for (const member of members.filter(isUndo)) {
      const undo = member.stored as Undo;
      const undoes = this.#moved.get(formatEditId(undo.undoes));
      if (undoes) ofMoved.add(Object.assign(member, { stored: { ...undo, undoes } }));
    }
    const { timeline } = this.#source.state;
    if (ofMoved.size === 0 || !timeline.applied(timeline.stepOf(entry))) return members;
    const requests = members.map((member): Request => ({
      verb: member.operation.verb,
      fromCaller: false,
      plan: ({ state }) => {
        const [renamed] = readBody(header, entry.version, this.#encodeMember(member, header), 0);
        if (!ofMoved.has(member)) return renamed;
        member.stored = rehashed(state, renamed.stored as Undo);
        return member;
      },
    }));
    try {
      notifier.unwatched(() => replica.rehearse(header.author, requests));
    } catch (error) {
      // The undo is stored all the same. Replay skips it, and its author is told.
      if (!(error instanceof EditError)) throw error;
    }
    return members;
  }

  #encodeMember({ operation, stored }: Member, header: EditHeader): Uint8Array {
    const writer = new RenamingWriter(header, this.#moved);
    writer.uint(operation.code);
    operation.codec.write(writer, stored);
    return writer.finish();
  }

  #encode(entry: EditEntry, header: EditHeader, members: readonly Member[]): Uint8Array {
    const writer = new ByteWriter();
    writeEditHeader(writer, entry.version, header);
    writeBody(writer, members.map((member) => ({ ...member, bytes: this.#encodeMember(member, header) })));
    return writer.finish();
  }
}
