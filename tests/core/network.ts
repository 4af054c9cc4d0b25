/** Peers joined by a simulated network, with a sealer that does what a server does to the document. */
import * as Y from "yjs";
import { encodeSeal, type Frontier } from "../../core/replay/entry.ts";
import { bindingOf, checkpointOf } from "../../core/document/internals.ts";
import { appendEntry, PAGES } from "../../core/document/pages.ts";
import { decodeEntry } from "../../core/replay/entry.ts";
import { parseEditId } from "../../core/replay/timeline.ts";
import { MeshDocument, type MeshDocumentOptions } from "../../core/mod.ts";
import type { Random } from "./random.ts";

/** A document with a chosen Yjs client id. Of two edits that are otherwise level, the lower id goes first. */
export function peer(clientID: number, options?: MeshDocumentOptions): MeshDocument {
  const ydoc = new Y.Doc();
  ydoc.clientID = clientID;
  return new MeshDocument(ydoc, options);
}

export function send(from: MeshDocument, to: MeshDocument): void {
  Y.applyUpdate(to.ydoc, Y.encodeStateAsUpdate(from.ydoc, Y.encodeStateVector(to.ydoc)), "network");
}

/** Gives every document all that any has. */
export function sync(...docs: MeshDocument[]): void {
  for (const doc of docs.slice(1)) send(doc, docs[0]);
  for (const doc of docs.slice(1)) send(docs[0], doc);
}

/** Each is shown every document that a test replays. The recorder of the rules collects its logs here. */
export const replayWatchers: ((doc: MeshDocument) => void)[] = [];

/** A new document that is given all of another's updates at once. */
export function replayed(doc: MeshDocument): MeshDocument {
  for (const watch of replayWatchers) watch(doc);
  const ydoc = new Y.Doc();
  Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(doc.ydoc));
  return new MeshDocument(ydoc);
}

export class Sealer {
  readonly doc: MeshDocument;
  horizon = 0;
  #entries = 0;
  #checkpoint?: { seal: number; counts: Map<number, number> };

  constructor(clientID = 2 ** 32 + 1) {
    this.doc = peer(clientID, { undoLimit: 0 });
  }

  #append(entries: Uint8Array[]): void {
    this.doc.ydoc.transact(() =>
      entries.forEach((bytes) => appendEntry(this.doc.ydoc, this.#entries++, bytes))
    );
  }

  /** Seals the first `most` edits of its tail, or all that are ready. */
  seal(most = Infinity): void {
    const { timeline } = bindingOf(this.doc).state, { number, hash, edits } = this.doc.sealed;
    const sealed = Math.min(timeline.length, edits + most), runs: Frontier[] = [];
    for (let step = edits; step < sealed; step++) {
      const { author, sequence } = timeline.editAt(step)!;
      if (runs.at(-1)?.author === author) runs.pop();
      runs.push({ author, count: sequence + 1 });
    }
    this.#append([
      encodeSeal({ number: number + 1, parent: hash, time: 0, sealed, horizon: this.horizon, runs }),
    ]);
  }

  /** Takes in what each document has and seals it, in that order, then gives the result to all. */
  sealInTurn(...docs: MeshDocument[]): void {
    for (const doc of docs) {
      send(doc, this.doc);
      this.seal();
    }
    for (const doc of docs) send(this.doc, doc);
  }

  /** Keeps the lineage of `kept` edits, appends a checkpoint, and deletes the entries under the one before. */
  compact(kept: number): void {
    this.horizon = Math.max(this.horizon, this.doc.sealed.edits - kept);
    this.seal();
    const previous = this.#checkpoint, { ydoc } = this.doc, counts = new Map<number, number>();
    for (const { author, count } of bindingOf(this.doc).replica.log.frontiers()) counts.set(author, count);
    this.#checkpoint = { seal: this.doc.sealed.number, counts };
    this.#append(checkpointOf(this.doc));
    if (!previous) return;
    const covered = (bytes: Uint8Array): boolean => {
      const entry = decodeEntry(bytes);
      if (entry.kind === "edit") return entry.sequence < (previous.counts.get(entry.author) ?? 0);
      return entry.kind !== "newer" && (entry.kind === "seal" ? entry.number : entry.seal) <= previous.seal;
    };
    ydoc.transact(() => {
      for (const page of ydoc.getMap<Y.Array<Uint8Array>>(PAGES).values()) {
        for (let i = page.length - 1; i >= 0; i--) if (covered(page.get(i))) page.delete(i);
      }
    });
  }

  isSealed(id: string): boolean {
    const { author, sequence } = parseEditId(id);
    return sequence < bindingOf(this.doc).replica.log.sealedCount(author);
  }
}

/** Carries each peer's own updates to every other: late, out of order, and sometimes twice. */
export class Network {
  readonly peers: MeshDocument[] = [];
  readonly sealer?: Sealer;
  readonly #random: Random;
  readonly #all: MeshDocument[] = [];
  #inFlight: { to: MeshDocument; update: Uint8Array }[] = [];

  constructor(random: Random, peers: number, sealed: boolean) {
    this.#random = random;
    while (this.peers.length < peers) {
      const clientID = random.below(2 ** 29) * 8 + this.peers.length;
      // A third of the peers write version 1 where they can, so that logs mix versions.
      this.peers.push(peer(clientID, { preferVersion: clientID % 3 === 0 ? 1 : 2 }));
    }
    if (sealed) this.sealer = new Sealer();
    this.#all.push(...this.peers, ...this.sealer ? [this.sealer.doc] : []);
    for (const from of this.#all) {
      from.ydoc.on("update", (update: Uint8Array, origin: unknown) => {
        if (origin !== "network") {
          this.#inFlight.push(...this.#all.filter((to) => to !== from).map((to) => ({ to, update })));
        }
      });
    }
  }

  /** Delivers one update, and returns who got it. */
  deliverOne(): MeshDocument | undefined {
    if (this.#inFlight.length === 0) return undefined;
    // Mostly an old one, or peers would seldom see anything of each other before the end.
    const at = this.#random.below(
      this.#random.chance(0.7) ? Math.min(6, this.#inFlight.length) : this.#inFlight.length,
    );
    const { to, update } = this.#random.chance(0.1) ? this.#inFlight[at] : this.#inFlight.splice(at, 1)[0];
    Y.applyUpdate(to.ydoc, update, "network");
    return to;
  }

  deliverAll(): void {
    while (this.deliverOne());
  }
}
