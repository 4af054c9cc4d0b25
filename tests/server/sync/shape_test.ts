/** The ledger has no `Y.Doc`, so everything that it says about one is checked against real ones. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as Y from "yjs";
import { updatesSince } from "../../../client/updates.ts";
import { appendEntry, entryOf, PAGE_SIZE, pageKey, PAGES } from "../../../core/document/pages.ts";
import { packCounts, packEntries, type PlacedEntry } from "../../../server/rooms/commit.ts";
import { Ledger } from "../../../server/rooms/ledger.ts";
import { readStateVector, readUpdate } from "../../../server/sync/guard.ts";
import { type Counts, encodeStateVector, isSealer, newSealerId } from "../../../server/sync/shape.ts";

const SEALER = 2 ** 35 - 1;
const CHECKPOINTER = 2 ** 32;
const AUTHORS = [0, 77, 0xffff_ffff];

/** A ledger, and beside it the document that Yjs itself makes of the same writes. */
class Twins {
  readonly ledger = new Ledger();
  readonly reference = new Y.Doc();
  readonly #writers = new Map<number, Y.Doc>();
  #lastCheckpoint: Counts = new Map();
  #deleted: Counts = new Map();

  #write(writer: number, size: number): PlacedEntry {
    const ydoc = this.#writers.get(writer) ?? Object.assign(new Y.Doc(), { clientID: writer });
    this.#writers.set(writer, ydoc);
    const entry = {
      writer,
      index: this.ledger.count(writer),
      bytes: new Uint8Array(size).fill(this.ledger.count(writer)),
    };
    ydoc.once("update", (update: Uint8Array) => {
      const { entries, serverOnly } = readUpdate(update);
      assert.deepEqual(entries, isSealer(writer) ? [] : [entry]);
      assert.deepEqual([...serverOnly], isSealer(writer) ? [[writer, entry.index + 1]] : []);
      Y.applyUpdate(this.reference, update);
    });
    ydoc.transact(() => appendEntry(ydoc, entry.index, entry.bytes));
    return entry;
  }

  edit(writer: number, count: number, size: number) {
    while (count-- > 0) {
      this.ledger.addEdit({ ...this.#write(writer, size), op: "", name: "", arrived: 0, isRemote: false });
    }
  }

  seal(withCheckpoint: boolean) {
    const { head, unsealed } = this.ledger;
    const saved = new Map(
      [...this.ledger.counts().keys()].map((writer) => [writer, this.ledger.savedCount(writer)]),
    );
    const parts = withCheckpoint ? [this.#write(CHECKPOINTER, 500)] : [];
    const entries = packEntries([...unsealed, ...parts, this.#write(SEALER, 3)]);
    const checkpoint = withCheckpoint ? { seal: head.seal, counts: packCounts(saved) } : undefined;
    this.ledger.addCommit({ ...head, seal: head.seal + 1, parent: head.hash, entries, checkpoint });
    if (!withCheckpoint) return;
    saved.set(CHECKPOINTER, parts[0].index + 1);
    for (const [writer, count] of this.#lastCheckpoint) {
      this.reference.transact(() => {
        for (let index = this.#deleted.get(writer) ?? 0; index < count; index++) {
          (this.reference.getMap(PAGES).get(pageKey(writer, Math.floor(index / PAGE_SIZE))) as Y.Array<
            unknown
          >).delete(0);
        }
      });
    }
    // An author's next entry must keep its shape after all of its page has gone.
    const deletions = Y.encodeStateAsUpdate(this.reference, Y.encodeStateVector(this.reference));
    for (const ydoc of this.#writers.values()) Y.applyUpdate(ydoc, deletions);
    [this.#deleted, this.#lastCheckpoint] = [this.#lastCheckpoint, saved];
  }

  /** Brings a document up to date from the ledger alone. It need not be sent a writer that has no entries left. */
  sync(ydoc: Y.Doc, maxBytes: number) {
    const cursor = readStateVector(Y.encodeStateVector(ydoc));
    for (let isDone = false; !isDone;) {
      const { update, isLast } = this.ledger.nextUpdate(cursor, { maxBytes });
      Y.applyUpdate(ydoc, update);
      assert.equal(ydoc.store.pendingStructs ?? ydoc.store.pendingDs, null);
      isDone = isLast;
    }
    for (const [writer, structs] of this.reference.store.clients) {
      const isCompacted = structs.every((struct) => !entryOf(struct));
      if (isCompacted && !ydoc.store.clients.has(writer)) continue;
      assert.deepEqual([...updatesSince(ydoc, writer, 0)], [...updatesSince(this.reference, writer, 0)]);
    }
  }
}

const step = fc.oneof(
  fc.record({
    author: fc.constantFrom(...AUTHORS),
    count: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.constantFrom(255, 256, 257)),
    size: fc.constantFrom(1, 20, 200),
  }),
  fc.record({ checkpoint: fc.boolean() }),
  fc.constant({ checkpoint: true }),
  fc.record({ peer: fc.nat(2), maxBytes: fc.constantFrom(1000, 20_000, 1e9) }),
);

Deno.test("a ledger's syncs and relays build, byte for byte, the document that Yjs builds", async () => {
  let compacted = 0;
  await fc.assert(
    fc.property(fc.array(step, { minLength: 8, maxLength: 24 }), (steps) => {
      const twins = new Twins();
      const { ledger, reference } = twins;
      const peers = [new Y.Doc(), new Y.Doc(), new Y.Doc()];
      const listener = new Y.Doc();
      for (const step of steps) {
        if ("author" in step) twins.edit(step.author, step.count, step.size);
        else if ("checkpoint" in step) twins.seal(step.checkpoint);
        else {
          twins.sync(peers[step.peer], step.maxBytes);
          const { added, hasDeleted } = ledger.takeChanges();
          const options = { maxBytes: 1e9, namedOnly: true, withoutDeletions: !hasDeleted };
          Y.applyUpdate(listener, ledger.nextUpdate(added, options).update);
          assert.deepEqual(Y.encodeStateAsUpdate(listener), Y.encodeStateAsUpdate(reference));
        }
      }
      for (const peer of [...peers, new Y.Doc()]) twins.sync(peer, 5000);
      assert.deepEqual(
        Y.decodeStateVector(encodeStateVector(ledger.counts())),
        Y.decodeStateVector(Y.encodeStateVector(reference)),
      );

      // What an honest peer resends, deleted stretches and delete set included, is nothing new.
      for (const since of [undefined, Y.encodeStateVector(listener)]) {
        const { entries, serverOnly } = readUpdate(Y.encodeStateAsUpdate(reference, since));
        assert(
          entries.every((entry) => entry.index < ledger.count(entry.writer) && !ledger.contradicts(entry)),
        );
        assert([...serverOnly].every(([writer, count]) => count <= ledger.count(writer)));
        if (!since && AUTHORS.some((author) => serverOnly.has(author))) compacted++;
      }
    }),
    { seed: 1, numRuns: 80 },
  );
  assert(compacted > 20, `only ${compacted} runs deleted an author's entries`);
});

Deno.test("a sealer's id is one that Yjs gives to no client", () => {
  const ids = Array.from({ length: 1000 }, newSealerId);
  assert(ids.every((id) => isSealer(id) && id > 0xffff_ffff && id <= SEALER));
  assert.equal(isSealer(0xffff_ffff), false);
});
