/** Faults and divergence, with a real server and real sockets. */
import assert from "node:assert/strict";
import type { Divergence } from "../../core/mod.ts";
import { corrupt, faultyMove, replacing } from "../core/document/faults.ts";
import { until } from "../server/waiting.ts";
import { SQUARE, startSite, triangleAt } from "./site.ts";

function faultyWorkers() {
  return replacing(globalThis, "Worker", (Original) =>
    class extends Original {
      constructor(url: string | URL, options?: WorkerOptions) {
        super(options?.name === "meshes" ? new URL("./faulty_worker.ts", import.meta.url) : url, options);
      }
    });
}

Deno.test("a corrupted peer is told at the server's next checkpoint, and ends with the server's mesh", async () => {
  await using site = await startSite({ compactEdits: 10 });
  const author = await site.join();
  const { vertices } = author.document.import(SQUARE);
  await author.saved();
  const victim = await site.join();
  const heard: Divergence[][] = [[], []];
  [author, victim].forEach(({ document }, i) => document.on("diverged", (event) => heard[i].push(event)));
  corrupt(victim.document, vertices[0]);
  for (let z = 1; heard[1].length === 0; z++) {
    assert.ok(z < 5000, "no checkpoint came");
    author.document.edit(triangleAt(z));
    await author.saved();
  }
  victim.document.edit(triangleAt(-1));
  await victim.saved();
  assert.notEqual(heard[1][0].actual?.mesh, heard[1][0].expected.mesh);
  assert.deepEqual([victim.document.status, victim.document.mesh.hash()], [
    "ready",
    (await site.info()).hash,
  ]);
  assert.deepEqual([heard[0].length, heard[1].length], [0, 1]);
});

Deno.test("a stored edit that throws in every engine leaves the room open and editable, with the mesh it had", async () => {
  const logs: Record<string, string>[] = [];
  await using site = await startSite({ log: (line) => logs.push(JSON.parse(line)) });
  const author = await site.join();
  const { vertices } = author.document.import(SQUARE);
  const withoutIt = author.document.mesh.hash();
  const { id } = author.document.edit({ op: "moveVertex", vertex: vertices[0], to: [0, 0, 7] });
  await author.saved();
  author.close();
  await site.stop();

  using _workers = faultyWorkers();
  using _move = faultyMove();
  await site.start();
  const room = await site.join();
  const { document } = room;
  assert.equal(document.mesh.hash(), withoutIt);
  await until(() => document.status === "ready");
  assert.deepEqual([document.mesh.hash(), document.outcome(id).code], [withoutIt, "failed"]);
  const errors = logs.filter(({ level }) => level === "error");
  assert.deepEqual(errors.map(({ event, edit }) => [event, edit]), [["edit-failed", id]]);
  assert.match(errors[0].error, /TypeError: no such function/);

  document.edit(triangleAt(1));
  await room.saved();
  const newcomer = (await site.join()).document;
  assert.deepEqual([newcomer.status, newcomer.mesh.hash()], ["ready", (await site.info()).hash]);
  assert.equal(newcomer.mesh.faceCount, 3);
});

Deno.test("a peer whose engine alone throws is healed once the room has been quiet for a while", async () => {
  await using site = await startSite();
  const author = await site.join();
  const { vertices } = author.document.import(SQUARE);
  const { id } = author.document.edit({ op: "moveVertex", vertex: vertices[0], to: [0, 0, 7] });
  await author.saved();

  using _move = faultyMove();
  const { document } = await site.join();
  assert.deepEqual([document.status, document.fault?.edit], ["unverified", id]);
  // The server's clock runs a thousand times as fast.
  const start = performance.now();
  using _clock = replacing(performance, "now", (now) => () => start + (now.call(performance) - start) * 1000);
  await until(() => document.status === "ready");
  assert.deepEqual([document.mesh.hash(), document.outcome(id).status], [
    author.document.mesh.hash(),
    "applied",
  ]);
});
