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
    const { incarnation: _incarnation, serial: _serial, ...stored } = (await storage.room("a"))!;
    same(stored, record);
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

  async "each room of a name is another incarnation, and a reserved one is taken over"(open) {
    const [storage, other] = [await open(), await open()];
    assert.equal(await storage.incarnation("a"), undefined);
    const [reserved, again] = await Promise.all([storage, other].map((one) => one.reserveIncarnation("a")));
    assert.equal(again, reserved);
    same([await storage.room("a"), await storage.rooms()], [undefined, []]);
    await fill(storage, "a", 1);
    same([(await other.room("a"))!.incarnation, (await other.room("a"))!.created], [reserved, TIME + 1]);
    const forCopy = await storage.reserveIncarnation("b");
    await storage.copyRoom("a", "b");
    await storage.copyRoom("a", "c");
    assert.equal(await storage.incarnation("b"), forCopy);
    await storage.deleteRoom("a");
    await fill(storage, "a", 1);
    assert.equal(new Set([reserved, ...(await storage.rooms()).map((room) => room.incarnation)]).size, 4);
  },

  async "an author's record is set once, also before the first commit"(open) {
    const servers = [await open(), await open()];
    const author = Number.MAX_SAFE_INTEGER;
    const [first, second] = await Promise.all(
      servers.map((server, i) => server.claimAuthor("a", { author, name: `é ${i}`, owner: `key ${i}` })),
    );
    same(second, first);
    await fill(servers[0], "a", 1);
    const early = await servers[0].claimAuthor("a", { author: 1, name: "", owner: "" });
    same(await servers[1].authors("a"), [early, first]);
    same([await servers[1].authors("a", author), await servers[1].authors("b")], [[first], []]);
  },

  async "blobs come back byte for byte, by their SHA-256, in their own room"(open) {
    const storage = await open();
    const large = new Uint8Array(5 * 1024 * 1024).map((_, i) => i % 251);
    for (const bytes of [large, large, new Uint8Array()]) {
      const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex();
      same(await storage.saveBlob("a", bytes), { hash, size: bytes.length });
      assert.deepEqual(await storage.blob("a", hash), bytes);
      assert.equal(await storage.blob("b", hash), undefined);
    }
    const [{ hash }, kept] = await storage.blobs("a");
    assert(await storage.deleteBlob("a", hash));
    same(await storage.blobs("a"), [kept]);
  },

  async "a copy and the trash keep all that a room has"(open) {
    const storage = await open();
    await fill(storage, "a", 2);
    await storage.saveVersion("a", { name: "v1", seal: 1, time: TIME, by: "" });
    await storage.claimAuthor("a", { author: 1, name: "left", owner: "key" });
    const { hash } = await storage.saveBlob("a", Uint8Array.of(1, 2));
    const all = (room: string) =>
      Promise.all([
        readAll(storage, room),
        storage.history(room, { limit: 9 }),
        storage.versions(room),
        storage.authors(room),
        storage.blob(room, hash),
      ]);
    const [before, record] = [await all("a"), await storage.room("a")];
    await storage.copyRoom("a", "b");
    same(await all("b"), before);

    const deletion = { name: "a", time: TIME, by: "left" };
    const key = (await storage.trashRoom(deletion))!;
    assert.equal(await storage.trashRoom(deletion), undefined);
    same(await all("a"), [[], [], [], [], undefined]);
    same((await storage.rooms()).map(({ name }) => name), ["b"]);
    same((await storage.allRooms()).find(({ name }) => name === key)?.deletion, deletion);
    assert.equal(await storage.placeRoom(key, "b"), "exists");
    await storage.saveBlob("a", Uint8Array.of(3));
    assert.equal(await storage.placeRoom(key, "a"), "placed");
    assert.equal(await storage.placeRoom(key, "a"), "missing");
    same([await all("a"), await storage.room("a"), await storage.blobs("a")], [before, record, [{
      hash,
      size: 2,
    }]]);

    await storage.trashRoom(deletion);
    const staged = await storage.stageRoom(record!);
    same(await storage.sweep({ trashed: TIME, staged: 1 }), []);
    assert(await storage.room(staged));
    same(await storage.sweep({ trashed: TIME + 1, staged: Infinity }), [deletion]);
    await storage.reclaim();
    same([(await storage.allRooms()).map(({ name }) => name), await storage.room(staged)], [
      ["b"],
      undefined,
    ]);
  },

  async "pruning takes nothing that a version needs"(open) {
    const storage = await open();
    await fill(storage, "a", 6);
    await storage.saveVersion("a", { name: "v1", seal: 2, time: TIME, by: "" });
    const key = await storage.stageRoom((await storage.room("a"))!);
    const snapshots = [2, 5].map((seal) =>
      commitAt(seal, { checkpoint: { seal, counts: Uint8Array.of(0) } })
    );
    await storage.addCommits(key, [snapshots[1]], []);
    assert.equal(await storage.prune("a", 5, hashOf(5), key), false);
    await storage.addCommits(key, [snapshots[0]], []);
    assert.equal(await storage.prune("a", 5, hashOf(9), key), false);
    assert.equal(await storage.prune("a", 6, hashOf(6), key), false);
    assert.equal((await readAll(storage, "a")).length, 6);
    assert(await storage.prune("a", 5, hashOf(5), key));
    same([(await storage.room("a"))!.prunedBefore, await storage.read("a", 1, 6)], [5, [snapshots[0]]]);
    same(await readAll(storage, "a", 4), [snapshots[1], commitAt(6)]);
    same((await storage.history("a", { limit: 9 })).map(({ seal }) => seal), [6, 5, 2]);
    await assert.rejects(storage.read("a", 2, 6), /seal 3 is missing/);
  },

  async "a token's record says who made it, and for which incarnation"(open) {
    const storage = await open();
    const token = {
      id: "t",
      name: "Reviewer",
      room: "a",
      role: "viewer",
      expires: TIME,
      revoked: false,
    } as const;
    const made = { ...token, madeBy: { id: "o", name: "Owner" }, incarnation: "first" };
    await storage.saveToken(made);
    same([await storage.tokens(), await storage.siteDamage()], [[made], []]);
    await storage.saveToken({ ...token, revoked: true });
    same(await storage.tokens(), [{ ...made, revoked: true }]);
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
