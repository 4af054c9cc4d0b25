import assert from "node:assert/strict";
import { gridObj, TRIANGLE } from "./modelling.ts";
import { runServer } from "./running.ts";

const CELLS = 708;

Deno.test("a million faces are imported, joined and exported, and stall no other room", async () => {
  await using server = await runServer();
  const stillWorks = await server.bystanders();
  let isImporting = true;
  const importing = server.json("POST /api/rooms/a/import", gridObj(CELLS)).finally(() =>
    isImporting = false
  );
  let rounds = 0;
  for (; isImporting && rounds < 20; rounds++) {
    await stillWorks();
    await server.json("POST /api/rooms/b/edits", TRIANGLE);
  }
  const { faces } = await importing;
  assert.equal(rounds, 20, "other rooms waited for the import");
  assert.equal(faces, 1_002_528);

  const exporting = server.text("GET /api/rooms/a/export?format=obj");
  const summary = server.json("GET /api/rooms/a");
  const { mesh } = await server.peer("a").synced();
  assert.deepEqual([mesh.faceCount, mesh.hash()], [faces, (await summary).hash]);
  assert.equal((await exporting).split("\nf ").length - 1, faces);
});
