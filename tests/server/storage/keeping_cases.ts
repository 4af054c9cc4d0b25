/** Damage, the trash, archives, pruning and backups, as a running server shows them on any storage. */
import assert from "node:assert/strict";
import { connect } from "../../../client/mod.ts";
import type { ServerOptions } from "../../../server/mod.ts";
import { openBackend } from "../../../server/process/backend.ts";
import { resolveSettings } from "../../../server/process/settings.ts";
import type { Storage } from "../../../server/storage/storage.ts";
import type { Caller } from "../caller.ts";
import { tempFolder } from "../folder.ts";
import { addVertex, gridObj, sculptor, TRIANGLE } from "../modelling.ts";
import { command } from "../process.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

/** How a test reaches behind the server. `data` is the server's folder. */
export interface Store {
  postgres?: string;
  /** Runs a statement, in which tables have no schema's name. */
  sql(data: string, statement: string, values?: Uint8Array[]): Promise<Record<string, unknown>[]>;
  /** What the commits take on disk. */
  bytes(data: string): Promise<number>;
}

async function startSite(store: Store, options: ServerOptions = {}) {
  const events: Record<string, string>[] = [];
  const { postgres } = store;
  const server = await runServer({ postgres, log: (line) => events.push(JSON.parse(line)), ...options });
  return Object.assign(server, {
    events,
    sql: (statement: string, values?: Uint8Array[]) => store.sql(server.data, statement, values),
    run: (...args: string[]) =>
      command(...args, ...postgres ? ["--postgres", postgres] : ["--data", server.data]),
    async withStorage<T>(work: (storage: Storage) => Promise<T>) {
      const settings = resolveSettings({ postgres, data: server.data });
      const { storage } = await openBackend(settings, { isServer: false, log: () => {} });
      return await work(storage).finally(() => storage.close());
    },
    /** Flips one bit of a row's bytes. */
    async flip(
      table: string,
      column: string,
      room: string,
      where: string,
      place: (bytes: Uint8Array) => number,
    ) {
      const row = `WHERE room = (SELECT id FROM rooms WHERE name = '${room}') AND ${where}`;
      const [found] = await store.sql(server.data, `SELECT ${column} FROM ${table} ${row}`);
      const bytes = found[column] as Uint8Array;
      bytes[place(bytes)] ^= 0x10;
      await store.sql(server.data, `UPDATE ${table} SET ${column} = $1 ${row}`, [bytes]);
    },
  });
}

const hashOf = async (caller: Caller, path: string) => (await caller.json(`GET /api/rooms/${path}`)).hash;
const archiveOf = async (caller: Caller, room: string) =>
  (await caller.request(`GET /api/rooms/${room}/archive`)).bytes();
const answersOf = (caller: Caller, room: string) =>
  Promise.all(
    ["mesh", "history", "versions", "mesh?version=early"].map((path) =>
      caller.json(`GET /api/rooms/${room}/${path}`)
    ),
  );

const AUTHOR = { author: 7, name: "left", owner: "key" };
const TEXTURE = Uint8Array.of(137, 80, 78, 71, 0, 255);
const extrasOf = async (storage: Storage, room: string) => [
  await storage.authors(room),
  await storage.blob(room, (await storage.blobs(room))[0].hash),
];

/** Room "a": three seals, of which the first is the version "early", an author's record and a blob. */
async function furnish(site: Awaited<ReturnType<typeof startSite>>) {
  await site.json("POST /api/rooms/a/import", gridObj(3));
  await site.json("POST /api/rooms/a/versions", { name: "early" });
  await site.json("POST /api/rooms/a/edits", TRIANGLE);
  await site.json("POST /api/rooms/a/edits", { op: "addVertex", position: [Math.PI, 0, 0] });
  await site.withStorage((storage) =>
    Promise.all([storage.claimAuthor("a", AUTHOR), storage.saveBlob("a", TEXTURE)])
  );
}

