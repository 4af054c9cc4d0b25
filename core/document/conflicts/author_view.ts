/**
 * Rebuilds the mesh that an edit's author had on screen just after making it. The edit's header says which edits they
 * had, and the same edits give the same mesh. So a fresh replica is given these entries, and no others:
 *
 * 1. The newest checkpoint that covers only edits which the author had seen sealed.
 * 2. The seals after it, up to the author's last one, with their edits.
 * 3. The unsealed edits that they had seen, and their own up to this one.
 */
import type * as Y from "yjs";
import { ByteReader, ByteWriter, MalformedError } from "../../replay/bytes.ts";
import { sealedCountsOf } from "../../replay/checkpoint.ts";
import { decodeEntry, type EditEntry, type Frontier, type SealEntry } from "../../replay/entry.ts";
import { type EditId, type EditKey, formatEditId } from "../../replay/timeline.ts";
import { visitEntries } from "../pages.ts";
import type { Replica } from "../replica.ts";

/** The entries at hand do not reach back to an edit, as after compaction. A server has them in its history. */
export class MissingHistoryError extends RangeError {
  /** The name of the class. */
  override name = "MissingHistoryError";

  /** Names the edit that cannot be rebuilt. */
  constructor(edit: EditId) {
    super(`The history at hand does not hold edit ${edit} and all that its author had seen.`);
  }
}

/** Joins entries into the `history` that a server hands out. */
export function packHistory(entries: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const writer = new ByteWriter();
  writer.list(entries, (bytes) => {
    writer.uint(bytes.length);
    writer.raw(bytes);
  });
  return writer.finish() as Uint8Array<ArrayBuffer>;
}

interface HeldCheckpoint {
  seal: number;
  parts: Map<number, Uint8Array>;
  partCount: number;
  /** Known once its first part is there. */
  counts?: readonly Frontier[];
}

function total(counts: readonly Frontier[]): number {
  return counts.reduce((sum, { count }) => sum + count, 0);
}

/** The entries of a Yjs document, and of a stretch of history beside it. */
export class Log {
  readonly #edits = new Map<EditId, EditEntry>();
  readonly #seals = new Map<number, SealEntry & { bytes: Uint8Array }>();
  readonly #checkpoints = new Map<number, HeldCheckpoint>();

  constructor(ydoc: Y.Doc, history: Uint8Array | undefined) {
    if (history) {
      const reader = new ByteReader(history);
      try {
        reader.list(() => this.#add(reader.raw(reader.count())));
        reader.end();
      } catch (cause) {
        throw cause instanceof MalformedError
          ? new TypeError("This is not a room's history.", { cause })
          : cause;
      }
    }
    for (const client of ydoc.store.clients.keys()) {
      visitEntries(ydoc, client, 0, (writer, bytes) => this.#add(bytes, writer));
    }
  }

  #add(bytes: Uint8Array, writer?: number): void {
    try {
      const entry = decodeEntry(bytes);
      if (entry.kind === "seal") this.#seals.set(entry.number, { ...entry, bytes });
      if (entry.kind === "edit" && entry.author === (writer ?? entry.author)) {
        const id = formatEditId(entry);
        if (!this.#edits.has(id)) this.#edits.set(id, entry);
      }
      if (entry.kind !== "checkpoint") return;
      const { seal, part, parts, payload } = entry;
      const held: HeldCheckpoint = this.#checkpoints.get(seal) ??
        { seal, parts: new Map(), partCount: parts };
      this.#checkpoints.set(seal, held);
      held.parts.set(part, bytes);
      if (part === 0) held.counts = sealedCountsOf(payload);
    } catch (error) {
      // Every replica ignores it too.
      if (!(error instanceof MalformedError)) throw error;
    }
  }

  #edit(key: EditKey, wanted: EditId): EditEntry {
    const entry = this.#edits.get(formatEditId(key));
    if (!entry) throw new MissingHistoryError(wanted);
    return entry;
  }

  /**
   * Brings a new replica to what the author of `key` saw. The edits from `first` on are run, not loaded from a
   * checkpoint. Throws {@linkcode MissingHistoryError}.
   */
  replayInto(replica: Replica, key: EditKey, first: EditKey = key): void {
    const id = formatEditId(key);
    const { author, sequence, base, seen } = this.#edit(key, id);
    const latestStart = Math.min(base, this.#edit(first, id).base);
    const [start]: (HeldCheckpoint | undefined)[] = [...this.#checkpoints.values()]
      .filter(({ parts, partCount, counts }) =>
        parts.size === partCount && counts && total(counts) <= latestStart
      )
      .sort((left, right) => right.seal - left.seal);
    for (const bytes of start?.parts.values() ?? []) replica.ingest(0, bytes);

    const fed = new Map(start?.counts?.map(({ author, count }) => [author, count]));
    const feed = ({ author, count }: Frontier): void => {
      for (let sequence = fed.get(author) ?? 0; sequence < count; fed.set(author, ++sequence)) {
        replica.ingest(author, this.#edit({ author, sequence }, id).bytes);
      }
    };
    let sealed = total(start?.counts ?? []);
    for (let number = (start?.seal ?? 0) + 1; sealed < base; number++) {
      const seal = this.#seals.get(number);
      if (!seal) throw new MissingHistoryError(id);
      replica.ingest(0, seal.bytes);
      seal.runs.forEach(feed);
      sealed = seal.sealed;
    }
    [...seen, { author, count: sequence + 1 }].forEach(feed);
    replica.settle();
    if (replica.state.timeline.stepOf(key) < 0) throw new MissingHistoryError(id);
  }
}
