import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { createLog } from "../../server/process/log.ts";
import { resolveSettings } from "../../server/process/settings.ts";
import { serve } from "../../server/process/start.ts";
import { openSqlite } from "../../server/storage/sqlite/sqlite.ts";
import { Random } from "../core/random.ts";
import { Caller } from "./caller.ts";
import { tempFolder } from "./folder.ts";
import { addVertex, gridObj, sculptor, TRIANGLE } from "./modelling.ts";
import { MAIN, spawn } from "./process.ts";
import { until } from "./waiting.ts";

Deno.test("50 SIGKILLs under load, compaction included, lose no saved edit", async () => {
  using folder = tempFolder();
  const flags = ["--data", folder.path, "--compact-edits", "20", "--lineage-edits", "100", "--seal-ms", "5"];
  let server = spawn([...MAIN, ...flags, "--port", "0"]);
  await using _last = { [Symbol.asyncDispose]: () => server[Symbol.asyncDispose]() };
  using caller = new Caller(await server.url());
  await caller.json("POST /api/rooms/a/import", gridObj(8));
  const peers = await Promise.all([0, 1, 2].map(() => caller.peer("a").synced()));
  const sculptors = peers.map(({ document }, seed) => sculptor(document, seed));
  const random = new Random(50);
  let [made, killedUnsaved, compactions] = [1, 0, 0];

  for (let kill = 0; kill < 50; kill++) {
    const load = setInterval(() => sculptors.forEach((sculpt) => (sculpt(), made++)), 8);
    const seal = peers[0].document.sealed.number;
    try {
      // A checkpoint needs a worker, which takes a while to start. After the first, one is always under way.
      if (kill % 3 === 0) await until(() => server.output.stderr.includes('"compacted"'));
      else await until(() => peers[0].document.sealed.number > seal);
      await delay(random.below(80));
      const { stderr } = await server.stop("SIGKILL");
      assert.doesNotMatch(stderr, /"level":"error"/);
      compactions += stderr.split('"compacted"').length - 1;
    } finally {
      clearInterval(load);
    }
    await until(() => peers.every(({ provider }) => !provider.wsconnected));
    for (const { provider } of peers) provider.disconnect();
    if (peers.some(({ document }) => document.unsealed().length > 0)) killedUnsaved++;

    // A newcomer looks first, since the peers would otherwise make good what was lost.
    server = spawn([...MAIN, ...flags, "--port", String(caller.port)]);
    await server.url();
    using newcomer = await caller.peer("a").synced();
    const stored = newcomer.document.sealed;
    assert.equal(newcomer.document.status, "ready");
    for (const { document: { sealed }, provider } of peers) {
      assert(stored.number >= sealed.number && stored.edits >= sealed.edits, `kill ${kill} lost a seal`);
      if (stored.number === sealed.number) assert.equal(stored.hash, sealed.hash);
      provider.connect();
    }
    for (const peer of peers) await peer.synced();
  }

  await caller.agree("a", ...peers, caller.peer("a"));
  assert.equal((await caller.json("GET /api/rooms/a")).edits, made);
  assert.deepEqual(peers.flatMap(({ closings }) => closings).filter(({ code }) => code >= 4000), []);
  assert(
    killedUnsaved > 25 && compactions >= 17,
    `${killedUnsaved} kills in mid-stream, ${compactions} compactions`,
  );
});

const hasPrlimit = await new Deno.Command("sh", { args: ["-c", "command -v prlimit"] }).output()
  .then(({ success }) => success, () => false);

Deno.test(
  "a disk that takes no more gives no seal, shows as unsaved, and recovers",
  { ignore: !hasPrlimit },
  async () => {
    using folder = tempFolder();
    const flags = ["--data", folder.path, "--port", "0", "--save-ms", "1500"];
    // With the signal ignored, a write past the limit on file size fails as it would on a full disk.
    await using server = spawn(["sh", "-c", `trap '' XFSZ; exec "$@"`, "sh", ...MAIN, ...flags]);
    const limitFiles = async (bytes: string) =>
      assert.equal((await spawn(["prlimit", `--pid=${server.pid}`, `--fsize=${bytes}:`]).ended).code, 0);
    using caller = new Caller(await server.url());
    await caller.json("POST /api/rooms/a/edits", TRIANGLE);
    const [author, witness] = [await caller.peer("a").synced(), await caller.peer("a").synced()];

    await limitFiles("0");
    const { id, vertices: [vertex] } = addVertex(author.document);
    await caller.refused("503 not-saved", "POST /api/rooms/a/edits", TRIANGLE);
    await until(async () =>
      await caller.metric("save_failures_total") >= 3 && witness.mesh.hasVertex(vertex)
    );
    assert.deepEqual([author.document.outcome(id).sealed, witness.document.sealed.number], [false, 1]);
    assert.equal(await caller.metric("unsaved_edits"), 2);
    assert.match(server.output.stderr, /"event":"save-failed"/);

    await limitFiles("unlimited");
    await caller.agree("a", author, witness);
    assert.equal((await caller.json("GET /api/rooms/a")).edits, 3);
  },
);

Deno.test("a write that fails after it has landed is sealed once", async () => {
  using folder = tempFolder();
  const storage = await openSqlite(folder.path);
  const append = storage.append.bind(storage);
  let appends = 0;
  storage.append = async (...args) => {
    const stored = await append(...args);
    if (stored && ++appends % 2 === 1) throw new Error("The answer was lost.");
    return stored;
  };
  const server = await serve(resolveSettings({ port: 0 }), { storage }, createLog("silent", () => {}));
  await using _server = { [Symbol.asyncDispose]: server.close };
  using caller = new Caller(server.url);
  const peer = await caller.peer("a").synced();
  for (let i = 0; i < 6; i++) {
    addVertex(peer.document);
    await peer.saved();
  }
  await caller.agree("a", peer, caller.peer("a"));
  assert.deepEqual([peer.document.sealed.number, await caller.metric("save_failures_total")], [6, 3]);
});
