/** Today's client library against the released server, which knows nothing of uploads in pieces. */
import assert from "node:assert/strict";
import { connect } from "../../client/mod.ts";
import { triangleAt } from "../client/site.ts";
import { scatteredTriangles } from "../client/slow_line.ts";
import { extractRelease, hasRelease, startReleasedServer } from "./release.ts";

Deno.test("a large edit is saved by the released server, and one over its limit can be dropped", {
  ignore: !hasRelease,
}, async () => {
  using release = await extractRelease();
  await using server = await startReleasedServer(release.path, ["--message-bytes", "300000"]);
  const room = await connect(server.url, "room");
  try {
    room.document.import(scatteredTriangles(2000));
    await room.saved();
    const { id } = room.document.import(scatteredTriangles(5000));
    room.document.edit(triangleAt(5));
    await assert.rejects(room.saved(), { code: "too-large" });
    assert.equal(room.refusal!.edit!.id, id);
    room.dropRefusedEdit();
    await room.saved();
    const { faces, hash } = await (await fetch(`${server.url}/api/rooms/room`)).json();
    assert.deepEqual([faces, hash], [2001, room.document.mesh.hash()]);
  } finally {
    room.close();
  }
});
