import assert from "node:assert/strict";
import { join } from "node:path";
import { connect } from "../../../client/mod.ts";
import { tempFolder } from "../folder.ts";
import { addVertex, TRIANGLE } from "../modelling.ts";
import { command } from "../process.ts";
import { runServer } from "../running.ts";
import { range, visitRoom } from "../visits.ts";
import { until } from "../waiting.ts";
import { untilFewIds, yearsCases } from "./years_cases.ts";

yearsCases("SQLite", () => Promise.resolve({}));

Deno.test("a restored backup is noticed by a peer that has dropped the old ids", async () => {
  using folder = tempFolder();
  const backup = join(folder.path, "backup.db");
  await using server = await runServer();
  await server.json("POST /api/rooms/a/edits", TRIANGLE);
  const early = await server.peer("a").synced();
  early.provider.disconnect();
  await visitRoom(server, "a", range(1, 100));
  await untilFewIds(server, "a", 1);
  await server.restart(() => command("backup", backup, "--data", server.data));
  const { hash } = await server.json("GET /api/rooms/a");

  await visitRoom(server, "a", range(101, 100));
  await server.restart();
  await visitRoom(server, "a", range(201, 100));
  await untilFewIds(server, "a", 101);
  const late = await connect(server.url, "a");
  try {
    let resets = 0;
    late.on("reset", () => resets++);
    await server.restart(() => command("restore", backup, "--data", server.data));
    await until(() => resets > 0 && late.status === "connected");
    assert.equal(late.document.mesh.hash(), hash);
  } finally {
    late.close();
  }
  // This one's seals are no longer sent to anyone, but they are the room's.
  addVertex(early.document);
  early.provider.connect();
  await server.agree("a", early);
  assert.deepEqual([early.closings, early.mesh.vertexCount], [[], 104]);
});
