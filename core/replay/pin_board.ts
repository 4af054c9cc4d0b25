/** A note on the surface, as replay holds it. Its anchor is JSON that only `core/anchors` reads. */
export interface StoredPin {
  readonly anchor: string;
  /** A hash of the anchor that someone last chose. It stays when the anchor is only brought up to date. */
  readonly placing: string;
  readonly author: string;
  readonly text: string;
  readonly resolved: boolean;
}

/** The pins of a document by id, with a journal of their own. */
export class PinBoard {
  readonly pins: Map<string, StoredPin> = new Map();
  /** Rises with every change. */
  version = 0;
  #journal: [id: string, before: StoredPin | undefined][] = [];
  #dropped = 0;

  /** A mark to roll back to. */
  get length(): number {
    return this.#dropped + this.#journal.length;
  }

  /** Adds, replaces or, given nothing, removes a pin. */
  set(id: string, pin: StoredPin | undefined): void {
    this.#journal.push([id, this.pins.get(id)]);
    this.#put(id, pin);
  }

  #put(id: string, pin: StoredPin | undefined): void {
    this.version++;
    if (pin) this.pins.set(id, pin);
    else this.pins.delete(id);
  }

  /** What each pin that changed since the mark was at the mark. */
  since(mark: number): Map<string, StoredPin | undefined> {
    return new Map(this.#journal.slice(mark - this.#dropped).reverse());
  }

  rollBack(mark: number): void {
    while (this.length > mark) this.#put(...this.#journal.pop()!);
  }

  forgetBefore(mark: number): void {
    if (mark === this.#dropped) return;
    this.#journal = this.#journal.slice(mark - this.#dropped);
    this.#dropped = mark;
  }
}
