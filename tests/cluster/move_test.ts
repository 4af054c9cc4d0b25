import assert from "node:assert/strict";
import { openPostgres } from "../../server/storage/postgres/postgres.ts";
import { openSqlite } from "../../server/storage/sqlite/sqlite.ts";
import { startServer } from "../../server/mod.ts";
import { Caller } from "../server/caller.ts";
import { gridObj, sculptor, TRIANGLE } from "../server/modelling.ts";
import { offlineCopy } from "../server/peers.ts";
import { command } from "../server/process.ts";
import { runServer } from "../server/running.ts";
import { until } from "../server/waiting.ts";
import { lacksDatabases as ignore, Postgres, sql } from "./databases.ts";

const ROUTES = ["", "/a", "/a/history", "/a/versions", "/a/export?version=early", "/b/mesh"]
  .map((path) => `GET /api/rooms${path}`).concat("GET /api/tokens");

Deno.test("the move command", { ignore }, async (t) => {
  await using postgres = await new Postgres().ready();
  await using old = await runServer({ auth: true, compactEdits: 40, lineageEdits: 60 });
  await old.json("POST /api/rooms/a/import", gridObj(6));
  await old.json("POST /api/rooms/a/versions", { name: "early" });
  await old.json("POST /api/rooms/b/edits", TRIANGLE);
  const peer = await old.peer("a").synced();
  const sculpt = sculptor(peer.document, 1);
  await until(async () => (sculpt(), await peer.saved(), await old.metric("checkpoints_total") >= 3));
  const revoked = await old.json("POST /api/tokens", { name: "Reviewer", room: "a", role: "viewer" });
  await old.json(`DELETE /api/tokens/${revoked.id}`);
  await old.json("POST /api/rooms/a/copy", { to: "deleted" });
  await old.json("POST /api/rooms/deleted/prune", { before: 9 });
  await old.json("DELETE /api/rooms/deleted");
  const author = { author: 7, name: "left", owner: "key" };
  const source = await openSqlite(old.data, { lock: false });
  await source.claimAuthor("unmade", author);
  const blob = await source.saveBlob("a", Uint8Array.of(1, 2));
  const incarnations = (await source.allRooms().finally(() => source.close())).map((room) => room.incarnation)
    .sort();
  const url = await postgres.newDatabase();
  const move = (to = url) => command("move", "--data", old.data, "--postgres", to);

  await t.step("refuses a folder that a server is using", async () => {
    assert.match((await move()).stderr, /Another Meshloom server is using/);
  });

  const { ydoc } = offlineCopy(peer.document);
  peer[Symbol.dispose]();
  await old.restart();
  const answersOf = async (caller: Caller) => {
    // This counts the lobby's figures, however long that takes.
    for (const room of ["a", "b"]) await caller.text(`GET /api/rooms/${room}`);
    return await Promise.all(ROUTES.map((route) => caller.text(route)));
  };
  const answers = await answersOf(old);
  const { hash, seal } = JSON.parse(answers[1]);

  await old.restart(async () => {
    await t.step("prints each room's hash", async () => {
      const { code, stdout, stderr } = await move();
      assert.deepEqual([code, stderr], [0, ""]);
      assert(stdout.includes(`a: ${seal} seals, hash ${hash} on both sides\n`), stdout);
      assert.match(stdout, /Moved 3 rooms and 2 tokens\./);
      await using opened = new AsyncDisposableStack();
      const target = opened.adopt(await openPostgres(url, () => {}), (target) => target.close());
      assert.deepEqual([await target.authors("unmade"), await target.blobs("a")], [[author], [blob]]);
      assert.deepEqual((await target.allRooms()).map((room) => room.incarnation).sort(), incarnations);
    });

    await t.step("goes on where it stopped", async () => {
      await sql(
        url,
        `DELETE FROM meshloom.commits WHERE seal > 5 AND room = (SELECT id FROM meshloom.rooms WHERE name = 'a');
         DELETE FROM meshloom.history WHERE (room, seal) NOT IN (SELECT room, seal FROM meshloom.commits);
         UPDATE meshloom.rooms SET (seal, hash, edits) = (SELECT seal, hash, edits FROM meshloom.commits WHERE seal = 5)
         WHERE name = 'a'`,
      );
      assert.equal((await move()).code, 0);
    });

    await t.step("leaves a site that answers alike, to the same tokens and clients", async () => {
      const server = await startServer({ port: 0, auth: true, postgres: url, logLevel: "error" });
      try {
        using moved = new Caller(server.url, old.token);
        assert.equal(server.ownerLink, undefined);
        assert.deepEqual(await answersOf(moved), answers);
        await moved.refused("401 token-revoked", "GET /api/me", undefined, revoked.token);
        const returned = moved.peer("a", { ydoc });
        returned.document.edit(TRIANGLE);
        await moved.agree("a", returned);
        assert.deepEqual(returned.closings, []);
      } finally {
        await server.close();
      }
    });

    await t.step("fails for a copy that differs", async () => {
      await sql(url, "UPDATE meshloom.commits SET entries = entries || '\\x00' WHERE seal = 2");
      const { code, stderr } = await move();
      assert.equal(code, 1);
      assert.match(stderr, /Cannot move the room a: .*seal 2 fails its checksum\./);
    });

    await t.step(
      "writes nothing beside another room of the same name, and warns of another secret",
      async () => {
        const used = await postgres.newDatabase();
        const storage = await openPostgres(used, () => {});
        try {
          await storage.secret("another");
          await storage.append("b", {
            seal: 1,
            hash: "",
            parent: "",
            time: 1,
            edits: 1,
            entries: Uint8Array.of(0),
          }, []);
          assert.match((await move(used)).stderr, /Nothing was moved: PostgreSQL has other rooms named b\./);
          assert.deepEqual([await storage.room("a"), await storage.tokens()], [undefined, []]);
          await storage.deleteRoom("b");
          const { code, stderr } = await move(used);
          assert.equal(code, 0);
          assert.match(stderr, /had a secret already/);
        } finally {
          await storage.close();
        }
      },
    );
  });
  assert.deepEqual(await answersOf(old), answers);
});
