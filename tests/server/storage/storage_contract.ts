/** What every `Storage` must do. */
import assert from "node:assert/strict";
import { NO_SEAL } from "../../../core/replay/entry.ts";
import type { Commit, Credit, Storage } from "../../../server/storage/storage.ts";

/** An empty store. Each `open` is another server's connection to it; the contract closes those itself. */
export interface EmptyStore extends AsyncDisposable {
  open(): Promise<Storage>;
}

const TIME = 1_900_000_000_000;
const hashOf = (seal: number) => seal === 0 ? NO_SEAL : seal.toString(16).padStart(16, "a");

function commitAt(seal: number, changes: Partial<Commit> = {}): Commit {
  return {
    seal,
    hash: hashOf(seal),
    parent: hashOf(seal - 1),
    time: TIME + seal,
    edits: 2 * seal,
    entries: Uint8Array.of(0, 255, seal),
    ...changes,
  };
}

const credit = (author: number, name: string): Credit => ({ author, name, edits: 2, ops: { flipEdge: 2 } });

async function fill(storage: Storage, room: string, seals: number) {
  for (let seal = 1; seal <= seals; seal++) {
    assert(await storage.append(room, commitAt(seal), [credit(0xffff_ffff, "left")]));
  }
}

/** Drivers differ in the prototypes of their rows and bytes. */
const plain = (value: unknown) =>
  JSON.parse(JSON.stringify(value ?? null, function (key, item) {
    return this[key] instanceof Uint8Array ? [...this[key]] : item;
  }));
const same = (actual: unknown, expected: unknown) => assert.deepEqual(plain(actual), plain(expected));

async function readAll(storage: Storage, room: string, after = 0, through = Number.MAX_SAFE_INTEGER) {
  const commits: Commit[] = [];
  for (let batch; (batch = await storage.read(room, commits.at(-1)?.seal ?? after, through)).length > 0;) {
    commits.push(...batch);
  }
  return commits;
}

