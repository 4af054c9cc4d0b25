import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { restore } from "../../../server/storage/sqlite/backup.ts";
import { tempFolder } from "../folder.ts";
import { addVertex } from "../modelling.ts";
import { runServer } from "../running.ts";
import expected from "./expected.json" with { type: "json" };

Deno.test("a stored room of format version 1 opens, with its history, and takes new edits", async () => {
  await using server = await runServer();
  await server.restart(() => {
    using folder = tempFolder();
    Deno.writeFileSync(
      `${folder.path}/old.db`,
      gunzipSync(Deno.readFileSync(new URL("meshloom.db.gz", import.meta.url))),
    );
    restore(server.data, `${folder.path}/old.db`);
  });
  const peer = await server.peer("old").synced();
  const { document, mesh } = peer;
  assert.deepEqual([mesh.hash(), document.sealed.edits, document.status], [
    expected.hash,
    expected.edits,
    "ready",
  ]);
  assert.deepEqual(document.pins.list().map(({ text }) => text), ["A pin"]);
  assert.deepEqual((await server.json("GET /api/rooms/old/history?limit=3")).history, expected.history);
  for (const { seal, hash } of expected.states) {
    assert.equal((await server.json(`GET /api/rooms/old/mesh?seal=${seal}`)).hash, hash);
  }
  assert.equal((await server.json("GET /api/rooms/old/mesh?version=Early")).hash, expected.states[1].hash);
  addVertex(document);
  await server.agree("old", peer);
});
