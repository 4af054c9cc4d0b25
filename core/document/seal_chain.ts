import { type CheckpointPart, NO_SEAL, type SealEntry } from "../replay/entry.ts";

/** A checkpoint whose parts are all present. */
export interface Checkpoint {
  version: number;
  seal: number;
  sealHash: string;
  parts: Uint8Array[];
}

/** The last seal in effect, and the seals and checkpoints that lie ahead of it. */
export class SealChain {
  number = 0;
  hash: string = NO_SEAL;
  /** Seals of two different chains have met, as after a restore from backup. They are never merged. */
  forked = false;
  /** Seals up to this one may still arrive: a checkpoint has stood in for them. */
  #skipped = 0;
  readonly #seals = new Map<number, SealEntry>();
  readonly #parts = new Map<string, Map<number, CheckpointPart>>();

  /** Whether a seal or a checkpoint is known that has not taken effect. */
  get isBehind(): boolean {
    return this.#seals.size > 0 || this.#parts.size > 0;
  }

  addSeal(seal: SealEntry): void {
    const known = seal.number === this.number ? this.hash : this.#seals.get(seal.number)?.hash;
    if (known !== undefined) this.forked ||= known !== seal.hash;
    else if (seal.number > this.number) this.#seals.set(seal.number, seal);
    else this.forked ||= seal.number > this.#skipped;
  }

  addPart(part: CheckpointPart): void {
    if (part.seal <= this.number) return;
    const key = `${part.seal} ${part.sealHash} ${part.parts}`;
    this.#parts.set(key, (this.#parts.get(key) ?? new Map<number, CheckpointPart>()).set(part.part, part));
  }

  /** The seal that would take effect next. */
  next(): SealEntry | undefined {
    const seal = this.#seals.get(this.number + 1);
    if (seal && seal.parent !== this.hash) this.forked = true;
    return this.forked ? undefined : seal;
  }

  /** Hands over the newest whole checkpoint ahead. */
  takeCheckpoint(): Checkpoint | undefined {
    if (this.#parts.size === 0 || this.forked) return undefined;
    const [newest] = [...this.#parts]
      .map(([key, parts]) => ({
        key,
        parts: [...parts.values()].sort((left, right) => left.part - right.part),
      }))
      .filter(({ parts }) => parts.length === parts[0].parts)
      .sort((left, right) => right.parts[0].seal - left.parts[0].seal);
    if (!newest) return undefined;
    this.#parts.delete(newest.key);
    const [{ version, seal, sealHash }] = newest.parts;
    return { version, seal, sealHash, parts: newest.parts.map(({ payload }) => payload) };
  }

  advance({ number, hash }: SealEntry): void {
    this.#seals.delete(number);
    this.#moveTo(number, hash);
  }

  jump({ seal, sealHash }: Checkpoint): void {
    for (const number of this.#seals.keys()) if (number <= seal) this.#seals.delete(number);
    this.#skipped = seal;
    this.#moveTo(seal, sealHash);
  }

  #moveTo(number: number, hash: string): void {
    this.number = number;
    this.hash = hash;
    if (this.#parts.size === 0) return;
    for (const key of this.#parts.keys()) if (parseInt(key) <= number) this.#parts.delete(key);
  }
}
