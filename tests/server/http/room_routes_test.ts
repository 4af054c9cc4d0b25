import assert from "node:assert/strict";
import { formats, readMesh } from "../../../core/mod.ts";
import { addVertex, gridObj, TRIANGLE } from "../modelling.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

const text = (content: string) => new TextEncoder().encode(content);

Deno.test("the routes of rooms", async (t) => {
  await using server = await runServer();

  await t.step("a room comes to exist with its first edit, not with a visit", async () => {
    await server.peer("grid").synced();
    assert.deepEqual(await server.json("GET /api/rooms"), { rooms: [] });
    for (const path of ["", "/mesh", "/export", "/history", "/versions"]) {
      await server.refused("404 room-not-found", `GET /api/rooms/grid${path}`);
    }
    const { vertices, faces, warnings, format, seal } = await server.json(
      "POST /api/rooms/grid/import",
      gridObj(3),
    );
    assert.deepEqual([vertices, faces, warnings, format, seal], [16, 18, [], "obj", 1]);
    const room = await server.json("GET /api/rooms/grid");
    assert.deepEqual([room.vertices, room.edges, room.faces, room.edits, room.peers], [16, 33, 18, 1, 1]);
    assert.deepEqual(room.bounds, { min: [0, 0, 0], max: [3, 3, 0.4] });
  });

  await t.step("ids from the mesh form edits, which reach peers", async () => {
    const peer = await server.peer("grid").synced();
    const mesh = await server.json("GET /api/rooms/grid/mesh");
    assert.equal(mesh.hash, peer.mesh.hash());
    assert.deepEqual(mesh.vertices[5].position, peer.mesh.position(mesh.vertices[5].id));
    const [a, b] = mesh.faces[0].outline;
    const answer = await server.json("POST /api/rooms/grid/edits", [
      { op: "splitEdge", edge: [a, b] },
      { op: "moveVertex", vertex: a, to: [9, 9, 9] },
    ]);
    assert.deepEqual([answer.outcome.status, answer.outcome.sealed], ["applied", true]);
    await server.agree("grid", peer);
    assert(peer.mesh.hasVertex(answer.vertices[0]));
    assert.deepEqual(peer.mesh.position(a), [9, 9, 9]);
  });

  await t.step("the list follows edits made on a socket", async () => {
    const peer = await server.peer("grid").synced();
    addVertex(peer.document);
    await peer.saved();
    const [room] = await until(async () => {
      const { rooms } = await server.json("GET /api/rooms");
      return !rooms[0].stale && rooms;
    });
    assert.deepEqual([room.name, room.vertices, room.edits], ["grid", 18, 3]);
  });

  await t.step("every format goes out and comes in again", async () => {
    await server.json("POST /api/rooms/flat/edits", TRIANGLE);
    for (const { name, mediaType, extensions } of formats) {
      const response = await server.request(`GET /api/rooms/flat/export?format=${name}`);
      assert.equal(response.headers.get("content-type"), mediaType);
      assert.equal(
        response.headers.get("content-disposition"),
        `attachment; filename="flat${extensions[0]}"`,
      );
      assert(Array.isArray(JSON.parse(decodeURIComponent(response.headers.get("meshloom-warnings")!))));
      const answer = await server.json("POST /api/rooms/again/import?replace=true", await response.bytes());
      assert.deepEqual([answer.format, answer.faces], [name, 1]);
    }
    assert.equal((await server.json("GET /api/rooms/again")).faces, 1);
  });

  await t.step("options travel in the query", async () => {
    const soup = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 4 5 6\n";
    const welded = await server.json("POST /api/rooms/soup/import?weld=true&tolerance=1e-4", text(soup));
    assert.deepEqual([welded.vertices, welded.report.weldedVertices], [4, 2]);
    await server.refused(
      "422 invalid-file",
      "POST /api/rooms/soup/import?strict=true",
      text(`${soup}f 1 2 3\n`),
    );
    const { faces: [{ id }] } = await server.json("GET /api/rooms/soup/mesh");
    const file = await server.text(
      `GET /api/rooms/soup/export?format=stl&encoding=ascii&faces=${encodeURIComponent(id)}`,
    );
    assert.match(file, /^solid/);
    assert.equal((await readMesh(text(file))).polygons.corners.length, 3);
  });

  await t.step("so do those of SVG", async () => {
    const drawing = `<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm" viewBox="0 0 100 50">
      <rect width="10" height="20"/><rect x="20" width="5" height="5" fill="blue"/><circle cx="50" cy="20" r="5" fill="red"/></svg>`;
    await server.json(
      "POST /api/rooms/svg/import?excludeColors=rgb(0,0,255),red&svgTolerance=0.1",
      text(drawing),
    );
    const { bounds: { min, max } } = await server.json("GET /api/rooms/svg");
    assert.deepEqual([max[0] - min[0], max[1] - min[1]], [10, 20]);
    await server.json(
      "POST /api/rooms/cut/import",
      await (await server.request("GET /api/rooms/svg/export?format=svg&kerf=1")).bytes(),
    );
    const { bounds } = await server.json("GET /api/rooms/cut");
    assert(Math.abs(bounds.max[0] - bounds.min[0] + bounds.max[1] - bounds.min[1] - 32) < 0.01);
    await server.refused("400 invalid-request", "GET /api/rooms/svg/export?format=svg&section=0,0,1");
  });

  await t.step("bad requests are refused by name, and change nothing", async () => {
    const { faces: [{ outline: [a, b] }] } = await server.json("GET /api/rooms/flat/mesh");
    const before = await server.json("GET /api/rooms/flat");
    const cases: [string, string, unknown, RegExp][] = [
      ["422 invalid-file", "POST /flat/import?format=obj", text("v 0 0 0\nf 1 2 900\n"), /line 2.*900/i],
      ["422 invalid-file", "POST /flat/import", text(""), /empty/],
      ["400 invalid-request", "POST /flat/import?format=blend", gridObj(1), /format.*obj/],
      ["400 invalid-request", "POST /flat/import?wled=true", gridObj(1), /wled/],
      ["400 invalid-request", "POST /flat/import?tolerance=2", gridObj(1), /tolerance/],
      ["400 invalid-request", "POST /flat/edits", text("{"), /not JSON/],
      ["400 invalid-input", "POST /flat/edits", { op: "explode" }, /op/],
      ["400 invalid-input", "POST /flat/edits", null, /./],
      ["422 boundary", "POST /flat/edits", [TRIANGLE, { op: "flipEdge", edge: [a, b] }], /boundary/],
      ["400 invalid-request", "GET /flat/export?faces=nothing", undefined, /no face/],
      ["400 invalid-room-name", "GET /..%2Fetc", undefined, /letters/],
      ["400 invalid-room-name", "POST /flat/copy", { to: "a b" }, /letters/],
      ["404 not-found", "GET /flat/nothing", undefined, /route/],
    ];
    for (const [expected, route, body, message] of cases) {
      assert.match(await server.refused(expected, route.replace(" ", " /api/rooms"), body), message);
    }
    await server.refused("400 invalid-request", "GET /sync/flat");
    assert.deepEqual(await server.json("GET /api/rooms/flat"), before);
  });

  await t.step("requests at the same time all take effect", async () => {
    await Promise.all(
      Array.from({ length: 24 }, (_, i) => server.json(`POST /api/rooms/busy${i % 4}/edits`, TRIANGLE)),
    );
    for (let i = 0; i < 4; i++) assert.equal((await server.json(`GET /api/rooms/busy${i}`)).faces, 6);
  });

  await t.step("a copy reaches a peer that waits in it, and then goes its own way", async () => {
    const waiting = await server.peer("copy").synced();
    await server.json("POST /api/rooms/flat/copy", { to: "copy" });
    await server.refused("409 room-exists", "POST /api/rooms/flat/copy", { to: "copy" });
    await server.refused("404 room-not-found", "POST /api/rooms/none/copy", { to: "other" });
    await until(() => waiting.mesh.faceCount === 1);
    waiting.document.edit(TRIANGLE);
    await server.agree("copy", waiting);
    assert.equal((await server.json("GET /api/rooms/flat")).faces, 1);
  });

  await t.step("a deleted room stays deleted, whoever still holds it", async () => {
    const peer = await server.peer("copy").synced();
    await server.json("DELETE /api/rooms/copy");
    assert.equal((await peer.closed()).code, 4410);
    addVertex(peer.document);
    peer.provider.connect();
    assert.equal((await until(() => peer.closings[1])).code, 4409);
    await server.refused("404 room-not-found", "DELETE /api/rooms/copy");
    assert.equal((await server.json("POST /api/rooms/copy/edits", TRIANGLE)).seal, 1);
  });

  await t.step("health and metrics", async () => {
    assert.deepEqual([await server.json("GET /healthz"), await server.json("GET /readyz")], [
      { status: "ok" },
      { status: "ok" },
    ]);
    assert(await server.metric("edits_saved_total") > 24);
    assert.equal(await server.metric('http_requests_total{route="/api/rooms/:room/copy",status="201"}'), 1);
  });
});

Deno.test("a file that is sent as a form is refused, with the way to send it", async () => {
  await using server = await runServer();
  const body = new FormData();
  body.set("file", new Blob(["v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"]), "a.obj");
  const response = await fetch(`${server.url}/api/rooms/a/import?format=obj`, { method: "POST", body });
  assert.equal(response.status, 400);
  assert.match((await response.json()).error.message, /--data-binary/);
  await server.refused("404 room-not-found", "GET /api/rooms/a");
});

Deno.test("an idle room is unloaded, and comes back the same", async () => {
  await using server = await runServer({ idleMs: 50 });
  await server.json("POST /api/rooms/a/import", gridObj(2));
  const peer = await server.peer("a").synced();
  assert.equal(await server.metric("open_rooms"), 1);
  peer.provider.disconnect();
  await until(async () => await server.metric("open_rooms") === 0);
  addVertex(peer.document);
  peer.provider.connect();
  await server.agree("a", peer);
  assert.equal(peer.mesh.vertexCount, 10);
});
