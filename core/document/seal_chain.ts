import { type AppendixEntry, type CheckpointPart, NO_SEAL, type SealEntry } from "../replay/entry.ts";

/** A checkpoint whose parts are all present. */
export interface Checkpoint {
  version: number;
  seal: number;
  sealHash: string;
  parts: Uint8Array[];
  /** The payload of its appendix, which is written before its parts. */
  appendix?: Uint8Array;
}

/** What it takes to replay a seal again, on top of a checkpoint that arrives after it. */
export interface AppliedSeal extends Pick<SealEntry, "hash" | "sealed" | "horizon"> {
  /** Its edits in order. The Yjs document holds the same arrays, so they cost no memory twice. */
  edits: Uint8Array[];
}

/** The last seal in effect, the seals since the last checkpoint, and the seals and checkpoints that are not used yet. */
export class SealChain {
  number = 0;
  hash: string = NO_SEAL;
  /** Seals of two different chains have met, as after a restore from backup. They are never merged. */
  forked = false;
  /** The seal of the last checkpoint that was jumped to. Older seals may still arrive, and are no sign of a fork. */
  #jumpedTo = 0;
  /** The seal of the last checkpoint that was jumped to or compared with. Older checkpoints are of no use. */
  #checkpointSeal = 0;
  /** The seals after that one, up to the last in effect. */
  #applied: AppliedSeal[] = [];
  readonly #seals = new Map<number, SealEntry>();
  /** By a key that starts with the number of the checkpoint's seal, then by part. */
  readonly #parts = new Map<string, Map<number, CheckpointPart>>();
  #appendices: AppendixEntry[] = [];

  /** Whether a seal or a checkpoint is known that has not taken effect. */
  get isBehind(): boolean {
    if (this.#seals.size > 0) return true;
    return this.#parts.size > 0 && [...this.#parts.keys()].some((key) => parseInt(key) > this.number);
  }

  /** Whether a part of a checkpoint is waiting, be that checkpoint ahead of the last seal or behind it. */
  get hasCheckpointParts(): boolean {
    return this.#parts.size > 0;
  }

  addSeal(seal: SealEntry): void {
    const known = seal.number === this.number ? this.hash : this.#seals.get(seal.number)?.hash;
    if (known !== undefined) this.forked ||= known !== seal.hash;
    else if (seal.number > this.number) this.#seals.set(seal.number, seal);
    else this.forked ||= seal.number > this.#jumpedTo;
  }

  addPart(part: CheckpointPart): void {
    if (part.seal <= this.#checkpointSeal) return;
    const key = `${part.seal} ${part.sealHash} ${part.parts}`;
    this.#parts.set(key, (this.#parts.get(key) ?? new Map<number, CheckpointPart>()).set(part.part, part));
  }

  addAppendix(appendix: AppendixEntry): void {
    if (appendix.seal > this.#checkpointSeal) this.#appendices.push(appendix);
  }

  /** The seal that would take effect next. */
  next(): SealEntry | undefined {
    const seal = this.#seals.get(this.number + 1);
    if (seal && seal.parent !== this.hash) this.forked = true;
    return this.forked ? undefined : seal;
  }

  /** Removes and returns the newest checkpoint whose parts are all present. */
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
    const appendix = this.#appendices.find((appendix) => appendix.sealHash === sealHash)?.payload;
    return { version, seal, sealHash, parts: newest.parts.map(({ payload }) => payload), appendix };
  }

  /** Notes that the next seal has taken effect, with these edits. */
  advance({ number, hash, sealed, horizon }: SealEntry, edits: Uint8Array[]): void {
    this.#seals.delete(number);
    this.#applied.push({ hash, sealed, horizon, edits });
    this.number = number;
    this.hash = hash;
  }

  /** Notes that a checkpoint ahead of the last seal has been loaded. */
  jump({ seal, sealHash }: Checkpoint): void {
    for (const number of this.#seals.keys()) if (number <= seal) this.#seals.delete(number);
    this.#jumpedTo = this.number = seal;
    this.hash = sealHash;
    this.forgetThrough(seal);
  }

  /** The seal of a checkpoint that is not ahead, and then each later seal in effect. */
  appliedFrom({ seal }: Checkpoint): AppliedSeal[] {
    return this.#applied.slice(seal - this.#checkpointSeal - 1);
  }

  /** Drops the seals and checkpoints up to the seal of a checkpoint that has been used. */
  forgetThrough(seal: number): void {
    this.#applied = this.#applied.slice(seal - this.#checkpointSeal);
    this.#checkpointSeal = seal;
    this.#appendices = this.#appendices.filter((appendix) => appendix.seal > seal);
    for (const key of this.#parts.keys()) if (parseInt(key) <= seal) this.#parts.delete(key);
  }
}
