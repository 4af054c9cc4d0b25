/** One field of a resource: its value as JSON, and the Yjs client id of whoever wrote that. */
export interface StoredField {
  readonly json: string;
  readonly writer: number;
}

/** A field, and what it held before some change. */
export interface FieldChange {
  key: string;
  name: string;
  before: StoredField | undefined;
}

/** The resources of a document: named fields under keys, with a journal of their own. Replay never reads a value. */
export class ResourceStore {
  /** A resource is there for as long as it has a field. */
  readonly resources: Map<string, Map<string, StoredField>> = new Map();
  /** The keys that have changed since someone last emptied this set, rollbacks included. */
  readonly changedKeys: Set<string> = new Set();
  /** The UTF-16 code units in all keys, names and values. */
  size = 0;
  #journal: FieldChange[] = [];
  #dropped = 0;

  /** A mark to roll back to. */
  get length(): number {
    return this.#dropped + this.#journal.length;
  }

  get(key: string, name: string): StoredField | undefined {
    return this.resources.get(key)?.get(name);
  }

  /** Sets a field or, given nothing, removes it. */
  set(key: string, name: string, field: StoredField | undefined): void {
    this.#journal.push({ key, name, before: this.get(key, name) });
    this.#put(key, name, field);
  }

  #put(key: string, name: string, field: StoredField | undefined): void {
    const fields = this.resources.get(key) ?? new Map<string, StoredField>();
    const sizeOf = (held: StoredField | undefined): number =>
      held ? key.length + name.length + held.json.length : 0;
    this.size += sizeOf(field) - sizeOf(fields.get(name));
    if (field) fields.set(name, field);
    else fields.delete(name);
    if (fields.size > 0) this.resources.set(key, fields);
    else this.resources.delete(key);
    this.changedKeys.add(key);
  }

  /** Every field, ordered by key and name. */
  fields(): { key: string; name: string; field: StoredField }[] {
    return [...this.resources.keys()].sort().flatMap((key) =>
      [...this.resources.get(key)!.keys()].sort().map((name) => ({ key, name, field: this.get(key, name)! }))
    );
  }

  /** Each field that has changed since the mark, once, with what it held at the mark. */
  since(mark: number): FieldChange[] {
    const changes = this.#journal.slice(mark - this.#dropped).reverse();
    return [
      ...new Map(changes.map((change) => [JSON.stringify([change.key, change.name]), change])).values(),
    ];
  }

  rollBack(mark: number): void {
    while (this.length > mark) {
      const { key, name, before } = this.#journal.pop()!;
      this.#put(key, name, before);
    }
  }

  forgetBefore(mark: number): void {
    if (mark === this.#dropped) return;
    this.#journal = this.#journal.slice(mark - this.#dropped);
    this.#dropped = mark;
  }
}
