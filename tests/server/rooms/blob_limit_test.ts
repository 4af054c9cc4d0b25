import assert from "node:assert/strict";
import { sha256 } from "../../../server/storage/rows.ts";
import { TRIANGLE } from "../modelling.ts";
import { runServer } from "../running.ts";

Deno.test("textures cannot take a room over its limit together, and deleting one makes space", async () => {
  await using server = await runServer({ roomBytes: 2000 });
  async function put(byte: number) {
    const file = new Uint8Array(1000).fill(byte);
    const response = await server.request(`PUT /api/rooms/a/textures/${sha256(file)}`, file);
    return (await response.json()).error?.code ?? "stored";
  }
  assert.equal(await put(1), "stored");
  assert.deepEqual((await Promise.all([2, 3].map(put))).sort(), ["room-full", "stored"]);
  assert.equal(await put(1), "stored");
  await server.refused("413 room-full", "POST /api/rooms/a/edits", TRIANGLE);

  const [{ hash }] = (await server.json("GET /api/rooms/a/textures")).textures;
  await server.json(`DELETE /api/rooms/a/textures/${hash}`);
  await server.refused("404 not-found", `DELETE /api/rooms/a/textures/${hash}`);
  await server.json("POST /api/rooms/a/edits", TRIANGLE);
});
