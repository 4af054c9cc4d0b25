import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";
import { runServer, SECRET } from "../running.ts";

const API = "/api/rooms/a";
const at = { position: [0.2, 0.2, 1] };

Deno.test("review over HTTP", async (t) => {
  await using server = await runServer({ auth: true, secret: SECRET });
  const { faces } = await server.json(`POST ${API}/edits`, { op: "addPrimitive", shape: "cube", size: 2 });
  const [first, second] = await Promise.all(
    ["First", "Second"].map(async (name) =>
      (await server.json("POST /api/tokens", { name, room: "a", role: "commenter" })).token
    ),
  );

  await t.step("commenters start, answer and resolve a thread, each under the token's name", async () => {
    const { id, position } = await server.json(`POST ${API}/threads`, { at, text: "Too thin" }, first);
    assert.deepEqual(position.map((value: number) => value.toFixed(6)), ["0.200000", "0.200000", "1.000000"]);
    const text = "語".repeat(10_000);
    await server.json(`POST ${API}/threads/${id}/replies`, { text, author: "First" }, second);
    await server.json(`POST ${API}/threads/${id}/resolve`, {}, first);
    await server.restart();
    const { threads: [{ note, replies, resolved, resolution }], vouched } = await server.json(
      `GET ${API}/threads`,
    );
    assert.deepEqual(
      [note.author, note.text, replies[0].author, replies[0].text, resolved, resolution.author, vouched],
      ["First", "Too thin", "Second", text, true, "First", true],
    );
    await server.json(`POST ${API}/edits`, { op: "updatePin", pin: id, text: "Approved" }, second);
    const changed = await server.json(`POST ${API}/threads/${id}/resolve`, { resolved: false }, second);
    assert.deepEqual(
      [changed.note.author, changed.note.text, changed.replacedNote.author, changed.resolved],
      [null, "Approved", "First", false],
    );
  });

  await t.step("bad places, words and ids are refused, and nothing is stored", async () => {
    const { edits } = await server.json(`GET ${API}`);
    const places = [{}, { marks: [] }, { face: faces[0] }, { face: "f0.0.0", ...at }, {
      position: [9, 9, 9],
      maxDistance: 1,
    }];
    for (const place of places) {
      await server.refused("400 invalid-request", `POST ${API}/threads`, { at: place, text: "x" });
    }
    await server.refused("400 invalid-input", `POST ${API}/threads`, { at, text: "" });
    await server.refused("400 invalid-input", `POST ${API}/edits`, { op: "addPin", anchor: at, text: "x" });
    await server.refused("404 not-found", `POST ${API}/threads/1.2.0/replies`, { text: "x" });
    await server.refused("404 room-not-found", "POST /api/rooms/b/threads", { at, text: "x" });
    assert.equal((await server.json(`GET ${API}`)).edits, edits);
  });

  await t.step("a thumbnail leaves a hole open, and is sent again only after a change", async () => {
    const square = (r: number) => [[-r, -r, 0], [r, -r, 0], [r, r, 0], [-r, r, 0]];
    const edit = (body: unknown) => server.json("POST /api/rooms/plate/edits", body);
    const plate = await edit({ op: "addFace", outline: square(2), holes: [square(1).reverse()] });
    const get = (tag = "", token = server.token) =>
      fetch(`${server.url}/api/rooms/plate/thumbnail`, {
        headers: { "Authorization": `Bearer ${token}`, "If-None-Match": tag },
      });
    const response = await get();
    const tag = response.headers.get("etag")!;
    assert.equal(response.headers.get("cache-control"), "private, no-cache");
    // The image's data lies between the header and the last checksum and chunk.
    const rows = inflateSync((await response.bytes()).subarray(41, -16));
    const alphaAt = (x: number) => rows[72 * (1 + 4 * 192) + 1 + 4 * x + 3];
    assert.deepEqual([2, 45, 96, 147].map(alphaAt), [0, 255, 0, 255]);
    assert.equal((await get(tag)).status, 304);
    const refused = await get(tag, first);
    await refused.body?.cancel();
    assert.equal(refused.status, 403);
    await edit({ op: "removeFaces", faces: plate.faces });
    assert.equal((await get(tag)).status, 204);
  });
});
