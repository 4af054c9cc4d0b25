import assert from "node:assert/strict";
import * as Y from "yjs";
import { MeshDocument } from "../../core/mod.ts";
import { cube } from "../core/shapes.ts";
import { until } from "../server/waiting.ts";
import { startSite, triangleAt } from "./site.ts";

Deno.test("restoring over HTTP keeps ids and locks, and the work of someone who was offline", async () => {
  await using site = await startSite();
  const room = await site.join();
  const doc = room.document;
  const { faces } = doc.import(cube);
  doc.edit({ op: "lock", faces: [faces[0]] });
  await room.saved();
  const version = { seal: doc.sealed.number, hash: doc.mesh.hash() };
  doc.edit(triangleAt(5));
  await room.saved();

  const offline = new MeshDocument();
  Y.applyUpdate(offline.ydoc, Y.encodeStateAsUpdate(doc.ydoc));
  const { id } = offline.edit({ op: "paint", faces: [faces[1]], color: [1, 0, 0] });
  const response = await fetch(`${site.url}/api/rooms/room/restore`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ seal: version.seal }),
  });
  assert.equal(response.status, 200, await response.text());
  await until(() => doc.mesh.hash() === version.hash);

  Y.applyUpdate(doc.ydoc, Y.encodeStateAsUpdate(offline.ydoc));
  assert.equal(doc.outcome(id).status, "applied");
  assert.deepEqual([doc.mesh.faceColor(faces[1]), doc.mesh.isLocked(faces[0])], [[1, 0, 0], true]);
});
