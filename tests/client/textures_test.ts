import assert from "node:assert/strict";
import * as Y from "yjs";
import { connect, type Room } from "../../client/mod.ts";
import { MemoryTextureStore, textureHash } from "../../core/mod.ts";
import { runServer } from "../server/running.ts";
import { SQUARE, startSite } from "./site.ts";

/** A file that starts like a PNG. Nothing here decodes it. */
function image(size: number, fill = 7) {
  const bytes = new Uint8Array(size).fill(fill);
  bytes.set([0x89, 0x50, 0x4e, 0x47]);
  return { bytes, mimeType: "image/png" };
}

async function addMaterialWith({ document: { assets } }: Room, texture: ReturnType<typeof image>) {
  assets.addMaterial({ name: "wood", baseColorTexture: await assets.addTexture(texture) });
  return textureHash(texture.bytes);
}

Deno.test("an image is saved with its room, and a peer gets it byte for byte, also from a copy after a restart", async () => {
  await using site = await startSite();
  const author = await site.join();
  const hash = await addMaterialWith(author, image(100_000));
  await author.saved();
  await (await fetch(`${site.url}/api/rooms/room/copy`, { method: "POST", body: '{"to":"copy"}' })).json();
  await site.stop();
  await site.start();
  for (const name of ["room", "copy"]) {
    const peer = await connect(site.url, name);
    assert.deepEqual(await peer.document.textures.get(hash), image(100_000));
    assert.equal(await peer.document.textures.get("0".repeat(64)), undefined);
    peer.close();
  }
});

Deno.test("an image that is added offline is uploaded when the line returns, or on a later visit", async () => {
  await using site = await startSite();
  const stored = async () =>
    (await (await fetch(`${site.url}/api/rooms/room/textures`)).json()).textures.length;
  const textures = new MemoryTextureStore();
  const first = await connect(site.url, "room", { textures });
  first.disconnect();
  await addMaterialWith(first, image(50, 1));
  first.reconnect();
  await first.saved();
  assert.equal(await stored(), 1);

  first.disconnect();
  await addMaterialWith(first, image(50, 2));
  assert.deepEqual(first.unsavedTextures(), [textureHash(image(50, 2).bytes)]);
  first.close();
  await assert.rejects(first.saved(), { code: "closed" });
  const ydoc = new Y.Doc();
  Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(first.document.ydoc));
  const second = await connect(site.url, "room", { textures, ydoc });
  await second.saved();
  assert.deepEqual([await stored(), second.unsavedTextures()], [2, []]);
  second.close();
});

Deno.test("a later visit is not saved while an image is missing, although all its edits are", async () => {
  await using site = await startSite();
  const author = await site.join();
  const hash = textureHash(image(50).bytes);
  author.document.assets.addMaterial({
    name: "wood",
    baseColorTexture: { image: hash, mimeType: "image/png" },
  });
  await author.saved();
  const textures = new MemoryTextureStore();
  await textures.put(hash, image(50));
  const later = await site.join({ textures });
  assert.equal(later.saveState, "saving");
  await later.saved();
  assert.deepEqual(await author.document.textures.get(hash), image(50));
});

Deno.test("an image that does not fit is never called saved, and the edits go on without it", async () => {
  await using site = await startSite({ roomBytes: 100_000 });
  const room = await site.join();
  room.document.import(SQUARE);
  await addMaterialWith(room, image(200_000));
  await assert.rejects(room.saved(), { code: "too-large", message: /image.*limit of 100000 bytes/ });
  room.reconnect();
  await room.saved();
  assert.equal((await site.info()).faces, 2);
});

Deno.test("the server takes an image only under its hash, and serves none as a page", async () => {
  await using server = await runServer();
  const page = new TextEncoder().encode(
    '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>',
  );
  const path = `/api/rooms/a/textures/${textureHash(page)}`;
  await server.refused("400 invalid-request", `PUT ${path}`, "other bytes");
  await server.refused("400 invalid-request", "PUT /api/rooms/a/textures/page.svg", page);
  await server.refused("404 not-found", `GET ${path}`);
  await server.json(`PUT ${path}`, page);
  const response = await server.request(`GET ${path}`);
  assert.deepEqual(await response.bytes(), page);
  assert.deepEqual(
    ["content-type", "content-disposition", "x-content-type-options"].map((name) =>
      response.headers.get(name)
    ),
    ["application/octet-stream", "attachment", "nosniff"],
  );
  assert.match(response.headers.get("content-security-policy")!, /sandbox/);
});