const CASES: Record<string, (store: Store) => Promise<void>> = {
  async "a flipped bit is never served, stays in its room, and a backup mends it"(store) {
    using backups = tempFolder();
    await using site = await startSite(store, { backups: backups.path, backupMs: 1000, backupKeep: 2 });
    const taken = (seen = site.events.length) =>
      until(() => site.events.slice(seen).filter(({ event }) => event === "backup-taken")[1]);
    await furnish(site);
    await site.json("POST /api/rooms/b/edits", TRIANGLE);
    const [lastWhole, last] = [await hashOf(site, "a/mesh?seal=2"), await hashOf(site, "a")];
    const ahead = await connect(`${site.url.replace("http", "ws")}/sync`, "a");
    using _ahead = { [Symbol.dispose]: () => void ahead.close() };
    ahead.disconnect();
    await taken();

    const coordinate = new Uint8Array(Float64Array.of(Math.PI).buffer);
    await site.restart(() =>
      site.flip("commits", "entries", "a", "seal = 3", (bytes) => {
        const start = bytes.findIndex((_, i) => coordinate.every((byte, j) => bytes[i + j] === byte));
        assert(start > 0);
        return start + 6;
      })
    );
    const room = await site.json("GET /api/rooms/a");
    assert.deepEqual([room.seal, room.hash], [2, lastWhole]);
    assert.match(room.damaged, /read-only at seal 2: seal 3 fails its checksum/);
    const { rooms } = await site.json("GET /api/rooms");
    assert.deepEqual(rooms.map(({ damaged }: Record<string, string>) => damaged), [undefined, room.damaged]);
    assert.equal((await site.json("GET /api/rooms/a/history")).history[0].seal, 3);
    for (const route of ["GET /api/rooms/a/mesh?seal=3", "GET /api/rooms/a/archive"]) {
      await site.refused("409 room-damaged", route);
    }
    await site.refused("409 room-damaged", "POST /api/rooms/a/edits", TRIANGLE);
    await site.json("POST /api/rooms/b/edits", TRIANGLE);
    const newcomer = await site.peer("a").synced();
    assert.equal(newcomer.mesh.hash(), lastWhole);
    addVertex(newcomer.document);
    assert.equal((await newcomer.closed()).code, 4500);
    newcomer.provider.disconnect();
    const refusals = site.events.length;
    ahead.reconnect();
    await until(() => site.events.slice(refusals).some(({ code }) => code === "room-damaged"));
    assert.equal(ahead.document.mesh.hash(), last);

    const verdict = await site.run("verify");
    assert.deepEqual([verdict.code, verdict.stdout], [
      1,
      "Checked 2 rooms.\nDamaged: room a: seal 3 fails its checksum.\n",
    ]);
    const { file, damage } = await taken();
    assert.match(`${file} ${damage}`, /-damaged\.db room a: /);
    const files = () =>
      [...Deno.readDirSync(backups.path)].map(({ name }) => name).filter((name) => name.endsWith(".db"))
        .sort();
    const [whole, ...later] = files();
    assert.deepEqual([whole, ...later].map((name) => name.includes("damaged")), [false, true, true]);
    using kept = tempFolder();
    Deno.copyFileSync(`${backups.path}/${later[1]}`, `${kept.path}/damaged.db`);
    Deno.copyFileSync(`${backups.path}/${whole}`, `${kept.path}/whole.db`);
    const restore = (file: string, ...args: string[]) =>
      site.run("restore", `${kept.path}/${file}.db`, "--room", ...args);
    assert.match((await restore("damaged", "a", "--replace")).stderr, /Nothing was restored/);
    assert.equal((await restore("damaged", "b", "--to", "c")).code, 0);
    assert.equal(await hashOf(site, "c"), await hashOf(site, "b"));
    assert.match((await restore("whole", "a")).stderr, /There is a room "a" already/);
    assert.match((await restore("whole", "a", "--replace")).stdout, /Restored a at seal 3/);

    assert.deepEqual([await hashOf(site, "a"), (await site.json("GET /api/rooms/a")).damaged], [
      last,
      undefined,
    ]);
    assert.deepEqual(await site.withStorage((storage) => extrasOf(storage, "a")), [[AUTHOR], TEXTURE]);
    newcomer.provider.connect();
    await site.agree("a", newcomer);
    await until(() => ahead.document.mesh.hash() === newcomer.mesh.hash());
    const [{ id }] = (await site.json("GET /api/trash")).rooms;
    await site.json(`DELETE /api/trash/${id}`);
    assert.equal((await site.run("verify")).code, 0);
  },

  async "damage to anything else is refused or harmless, and verify names it"(store) {
    await using site = await startSite(store, { auth: true });
    await furnish(site);
    const hash = await hashOf(site, "a");
    const { token, id } = await site.json("POST /api/tokens", {
      name: "Reviewer",
      room: "a",
      role: "viewer",
    });
    await site.json(`DELETE /api/tokens/${id}`);
    await site.json("POST /api/rooms/b/edits", TRIANGLE);
    await site.restart(async () => {
      await site.flip("blobs", "bytes", "a", "size > 0", () => 1);
      await site.sql("UPDATE versions SET seal = 3");
      await site.sql("UPDATE history SET edits = 3 WHERE seal = 2");
      await site.sql("UPDATE authors SET name = 'Left'");
      await site.sql("UPDATE tokens SET revoked = false");
      await site.sql(
        `UPDATE ${store.postgres ? "figures" : "rooms"} SET figures = replace(figures, ':19', ':18')`,
      );
      await site.sql("UPDATE rooms SET hash = '0123456789abcdef' WHERE name = 'b'");
    });
    for (const path of ["history", "versions", "mesh?version=early"]) {
      await site.refused("409 room-damaged", `GET /api/rooms/a/${path}`);
    }
    await site.refused("401 token-revoked", "GET /api/me", undefined, token);
    await site.withStorage(async (storage) => {
      assert.equal((await storage.room("a"))!.figures, undefined);
      await assert.rejects(storage.authors("a"), { code: "room-damaged" });
      await assert.rejects(storage.blob("a", (await storage.blobs("a"))[0].hash), { code: "room-damaged" });
    });
    assert.equal(await hashOf(site, "a"), hash);
    assert.match((await site.json("GET /api/rooms/b")).damaged, /read-only at seal 1/);
    const { code, stdout } = await site.run("verify");
    assert.equal(code, 1);
    for (
      const name of [
        'version "early"',
        "history of seal 2",
        "author 7",
        "the blob ",
        `token ${id}`,
        "room b: its record",
      ]
    ) {
      assert(stdout.includes(name), `${name} in ${stdout}`);
    }
  },

  async "a deleted room waits in the trash for 30 days"(store) {
    await using site = await startSite(store, { auth: true });
    await furnish(site);
    const answers = await answersOf(site, "a");
    const peer = await site.peer("a").synced();
    await site.json("DELETE /api/rooms/a");
    assert.equal((await peer.closed()).code, 4410);
    peer.provider.disconnect();
    await site.refused("404 room-not-found", "GET /api/rooms/a");
    const trash = async (token?: string) => (await site.json("GET /api/trash", undefined, token)).rooms;
    const [first] = await trash();
    assert.deepEqual([first.name, first.by, Date.parse(first.expires) - Date.parse(first.deleted)], [
      "a",
      "Owner",
      30 * 86_400_000,
    ]);
    const tokenFor = async (room: string, role: string) =>
      (await site.json("POST /api/tokens", { name: role, room, role })).token;
    const [stranger, editor] = [await tokenFor("b", "owner"), await tokenFor("*", "editor")];
    assert.deepEqual(await trash(stranger), []);
    await site.refused("404 not-found", `DELETE /api/trash/${first.id}`, undefined, stranger);
    for (const route of ["GET /api/trash", `DELETE /api/trash/${first.id}`, "POST /api/rooms/a/undelete"]) {
      await site.refused("403 forbidden", route, undefined, editor);
    }

    await site.json("POST /api/rooms/a/edits", TRIANGLE);
    await site.refused("409 room-exists", "POST /api/rooms/a/undelete");
    await site.json("DELETE /api/rooms/a");
    await site.json("POST /api/rooms/a/undelete", { id: first.id });
    assert.deepEqual(await answersOf(site, "a"), answers);
    assert.equal((await site.json("POST /api/rooms/a/undelete", { to: "second" })).edits, 1);
    await site.refused("404 room-not-found", "POST /api/rooms/a/undelete", { to: "third" });

    for (const room of ["a", "second"]) await site.json(`DELETE /api/rooms/${room}`);
    await site.restart(async () => {
      await site.sql(`UPDATE rooms SET hidden = hidden - ${29 * 86_400_000}`);
      await site.sql(`UPDATE rooms SET hidden = hidden - ${86_400_000} WHERE former_name = 'a'`);
    });
    await until(async () => (await site.sql("SELECT seal FROM commits")).length === 1);
    assert.deepEqual((await trash()).map(({ name }: Record<string, string>) => name), ["second"]);
  },

  async "an archive is the whole room, and a damaged one makes nothing"(store) {
    await using site = await startSite(store);
    await using other = await runServer();
    await furnish(site);
    const archive = await archiveOf(site, "a");
    const waiting = await other.peer("b").synced();
    assert.equal((await other.json("PUT /api/rooms/b/archive", archive)).hash, await hashOf(site, "a"));
    await other.agree("b", waiting);
    await site.json("PUT /api/rooms/c/archive", await archiveOf(other, "b"));
    assert.deepEqual(await answersOf(site, "c"), await answersOf(site, "a"));
    assert.deepEqual(await site.withStorage((storage) => extrasOf(storage, "c")), [[AUTHOR], TEXTURE]);

    await site.refused("409 room-exists", "PUT /api/rooms/c/archive", archive);
    await site.json("POST /api/rooms/c/edits", TRIANGLE);
    await site.json("PUT /api/rooms/c/archive?replace=true", archive);
    assert.equal(await hashOf(site, "c"), await hashOf(site, "a"));
    assert.equal((await site.json("GET /api/trash")).rooms[0].seal, 4);

    const bad = [new Uint8Array(), gridObj(1), Uint8Array.of(...archive, 0)];
    for (let i = 17; i < archive.length; i += 211) {
      bad.push(archive.slice(0, i), archive.with(i, archive[i] ^ 4));
    }
    for (const file of bad) {
      await site.refused("422 invalid-file", "PUT /api/rooms/c/archive?replace=true", file);
    }
    assert.equal((await site.sql("SELECT id FROM rooms")).length, 3);
  },

  async "pruning keeps named versions and later states, and gives the space back"(store) {
    await using site = await startSite(store);
    const hashes = [""];
    for (const cells of [2, 3, 50, 51, 52, 53, 4, 5, 6]) {
      await site.json("POST /api/rooms/a/import?replace=true", gridObj(cells));
      hashes.push(await hashOf(site, "a"));
      if (cells === 3) await site.json("POST /api/rooms/a/versions", { name: "early" });
    }
    const peer = await site.peer("a").synced();
    peer.provider.disconnect();
    addVertex(peer.document);
    const before = await store.bytes(site.data);
    assert.deepEqual(await site.json("POST /api/rooms/a/prune", { before: 7 }), { oldest: 7 });
    const after = await store.bytes(site.data);

    assert(after < before / 2, `${before} bytes became ${after}`);

    await site.restart();
    await site.json("PUT /api/rooms/b/archive", await archiveOf(site, "a"));
    await site.json("POST /api/rooms/a/copy", { to: "c" });
    for (const room of ["a", "b", "c"]) {
      assert.equal(await hashOf(site, `${room}/mesh?version=early`), hashes[2]);
      for (const seal of [2, 7, 8, 9]) {
        assert.equal(await hashOf(site, `${room}/mesh?seal=${seal}`), hashes[seal]);
      }
      assert.equal(await hashOf(site, room), hashes[9]);
      assert.match(await site.refused("404 state-not-found", `GET /api/rooms/${room}/mesh?seal=6`), /pruned/);
    }
    await site.refused("404 state-not-found", "POST /api/rooms/a/versions", { name: "gone", seal: 3 });
    peer.provider.connect();
    await site.agree("a", peer, site.peer("a"));
    await site.json("POST /api/rooms/a/restore", { version: "early" });
    await site.json("POST /api/rooms/a/prune", { before: "2999-01-01" });
    await site.agree("a", peer, site.peer("a"));
    assert.deepEqual([peer.mesh.faceCount, await hashOf(site, "a/mesh?version=early")], [18, hashes[2]]);
    assert.equal((await site.run("verify")).code, 0);
  },

  async "a room that compacts can be pruned at any seal, while a peer edits"(store) {
    await using site = await startSite(store, { compactEdits: 6, lineageEdits: 9 });
    await site.json("POST /api/rooms/a/import", gridObj(4));
    const peer = await site.peer("a").synced();
    const sculpt = sculptor(peer.document, 1);
    const hashes = new Map<number, string>();
    for (let step = 0; step < 36; step++) {
      sculpt();
      await peer.saved();
      hashes.set(peer.document.sealed.number, peer.mesh.hash());
      if (step % 5 !== 4) continue;
      const kept = [...hashes].slice(-1 - step % 7);
      await site.json("POST /api/rooms/a/prune", { before: kept[0][0] });
      for (const [seal, hash] of kept) {
        if (seal >= (await site.json("GET /api/rooms/a")).oldest) {
          assert.equal(await hashOf(site, `a/mesh?seal=${seal}`), hash);
        }
      }
      if (step % 2 === 0) await site.restart();
    }
    await site.agree("a", peer, site.peer("a"));
    assert.deepEqual(site.events.filter(({ level }) => level === "error"), []);
  },

  async "blobs count towards a room's size"(store) {
    await using site = await startSite(store, { roomBytes: 2000 });
    await site.json("POST /api/rooms/a/edits", TRIANGLE);
    await site.restart(() => site.withStorage((storage) => storage.saveBlob("a", new Uint8Array(2000))));
    await site.refused("413 room-full", "POST /api/rooms/a/edits", TRIANGLE);
    await site.refused("413 room-full", "PUT /api/rooms/b/archive", await archiveOf(site, "a"));
  },
};

export function keepingCases(label: string, create: () => Promise<Store>, ignore = false): void {
  for (const [name, run] of Object.entries(CASES)) {
    Deno.test(`${label}: ${name}`, { ignore }, async () => await run(await create()));
  }
}
