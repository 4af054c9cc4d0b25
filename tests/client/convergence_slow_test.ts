import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import type { Room } from "../../client/mod.ts";
import { MeshDocument, writeMesh } from "../../core/mod.ts";
import { corpus, readCorpus } from "../corpus.ts";
import { remesh } from "../bench/workload.ts";
import { Random } from "../core/random.ts";
import { torus } from "../core/shapes.ts";
import { until } from "../server/waiting.ts";
import { startSite } from "./site.ts";

const EDITS = 1000;

async function work(room: Room, seed: number, goesOffline: boolean) {
  const random = new Random(seed);
  const ids = [];
  for (let i = 0; i < EDITS; i++) {
    if (goesOffline && i === EDITS / 4) room.disconnect();
    if (goesOffline && i === EDITS * 3 / 4) {
      assert.ok(room.unsaved().length >= EDITS / 2);
      room.reconnect();
    }
    ids.push(remesh(room.document, random, i).id);
    if (i % (seed + 2) === 0) await delay(0);
  }
  await room.saved();
  return ids;
}

async function fourClientsConverge(obj: Uint8Array<ArrayBuffer>, eulerCharacteristic: number) {
  await using site = await startSite();
  const api = `${site.url}/api/rooms/room`;
  assert.equal((await fetch(`${api}/import?format=obj`, { method: "POST", body: obj })).status, 200);
  const rooms = await Promise.all([0, 1, 2, 3].map(() => site.join()));
  const ids = (await Promise.all(rooms.map((room, i) => work(room, i, i === 0)))).flat();
  await until(() => rooms.every(({ document }) => document.sealed.edits === 4 * EDITS + 1));

  const exported = await (await fetch(`${api}/export?format=obj`)).bytes();
  const { hash } = await site.info();
  const outcomes = ids.map((id) => rooms[0].document.outcome(id));
  assert.ok(outcomes.filter(({ status }) => status === "applied").length > 0.9 * ids.length);
  for (const { document } of rooms) {
    const { mesh } = document;
    assert.deepEqual(mesh.check(), []);
    assert.equal(mesh.vertexCount - mesh.edgeCount + mesh.faceCount, eulerCharacteristic);
    assert.equal(mesh.hash(), hash);
    assert.deepEqual(await writeMesh(mesh, { format: "obj" }), exported);
    assert.deepEqual(ids.map((id) => document.outcome(id)), outcomes);
  }

  await site.stop();
  await site.start();
  assert.equal((await site.info()).hash, hash);
  assert.equal((await site.join()).document.mesh.hash(), hash);
}

Deno.test(
  "four clients make 1,000 edits each on fandisk.obj, one offline for half, and converge with the export",
  { ignore: !corpus },
  () => fourClientsConverge(readCorpus("fandisk.obj"), 2),
);

Deno.test("four clients do the same on a generated torus", async () => {
  const document = new MeshDocument();
  document.import(torus(100, 60));
  await fourClientsConverge(await writeMesh(document.mesh, { format: "obj" }), 0);
});
