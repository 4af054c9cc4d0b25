import assert from "node:assert/strict";
import type { Mesh } from "../../../core/mod.ts";
import { editsOf, twoBoxes } from "../../core/edits/polygons/shapes.ts";
import { documentOf } from "../../core/shapes.ts";
import { runServer } from "../running.ts";

function placesOf(mesh: Mesh): string[] {
  return mesh.vertices().map((vertex) => mesh.position(vertex).map((x) => Math.round(x * 1e9)).join()).sort();
}

Deno.test("every polygon tool does through POST /edits what it does in the library", async () => {
  await using server = await runServer();
  for (const [i, name] of Object.keys(editsOf([], [])).entries()) {
    const local = documentOf(twoBoxes), peer = await server.peer(`room${i}`).synced();
    local.doc.edit(editsOf(local.v, local.f)[name]);
    const { vertices, faces } = peer.document.import(twoBoxes);
    await peer.saved();
    const { outcome } = await server.json(`POST /api/rooms/room${i}/edits`, editsOf(vertices, faces)[name]);
    await server.agree(`room${i}`, peer);
    assert.deepEqual([outcome.status, peer.mesh.faceCount], ["applied", local.mesh.faceCount], name);
    assert.deepEqual(placesOf(peer.mesh), placesOf(local.mesh), name);
  }
});