const CASES: Record<string, (open: () => Promise<Storage>) => Promise<void>> = {
  async "a room comes to exist with its first commit, and outlives the connection"(open) {
    const first = await open();
    await first.ping();
    assert.equal(await first.room("a"), undefined);
    same(await first.read("a", 0, 10), []);
    await fill(first, "a", 3);
    await first.close();
    const storage = await open();
    const record = { name: "a", created: TIME + 1, updated: TIME + 3, seal: 3, hash: hashOf(3), edits: 6 };
    same(await storage.room("a"), record);
    same(await readAll(storage, "a"), [1, 2, 3].map((seal) => commitAt(seal)));
    same(await readAll(storage, "a", 1, 2), [commitAt(2)]);
    assert.equal(await storage.room("A"), undefined);
  },

  async "append stores nothing unless the commit follows the last seal"(open) {
    const storage = await open();
    assert.equal(await storage.append("a", commitAt(2), []), false);
    assert.equal(await storage.room("a"), undefined);
    await fill(storage, "a", 2);
    for (const commit of [commitAt(1), commitAt(2), commitAt(4), commitAt(3, { parent: hashOf(9) })]) {
      assert.equal(await storage.append("a", commit, [credit(7, "right")]), false);
    }
    assert.equal((await readAll(storage, "a")).length, 2);
    same(await storage.history("a", { limit: 10, author: 7 }), []);
  },

  async "of servers that race for each seal, exactly one wins"(open) {
    const servers = [await open(), await open(), await open()];
    for (let seal = 1; seal <= 8; seal++) {
      const won = await Promise.all(
        servers.map((server, i) => server.append("a", commitAt(seal, { entries: Uint8Array.of(i) }), [])),
      );
      assert.equal(won.filter(Boolean).length, 1);
      same((await servers[0].read("a", seal - 1, seal))[0].entries, [won.indexOf(true)]);
    }
  },

  async "rooms commit side by side, and are listed last updated first"(open) {
    const storage = await open();
    await Promise.all([fill(storage, "a", 2), fill(storage, "b", 5), fill(storage, "c", 3)]);
    same((await storage.rooms()).map(({ name, seal }) => [name, seal]), [["b", 5], ["c", 3], ["a", 2]]);
  },

  async "a large commit comes back whole"(open) {
    const storage = await open();
    const entries = new Uint8Array(12 * 1024 * 1024).map((_, i) => i % 251);
    await storage.append("a", commitAt(1, { entries }), []);
    await storage.append("a", commitAt(2), []);
    const commits = await readAll(storage, "a");
    assert.equal(commits.length, 2);
    assert.equal(commits[0].entries.length, entries.length);
    assert(commits[0].entries.every((byte, i) => byte === i % 251));
  },

  async "checkpoints are found by the commit that carries them"(open) {
    const storage = await open();
    const mark = (seal: number) => ({ seal: seal - 1, counts: Uint8Array.of(seal, 0) });
    for (let seal = 1; seal <= 7; seal++) {
      await storage.append("a", commitAt(seal, seal % 2 === 0 ? { checkpoint: mark(seal) } : {}), []);
    }
    same(await storage.checkpoints("a", 7), [mark(6), mark(4)]);
    same(await storage.checkpoints("a", 5), [mark(4), mark(2)]);
    same(await storage.checkpoints("a", 2), [mark(2)]);
    same(await storage.checkpoints("a", 1), []);
    same(await storage.read("a", 3, 4), [commitAt(4, { checkpoint: mark(4) })]);
  },

  async "history is filtered, and paged by whole seals"(open) {
    const storage = await open();
    const odd = `'"); DROP TABLE history; -- % é 🧊`;
    await storage.append("a", commitAt(1), [credit(0xffff_ffff, "left")]);
    await storage.append("a", commitAt(2), [credit(9, odd), credit(0xffff_ffff, "left"), credit(9, "")]);
    await storage.append("a", commitAt(3), []);
    await storage.append("a", commitAt(4), [credit(9, odd)]);
    await fill(storage, "b", 5);
    const seals = async (query = {}) =>
      (await storage.history("a", { limit: 9, ...query })).map(({ seal }) => seal);
    same(await storage.history("a", { limit: 1 }), [{ seal: 4, time: TIME + 4, ...credit(9, odd) }]);
    same(await seals({ limit: 2 }), [4, 2, 2, 2]);
    same(await seals({ before: 2 }), [1]);
    same(await seals({ author: 0xffff_ffff }), [2, 1]);
    same(await seals({ name: odd }), [4, 2]);
    same(await seals({ name: "" }), [2]);
    same(await seals({ name: "left", limit: 1 }), [2]);
    same(await seals({ from: TIME + 2, to: TIME + 3, author: 9 }), [2, 2]);
    same(await seals({ to: TIME }), []);
  },

  async "a version's name is taken once in a room"(open) {
    const storage = await open();
    const version = (name: string, seal: number) => ({ name, seal, time: TIME, by: "left" });
    assert.equal(await storage.saveVersion("a", version("v1", 1)), false);
    await fill(storage, "a", 2);
    await fill(storage, "b", 1);
    assert(await storage.saveVersion("a", version("v1", 1)));
    assert(await storage.saveVersion("a", version("it's final", 2)));
    assert(await storage.saveVersion("b", version("v1", 1)));
    assert.equal(await storage.saveVersion("a", version("v1", 2)), false);
    same(await storage.versions("a"), [version("it's final", 2), version("v1", 1)]);
    assert(await storage.deleteVersion("a", "v1"));
    assert.equal(await storage.deleteVersion("a", "v1"), false);
    assert.equal((await storage.versions("b")).length, 1);
  },

  async "a copy is whole and goes its own way; deleting leaves nothing"(open) {
    const storage = await open();
    const figures = { sealHash: hashOf(2), vertices: 4, edges: 6, faces: 4 };
    const mark = { seal: 2, counts: Uint8Array.of(1) };
    await storage.saveFigures("a", figures);
    assert.equal(await storage.copyRoom("a", "b"), "missing");
    await fill(storage, "a", 2);
    await storage.append("a", commitAt(3, { checkpoint: mark }), []);
    await storage.saveFigures("a", figures);
    await storage.saveVersion("a", { name: "v1", seal: 1, time: TIME, by: "" });
    assert.equal(await storage.copyRoom("a", "b"), "copied");
    assert.equal(await storage.copyRoom("a", "b"), "exists");
    same(await readAll(storage, "b"), await readAll(storage, "a"));

    assert(await storage.deleteRoom("a"));
    assert.equal(await storage.deleteRoom("a"), false);
    assert.equal(await storage.append("a", commitAt(4), []), false);
    assert(await storage.append("b", commitAt(4), []));
    same((await storage.room("b"))?.figures, figures);
    same(await storage.checkpoints("b", 4), [mark]);
    assert.equal((await storage.history("b", { limit: 9 })).length, 2);
    assert.equal((await storage.versions("b")).length, 1);

    await storage.deleteRoom("b");
    await storage.append("a", commitAt(1), []);
    same(await readAll(storage, "a"), [commitAt(1)]);
    same([await storage.history("a", { limit: 9 }), await storage.versions("a")], [[], []]);
    assert.equal((await storage.room("a"))?.figures, undefined);
  },

  async "servers agree on one secret"(open) {
    const servers = [await open(), await open()];
    const [first, second] = await Promise.all(servers.map((server, i) => server.secret(`candidate ${i}`)));
    assert.match(first, /^candidate [01]$/);
    assert.equal(second, first);
    assert.equal(await servers[0].secret("later"), first);
  },

  async "a revocation is seen by every server, and is never undone"(open) {
    const [storage, other] = [await open(), await open()];
    const token = (id: string, revoked: boolean) =>
      ({ id, name: "Reviewer", room: "*", role: "viewer", expires: TIME, revoked }) as const;
    await storage.saveToken(token("b", false));
    await storage.saveToken(token("a", false));
    same(await other.revoked(["a", "b", "c"]), []);
    await storage.saveToken({ ...token("a", true), name: "changed" });
    await storage.saveToken(token("a", false));
    await storage.saveToken(token("c", true));
    same((await other.revoked(["a", "b", "c", "d"])).sort(), ["a", "c"]);
    same(await other.revoked([]), []);
    same(await other.tokens(), [token("a", true), token("b", false), token("c", true)]);
  },
};

/** Registers the contract's tests, each on a store of its own. */
export function storageContract(label: string, create: () => Promise<EmptyStore>, ignore = false): void {
  for (const [name, run] of Object.entries(CASES)) {
    Deno.test(`${label}: ${name}`, { ignore }, async () => {
      await using store = await create();
      const opened: Storage[] = [];
      try {
        await run(async () => opened[opened.push(await store.open()) - 1]);
      } finally {
        // Closing twice is allowed.
        for (const storage of opened) await storage.close();
      }
    });
  }
}
