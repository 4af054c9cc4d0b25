/**
 * The released client library, in processes of its own, against today's server. Only it and HTTP write in the room:
 * an edit by today's library may raise the room's version, and so rightly shut the released client out.
 */
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { unpackEntries } from "../../server/rooms/commit.ts";
import { openSqlite } from "../../server/storage/sqlite/sqlite.ts";
import { launch, projectPath } from "../process.ts";
import { gridObj, TRIANGLE } from "../server/modelling.ts";
import { runServer } from "../server/running.ts";
import { download, range, visitRoom } from "../server/visits.ts";
import { until } from "../server/waiting.ts";
import { extractRelease, hasRelease } from "./release.ts";

const ROOM = "released";
const API = `/api/rooms/${ROOM}`;
const HEALTHY = { document: "ready", room: "connected", save: "saved", faults: [], troubles: [] };

/** Starts `client_program.ts` in the release's folder. `call` runs one of its commands. */
function startClient(folder: string, url: string) {
  const input = new TransformStream<Uint8Array, Uint8Array>();
  const writer = input.writable.getWriter();
  const args = ["run", "-A", "--quiet", "client_program.ts", url, ROOM];
  const child = launch(Deno.execPath(), args, { cwd: folder, input: input.readable });
  let calls = 0;
  return {
    async call(name: string, argument?: unknown) {
      const number = calls++;
      await writer.write(new TextEncoder().encode(`${JSON.stringify([number, name, argument])}\n`));
      return JSON.parse((await child.printed(new RegExp(`^${number} (.*)\n`, "m")))[1]);
    },
    async [Symbol.asyncDispose]() {
      await writer.close();
      await child.stop();
    },
  };
}

/** Every entry that the room has ever stored. Its first byte is four times its version, plus its kind. */
async function storedEntries(data: string) {
  const storage = await openSqlite(data, { lock: false });
  try {
    const last = (await storage.room(ROOM))!.seal;
    const entries = [];
    for (let seal = 0; seal < last;) {
      for (const commit of await storage.read(ROOM, seal, last)) {
        entries.push(...unpackEntries(commit.entries));
        seal = commit.seal;
      }
    }
    return entries.map(({ writer, bytes: [tag] }) => ({
      writer,
      version: tag >> 2,
      kind: ["edit", "seal", "checkpoint"][tag & 3],
    }));
  } finally {
    await storage.close();
  }
}

