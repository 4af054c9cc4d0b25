import type { EditKey } from "../replay/timeline.ts";
import type { EditEntry, Frontier, Seal } from "../replay/entry.ts";

/** An edit that is present and not yet sealed. */
export interface LoggedEdit {
  readonly entry: EditEntry;
  /** Its Lamport time among the unsealed edits, once it is ready. */
  time: number;
  /** Whether it has run on this peer before. */
  hasRun: boolean;
}

/** One author's edits. The first `sealed` of them are sealed, the first `ready` can run, and the first `received` have arrived. */
interface AuthorLog {
  sealed: number;
  ready: number;
  received: number;
  readonly unsealed: Map<number, LoggedEdit>;
}

/** The order of unsealed edits. */
export function compareEdits(left: LoggedEdit, right: LoggedEdit): number {
  return left.time - right.time || left.entry.author - right.entry.author;
}

/** Holds edits until they are sealed. An edit is ready to run once every edit that its author had seen is present. */
export class EditLog {
  /** How many edits are sealed. */
  sealed = 0;
  readonly #authors = new Map<number, AuthorLog>();
  /** The authors with unsealed edits. */
  readonly #active = new Map<number, AuthorLog>();
  /** The authors with edits that are not ready. */
  readonly #waiting = new Set<AuthorLog>();

  #author(id: number): AuthorLog {
    let author = this.#authors.get(id);
    if (!author) this.#authors.set(id, author = { sealed: 0, ready: 0, received: 0, unsealed: new Map() });
    return author;
  }

  /** Adds an edit. Ignores it if an edit of its author with the same or a higher sequence number has arrived before. */
  add(entry: EditEntry): LoggedEdit | undefined {
    const author = this.#author(entry.author);
    if (entry.sequence < author.received) return undefined;
    const edit = { entry, time: 0, hasRun: false };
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

  /** What a new edit of the author `own` records as seen: how far the ready, unsealed edits of each other author go. */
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

  /** The unsealed edits, each after those that its author had seen. Those that are not ready come last. */
  unsealedInOrder(): EditEntry[] {
    const ready: LoggedEdit[] = [];
    const waiting: LoggedEdit[] = [];
    for (const author of this.#active.values()) {
      for (const [sequence, edit] of author.unsealed) (sequence < author.ready ? ready : waiting).push(edit);
    }
    return ready.sort(compareEdits).concat(waiting).map(({ entry }) => entry);
  }

  /** The edits that have become ready since the last call, in order. */
  takeReady(): LoggedEdit[] {
    const ready: LoggedEdit[] = [];
    for (let before = -1; before < ready.length && this.#waiting.size > 0;) {
      before = ready.length;
      for (const author of this.#waiting) {
        for (
          let edit = author.unsealed.get(author.ready);
          edit && this.#assignTime(edit);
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

  /** Sets an edit's Lamport time: one more than the latest that its author had seen. False if an edit that they had seen is not ready. */
  #assignTime(edit: LoggedEdit): boolean {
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

  /** Marks each author's edits up to a frontier as sealed, and drops them. Call {@linkcode takeAllReady} afterwards, since times change. */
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
