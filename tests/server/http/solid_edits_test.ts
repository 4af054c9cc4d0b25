import assert from "node:assert/strict";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

const EDITS = "POST /api/rooms/part/edits";

Deno.test("booleans and scan tools work over HTTP, and a caller that goes away cancels its edit", async () => {
  await using server = await runServer({ workers: 1 });
  const peer = await server.peer("part").synced();
  const cube = (center: number[]) =>
    server.json(EDITS, { op: "addPrimitive", shape: "cube", size: 2, center });
  const [{ faces }, { faces: tool }] = [await cube([0, 0, 0]), await cube([1, 1, 1])];
  await server.json(EDITS, { op: "boolean", kind: "difference", faces, tool });
  await server.json(EDITS, [{ op: "remesh", edgeLength: 0.5 }, { op: "decimate", ratio: 0.5 }]);
  await server.agree("part", peer);
  assert.ok(Math.abs(peer.mesh.volume() - 7) < 1e-4);

  const before = await server.json("GET /api/rooms/part");
  const jobsBefore = await server.metric("job_seconds_count");
  await assert.rejects(fetch(`${server.url}/api/rooms/part/edits`, {
    method: "POST",
    headers: { Authorization: `Bearer ${server.token}` },
    body: JSON.stringify({ op: "remesh", edgeLength: 0.02, iterations: 50 }),
    signal: AbortSignal.timeout(1000),
  }));
  await until(async () => await server.metric("job_seconds_count") > jobsBefore, 20_000);
  assert.equal((await server.json("GET /api/rooms/part")).hash, before.hash);
  await cube([9, 0, 0]);
  await server.agree("part", peer);
});