Deno.test("the released client works with today's server", { ignore: !hasRelease }, async (t) => {
  using release = await extractRelease();
  await Deno.copyFile(
    projectPath("tests/compatibility/client_program.ts"),
    join(release.path, "client_program.ts"),
  );
  await using server = await runServer({ compactEdits: 20, lineageEdits: 100 });
  await using author = startClient(release.path, server.url);
  await using traveller = startClient(release.path, server.url);
  const clientIds = new Set<number>();

  /** Waits until the clients have saved everything and are healthy, with the server's mesh. Gives their state. */
  async function agree(...clients: (typeof author)[]) {
    for (const client of clients) await client.call("state", 0);
    const { seal, hash } = await server.json(`GET ${API}`);
    let state;
    for (const client of clients) {
      state = await client.call("state", seal);
      assert.deepEqual([state.health, state.hash], [HEALTHY, hash]);
      clientIds.add(state.author);
    }
    return state;
  }

  async function assertSavedAndApplied(client: typeof author, ids: string[]) {
    assert.deepEqual(
      await client.call("outcomes", ids),
      ids.map(() => ({ status: "applied", sealed: true })),
    );
  }

  /** Has the author build a part, which is enough edits for a compaction, and waits for that. */
  let parts = 0;
  async function modelAndCompact() {
    const checkpoints = await server.metric("checkpoints_total");
    const ids = await author.call("model", 10 * parts++);
    await agree(author);
    await assertSavedAndApplied(author, ids);
    await until(async () => await server.metric("checkpoints_total") > checkpoints);
  }

  await t.step("it is the released library that runs", async () => {
    const expected = pathToFileURL(await Deno.realPath(join(release.path, "client/mod.ts")));
    assert.equal(await author.call("library"), expected.href);
  });

  await t.step("it edits, saves and agrees through compactions", async () => {
    for (let round = 0; round < 4; round++) await modelAndCompact();
    await agree(author, traveller);
  });

  await t.step("it comes back with offline edits after what it missed was compacted", async () => {
    await traveller.call("disconnect");
    const ids = await traveller.call("model", -10);
    for (let round = 0; round < 3; round++) await modelAndCompact();
    await traveller.call("reconnect");
    await agree(traveller, author);
    await assertSavedAndApplied(traveller, ids);
  });

  await t.step("it sees an HTTP edit, import and restore", async () => {
    const before = await agree(author);
    const { faces } = await server.json(`POST ${API}/edits`, TRIANGLE);
    await server.json(`POST ${API}/edits`, { op: "extrude", faces, distance: 1 });
    await server.json(`POST ${API}/edits`, { op: "paint", faces, color: [0, 0, 1] });
    const edited = await agree(author, traveller);
    assert(edited.faces > before.faces + 3);
    await server.json(`POST ${API}/import`, gridObj(3));
    assert.equal((await agree(author, traveller)).faces, edited.faces + 18);
    await server.json(`POST ${API}/restore`, { seal: before.seal });
    assert.equal((await agree(author, traveller)).faces, before.faces);
  });

  await t.step("a newcomer joins from a checkpoint, and edits", async () => {
    await modelAndCompact();
    await using newcomer = startClient(release.path, server.url);
    const { entries, edits } = await agree(newcomer);
    assert(entries < edits, `It got ${entries} entries, so it could have replayed all ${edits} edits.`);
    const ids = await newcomer.call("model", -20);
    await agree(newcomer, author, traveller);
    await assertSavedAndApplied(newcomer, ids);
  });

  await t.step("its lost work is listed, and checkpoints that say so do it no harm", async () => {
    const { faces } = await author.call("edit", { op: "addPrimitive", shape: "plane", center: [0, -50, 0] });
    await agree(author, traveller);
    await traveller.call("disconnect");
    const { id } = await traveller.call("edit", { op: "extrude", faces, distance: 1 });
    const { hash } = await traveller.call("screen");
    await author.call("edit", { op: "removeFaces", faces });
    await agree(author);
    await traveller.call("reconnect");
    await agree(traveller, author);
    for (let round = 0; round < 2; round++) await modelAndCompact();
    await using newcomer = startClient(release.path, server.url);
    await agree(newcomer, traveller, author);
    const { conflicts } = await server.json(`GET ${API}/conflicts`);
    assert.deepEqual(conflicts.at(-1).edits, [id]);
    assert.equal((await server.json(`GET ${API}/mesh?edit=${id}`)).hash, hash);
  });

  await t.step("all that the server wrote is of version 1", async () => {
    const written = (await storedEntries(server.data)).filter(({ writer }) => !clientIds.has(writer));
    assert.deepEqual(written.filter(({ version }) => version !== 1), []);
    const count = (kind: string) => written.filter((entry) => entry.kind === kind).length;
    assert(count("checkpoint") >= parts, `${count("checkpoint")} checkpoints`);
    assert(count("seal") >= 2 * parts, `${count("seal")} seals`);
    assert(count("edit") >= 5, `${count("edit")} edits`);
  });

  await t.step("a newcomer is not sent old ids, and follows when they write again", async () => {
    const oldIds = [(await agree(author)).author, (await agree(traveller)).author];
    await traveller.call("disconnect");
    const offline = await traveller.call("model", -30);
    for (let round = 0; round < 3; round++) await visitRoom(server, ROOM, range(1 + 80 * round, 80));
    await until(async () => {
      const { store } = await download(server, ROOM);
      return !oldIds.some((id) => store.clients.has(id));
    });
    await using newcomer = startClient(release.path, server.url);
    await agree(newcomer);
    const online = await author.call("model", -40);
    await traveller.call("reconnect");
    await agree(traveller, author, newcomer);
    await assertSavedAndApplied(newcomer, [...offline, ...online]);
  });
});
