import type { EditKey } from "../replay/timeline.ts";
import type { EditEntry, Frontier, Seal } from "../replay/entry.ts";

/** An edit that is present and not yet sealed. */
export interface LoggedEdit {
  readonly entry: EditEntry;
  /** Its Lamport time among the unsealed edits, once it is ready. */
  time: number;
  /** Whether it has run on this peer before. */
  ran: boolean;
}

/** An author's edits, as counts from its first: those sealed, those ready to run, and those that have arrived. */
interface Author {
  sealed: number;
  ready: number;
  received: number;
  readonly unsealed: Map<number, LoggedEdit>;
}

/** The order of unsealed edits. */
export function compareEdits(left: LoggedEdit, right: LoggedEdit): number {
  return left.time - right.time || left.entry.author - right.entry.author;
}

/** Holds edits until they are sealed, and finds which are ready: all that their authors had seen is present too. */
export class EditLog {
  /** How many edits are sealed. */
  sealed = 0;
  readonly #authors = new Map<number, Author>();
  /** The authors with unsealed edits, and those among them with edits that are not ready. */
  readonly #active = new Map<number, Author>();
  readonly #waiting = new Set<Author>();

  #author(id: number): Author {
    let author = this.#authors.get(id);
    if (!author) this.#authors.set(id, author = { sealed: 0, ready: 0, received: 0, unsealed: new Map() });
    return author;
  }

  /** Takes an edit in, unless its author has had one of that number or a later one. */
  add(entry: EditEntry): LoggedEdit | undefined {
    const author = this.#author(entry.author);
    if (entry.sequence < author.received) return undefined;
    const edit = { entry, time: 0, ran: false };
    author.received = entry.sequence + 1;
    author.unsealed.set(entry.sequence, edit);
    this.#active.set(entry.author, author);
    this.#waiting.add(author);
    return edit;
  }

  sealedCount(author: number): number {
    return this.#authors.get(author)?.sealed ?? 0;
  }

  /** The number of an author's next edit, or `undefined` if that edit would have to wait. */
  nextSequence(id: number): number | undefined {
    const author = this.#authors.get(id);
    return !author ? 0 : author.ready === author.received ? author.ready : undefined;
  }

  /** The unsealed edits that are ready, less those of one author. */
  seenBy(own: number): Frontier[] {
    const seen: Frontier[] = [];
    for (const [author, { ready, sealed }] of this.#active) {
      if (author !== own && ready > sealed) seen.push({ author, count: ready });
    }
    return seen;
  }

  /** How many edits of each author are sealed. */
  frontiers(): Frontier[] {
    return [...this.#authors].filter(([, { sealed }]) => sealed > 0).map(([author, { sealed }]) => ({
      author,
      count: sealed,
    }));
  }

  unsealed(): EditKey[] {
    return [...this.#active.values()].flatMap(({ unsealed }) =>
      [...unsealed.values()].map(({ entry }) => entry)
    );
  }

  /** The edits that have become ready since the last call, in order. */
  takeReady(): LoggedEdit[] {
    const ready: LoggedEdit[] = [];
    for (let before = -1; before < ready.length && this.#waiting.size > 0;) {
      before = ready.length;
      for (const author of this.#waiting) {
        for (
          let edit = author.unsealed.get(author.ready);
          edit && this.#clock(edit);
          edit = author.unsealed.get(++author.ready)
        ) {
          ready.push(edit);
        }
        if (author.ready === author.received) this.#waiting.delete(author);
      }
    }
    return ready.length > 1 ? ready.sort(compareEdits) : ready;
  }

  /** Every ready edit, in order. Times count from the last seal, so that no peer needs those of sealed edits. */
  takeAllReady(): LoggedEdit[] {
    for (const author of this.#active.values()) {
      author.ready = author.sealed;
      this.#waiting.add(author);
    }
    return this.takeReady();
  }

  /** Gives an edit its time, one more than that of anything it saw; false if some of that is not ready. */
  #clock(edit: LoggedEdit): boolean {
    const { author, sequence, base, seen } = edit.entry;
    if (base > this.sealed) return false;
    let time = Math.max(base, this.#timeOf(author, sequence));
    for (const frontier of seen) time = Math.max(time, this.#timeOf(frontier.author, frontier.count));
    edit.time = time + 1;
    return time < Infinity;
  }

  #timeOf(id: number, count: number): number {
    const author = this.#authors.get(id);
    if (count <= (author?.sealed ?? 0)) return 0;
    return author && count <= author.ready ? author.unsealed.get(count - 1)!.time : Infinity;
  }

  /** The edits of the next seal in its order, or `undefined` while one is missing or the seal does not add up. */
  editsOf({ runs, sealed }: Seal): LoggedEdit[] | undefined {
    if (runs.some(({ author, count }) => count > (this.#authors.get(author)?.received ?? 0))) {
      return undefined;
    }
    const edits: LoggedEdit[] = [], taken = new Map<number, number>();
    for (const { author, count } of runs) {
      const from = taken.get(author) ?? this.sealedCount(author);
      if (count <= from) return undefined;
      for (let sequence = from; sequence < count; sequence++) {
        const edit = this.#author(author).unsealed.get(sequence);
        if (!edit) return undefined;
        edits.push(edit);
      }
      taken.set(author, count);
    }
    return this.sealed + edits.length === sealed ? edits : undefined;
  }

  /** Lets go of the edits up to some frontiers. Readiness is stale until {@linkcode takeAllReady}. */
  seal(frontiers: readonly Frontier[], sealed: number): void {
    this.sealed = sealed;
    for (const { author: id, count } of frontiers) {
      const author = this.#author(id);
      if (count - author.sealed > author.unsealed.size) {
        for (const sequence of author.unsealed.keys()) if (sequence < count) author.unsealed.delete(sequence);
      } else {
        for (let sequence = author.sealed; sequence < count; sequence++) author.unsealed.delete(sequence);
      }
      author.sealed = author.ready = count;
      author.received = Math.max(author.received, count);
      if (author.unsealed.size > 0) continue;
      this.#active.delete(id);
      this.#waiting.delete(author);
    }
  }
}
