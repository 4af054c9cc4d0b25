import assert from "node:assert/strict";
import { connect } from "../../../client/mod.ts";
import { Thread } from "../../../server/workers/thread.ts";
import { torus } from "../../core/shapes.ts";
import { addVertex } from "../modelling.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

Deno.test("edits that have arrived are saved although their client closes at once", async () => {
  await using server = await runServer({ auth: true });
  const room = await connect(server.url, "a", { token: server.token });
  // So large that a worker checks it, and the next edit queues behind it.
  room.document.import(torus(100, 60));
  await new Promise((resolve) => setTimeout(resolve));
  addVertex(room.document);
  const hash = room.document.mesh.hash();
  room.close();
  await until(async () => await server.metric("edits_saved_total") === 2);
  assert.equal((await server.json("GET /api/rooms/a")).hash, hash);
  await until(async () => await server.metric("connections") === 0);
});

Deno.test("a short call ends well, and keeps its worker, although its caller has gone", async () => {
  const thread = new Thread(new Worker("data:text/javascript,", { type: "module" }));
  const call = () => new Promise((resolve) => setTimeout(resolve, 400, "done"));
  const results = await Promise.allSettled(
    [AbortSignal.abort(), AbortSignal.timeout(1)].map((signal) => thread.unlessAborted({ signal }, call)),
  );
  const { isStopped } = thread;
  thread.stop(new Error("The test is over."));
  assert.deepEqual([results, isStopped], [Array(2).fill({ status: "fulfilled", value: "done" }), false]);
});
