/**
 * Who writes under each Yjs client id of a room.
 *
 * 1. The first writer to use an id, in presence or in an edit, becomes its owner. That is stored before any peer hears
 *    of the id, and never changes, so it holds across restarts and servers.
 * 2. An id whose edits are older than these records belongs to the name that history gives it.
 * 3. With tokens, an edit is admitted only from the id's owner, or with a receipt (`receipts.ts`). Without tokens nobody
 *    can be told apart, and the records only keep history from crediting a peer that carried an edit.
 */
import type { Ledger } from "../rooms/ledger.ts";
import type { AuthorRecord, Storage } from "../storage/storage.ts";
import type { Grant } from "./tokens.ts";

/** What tells one person from another. It outlasts any one token. */
export type Person = Pick<Grant, "name" | "subject">;

export function ownerKeyOf({ name, subject }: Person): string {
  return subject === undefined ? `name:${name}` : `subject:${subject}`;
}

/** A person with a subject also owns what was written under their name without one. */
export function owns(person: Person, { owner }: AuthorRecord): boolean {
  return owner === ownerKeyOf(person) || owner === ownerKeyOf({ name: person.name });
}

/** The name under which history last credits an id, or empty. */
export async function nameInHistory(storage: Storage, room: string, author: number): Promise<string> {
  return (await storage.history(room, { author, limit: 1 }))[0]?.name ?? "";
}

export class RoomAuthors {
  readonly #room: string;
  readonly #ledger: Ledger;
  readonly #storage: Storage;
  readonly #records = new Map<number, AuthorRecord>();

  constructor(room: string, ledger: Ledger, storage: Storage) {
    this.#room = room;
    this.#ledger = ledger;
    this.#storage = storage;
  }

  /** The id's record, if it has been read already. */
  known(author: number): AuthorRecord | undefined {
    return this.#records.get(author);
  }

  /** The id's record, if it has an owner. */
  async find(author: number): Promise<AuthorRecord | undefined> {
    const record = this.known(author) ?? (await this.#storage.authors(this.#room, author))[0] ??
      await this.#fromHistory(author);
    if (record) this.#records.set(author, record);
    return record;
  }

  /** The id's record. If the id has no owner yet, it becomes this person's. */
  async claim(author: number, person: Person): Promise<AuthorRecord> {
    const known = this.known(author);
    if (known) return known;
    const record = await this.#storage.claimAuthor(
      this.#room,
      await this.#fromHistory(author) ?? { author, name: person.name, owner: ownerKeyOf(person) },
    );
    this.#records.set(author, record);
    return record;
  }

  async #fromHistory(author: number): Promise<AuthorRecord | undefined> {
    if (this.#ledger.savedCount(author) === 0) return undefined;
    const name = await nameInHistory(this.#storage, this.#room, author);
    return name ? { author, name, owner: ownerKeyOf({ name }) } : undefined;
  }
}
