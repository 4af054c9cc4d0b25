/** Authors, links and commenters, on any storage. */
import assert from "node:assert/strict";
import * as Y from "yjs";
import { connect } from "../../../client/mod.ts";
import { authorOf, type MeshDocument } from "../../../core/mod.ts";
import { appendEntry } from "../../../core/document/pages.ts";
import { encodeOperation } from "../../../core/replay/body.ts";
import { ByteWriter } from "../../../core/replay/bytes.ts";
import { writeEditHeader } from "../../../core/replay/entry.ts";
import { undoOperation } from "../../../core/replay/v1/undo.ts";
import { mintToken, type Role, type ServerOptions } from "../../../server/mod.ts";
import { presenceMessage } from "../../../server/sync/messages.ts";
import type { Caller } from "../caller.ts";
import { addVertex, TRIANGLE } from "../modelling.ts";
import { offlineCopy } from "../peers.ts";
import { runServer, SECRET } from "../running.ts";
import { until } from "../waiting.ts";

export function tokenOf(name: string, role: Role = "editor", subject?: string) {
  return mintToken(SECRET, { name, role, room: "a", subject });
}

/** How many edits history credits to each name. */
export async function credits(server: Caller) {
  const counts: Record<string, number> = {};
  for (const { name, edits } of (await server.json("GET /api/rooms/a/history")).history) {
    counts[name] = (counts[name] ?? 0) + edits;
  }
  return counts;
}

/** Sends updates on a new socket, and gives the code with which the server then closes it. */
export async function closingAfter(server: Caller, token: string, updates: Uint8Array[]) {
  using socket = server.socket("a", token);
  await socket.sync();
  for (const update of updates) await socket.sendUpdate(update);
  return await socket.closed;
}

/** The update of one edit under this id, made on a copy of the document. */
export function editUnder(id: number, source: MeshDocument) {
  const { document, updates } = offlineCopy(source, id);
  addVertex(document, 666);
  return updates;
}

export function identityCases(name: string, storage: () => Promise<ServerOptions>, ignore = false) {
  function test(title: string, fn: (server: Awaited<ReturnType<typeof runServer>>) => Promise<void>) {
    Deno.test(`${name}: ${title}`, { ignore }, async () => {
      await using server = await runServer({ auth: true, secret: SECRET, holdMs: 300, ...await storage() });
      await fn(server);
    });
  }

  test("no editor writes under an absent author's id, before or after a restart", async (server) => {
    await server.json("POST /api/rooms/a/edits", TRIANGLE);
    const [writer, reader] = [await tokenOf("Writer"), await tokenOf("Reader")];
    const author = await server.peer("a", { token: writer }).synced();
    const idle = await server.peer("a", { token: reader }).synced();
    addVertex(author.document);
    await server.agree("a", author, idle);
    await until(() => author.provider.awareness.getStates().has(idle.id));
    const forged = [editUnder(author.id, author.document), editUnder(idle.id, author.document)];
    for (const peer of [author, idle]) {
      peer.provider.disconnect();
      addVertex(peer.document, 1);
    }
    for (const _round of [1, 2]) {
      const other = await tokenOf("Other");
      const closings = await Promise.all(forged.map((updates) => closingAfter(server, other, updates)));
      assert.deepEqual(closings.map(({ code }) => code), [4503, 4503]);
      assert.match(closings[0].reason, /Waiting for Writer/);
      await server.restart();
    }
    // With a fresh token for the same name.
    const back = server.peer("a", {
      token: await tokenOf("Writer"),
      ydoc: offlineCopy(author.document).ydoc,
    });
    idle.provider.connect();
    await server.agree("a", back, idle);
    assert.equal(back.mesh.bounds()!.max[0], 1);
    assert.deepEqual(await credits(server), { Owner: 1, Writer: 2, Reader: 1 });
  });

  test("a subject tells two people of one name apart, and keeps a renamed one's edits", async (server) => {
    const author = await server.peer("a", { token: await tokenOf("Editor", "editor", "1") }).synced();
    addVertex(author.document);
    await author.saved();
    author.provider.disconnect();
    const namesake = await tokenOf("Editor", "editor", "2");
    assert.equal((await closingAfter(server, namesake, editUnder(author.id, author.document))).code, 4503);
    addVertex(author.document);
    const token = await tokenOf("Renamed", "editor", "1");
    await server.agree("a", server.peer("a", { token, ydoc: offlineCopy(author.document).ydoc }));
    assert.deepEqual(await credits(server), { Editor: 2 });
  });

  test("a browser's copy brings edits under several earlier ids", async (server) => {
    const token = await tokenOf("Writer");
    const first = await server.peer("a", { token }).synced();
    addVertex(first.document);
    await first.saved();
    first.provider.disconnect();
    addVertex(first.document);
    let { document } = first;
    for (const _visit of [2, 3]) addVertex(document = offlineCopy(document).document);
    await server.agree("a", server.peer("a", { token, ydoc: offlineCopy(document).ydoc }));
    assert.deepEqual(await credits(server), { Writer: 4 });
  });

  test("presence, history and the list of authors have the token's name", async (server) => {
    const owner = await server.peer("a").synced();
    const viewer = await server.peer("a", { token: await tokenOf("Guest", "viewer") }).synced();
    const editor = await server.peer("a", { token: await tokenOf("Editor") }).synced();
    const seen = (id: number) => owner.provider.awareness.getStates().get(id);
    for (const peer of [viewer, editor]) peer.provider.awareness.setLocalState({ name: "Owner", cursor: 1 });
    await until(() => seen(viewer.id)?.cursor && seen(editor.id)?.cursor);
    assert.deepEqual([seen(viewer.id), seen(editor.id)], [{ name: "Guest", cursor: 1 }, {
      name: "Editor",
      cursor: 1,
    }]);

    addVertex(editor.document);
    await editor.saved();
    const names = ["Script", "Job", "Script"];
    const ids = [];
    for (const name of names) {
      ids.push(authorOf((await server.json("POST /api/rooms/a/edits", TRIANGLE, await tokenOf(name))).id));
    }
    const { authors, vouched } = await server.json(
      "GET /api/rooms/a/authors",
      undefined,
      await tokenOf("Guest", "viewer"),
    );
    assert.deepEqual([editor.id, ...ids].map((id) => authors[id]), ["Editor", ...names]);
    assert.deepEqual([vouched, ids[0] === ids[2]], [true, true]);
    assert.equal((await server.json(`GET /api/rooms/a/authors/${editor.id}`)).name, "Editor");
    await server.refused("404 not-found", "GET /api/rooms/a/authors/1");
    assert.deepEqual(await credits(server), { Editor: 1, Script: 2, Job: 1 });
    await server.agree("a", editor, owner);

    // Nor does a viewer appear under the id of someone who has left.
    editor.provider.disconnect();
    await until(() => !seen(editor.id));
    const squatter = server.socket("a", await tokenOf("Guest", "viewer"));
    await squatter.send(
      presenceMessage([{ id: editor.id, clock: 99, json: new TextEncoder().encode("{}") }]),
    );
    assert.equal(await squatter.sync(), undefined);
    viewer.provider.awareness.setLocalState({ cursor: 2 });
    await until(() => seen(viewer.id)?.cursor === 2);
    assert.equal(seen(editor.id), undefined);
  });

  test("a deleted room's links open no new room of its name, and work again once it is back", async (server) => {
    const mint = async (role: Role) =>
      (await server.json("POST /api/tokens", { name: role, role, room: "a" })).token;
    // One link is older than its room.
    const viewer = await mint("viewer");
    await server.json("POST /api/rooms/a/edits", TRIANGLE);
    const [owner, minted] = [await mint("owner"), await tokenOf("Application's user")];
    await server.json("GET /api/rooms/a", undefined, viewer);
    await server.json("DELETE /api/rooms/a", undefined, owner);
    await server.refused("404 room-not-found", "POST /api/rooms/a/edits", TRIANGLE, owner);
    assert.equal((await server.socket("a", viewer).closed).code, 4410);
    await server.json("POST /api/rooms/a/undelete", undefined, owner);
    await server.json("GET /api/rooms/a", undefined, viewer);

    await server.json("DELETE /api/rooms/a");
    await server.json("POST /api/rooms/a/edits", TRIANGLE, minted);
    await server.restart();
    await server.refused("401 token-revoked", "GET /api/rooms/a/export", undefined, viewer);
    await server.refused(
      "401 token-revoked",
      "POST /api/tokens",
      { name: "x", role: "owner", room: "a" },
      owner,
    );
    assert.equal((await server.socket("a", viewer).closed).code, 4401);
    assert.deepEqual(await server.json("GET /api/rooms", undefined, viewer), { rooms: [] });
    const next = await mint("owner");
    const listed = async (token?: string) =>
      (await server.json("GET /api/tokens?room=a", undefined, token)).tokens
        .map((link: { roomDeleted?: true }) => !link.roomDeleted).sort();
    assert.deepEqual([await listed(), await listed(next)], [[false, false, true], [true]]);
    assert.deepEqual(await server.json("GET /api/trash", undefined, next), { rooms: [] });
    const [{ id }] = (await server.json("GET /api/trash")).rooms;
    await server.json("DELETE /api/rooms/a", undefined, next);
    await server.refused("404 not-found", `DELETE /api/trash/${id}`, undefined, next);
    await server.refused("404 room-not-found", "POST /api/rooms/a/undelete", { id }, next);
    await server.json("POST /api/rooms/a/undelete", undefined, owner);
    await server.refused("401 token-revoked", "GET /api/rooms/a", undefined, next);
  });

  test("links show who made them, and a revocation can take those along", async (server) => {
    const mint = (name: string, by?: { token: string }) =>
      server.json("POST /api/tokens", { name, role: "owner", room: "a" }, by?.token);
    const first = await mint("First");
    const [second, heir] = [await mint("Second", first), await mint("Heir", first)];
    const [third] = [await mint("Third", second), await mint("Heir's", heir)];
    const inUse = async () =>
      (await server.json("GET /api/tokens?room=a")).tokens.filter((link: { revoked: boolean }) =>
        !link.revoked
      )
        .map((link: { name: string; madeBy: { name: string } }) => `${link.name} by ${link.madeBy.name}`)
        .sort();
    await server.json(`DELETE /api/tokens/${second.id}`);
    assert.deepEqual(await inUse(), ["First by Owner", "Heir by First", "Heir's by Heir", "Third by Second"]);
    const socket = server.socket("a", third.token);
    await socket.sync();
    const { revoked } = await server.json(
      `DELETE /api/tokens/${first.id}?cascade=true`,
      undefined,
      heir.token,
    );
    assert.deepEqual(revoked, [first, third].map(({ id, name }) => ({ id, name })));
    assert.equal((await socket.closed).code, 4401);
    assert.deepEqual(await inUse(), ["Heir by First", "Heir's by Heir"]);

    const token = await tokenOf("Application's owner", "owner");
    const made = await mint("Made", { token });
    await server.json("POST /api/tokens/revoke", { token, cascade: true });
    await server.refused("401 token-revoked", "GET /api/me", undefined, made.token);
  });

  test("a commenter stores pins and threads with their undos, and nothing else", async (server) => {
    const other = { op: "setResource", key: "threads", fields: { count: 1 } };
    const { id: meshEdit } = await server.json("POST /api/rooms/a/edits", [TRIANGLE, other]);
    const { token } = await server.json("POST /api/tokens", {
      name: "Reviewer",
      role: "commenter",
      room: "a",
    });
    const room = await connect(server.url, "a", { token });
    using _room = { [Symbol.dispose]: () => room.close() };
    const { document } = room;
    const hash = document.mesh.hash();
    const pin = document.pins.add({ at: { position: [0.2, 0.2, 0] }, text: "Too thin", author: "Reviewer" });
    document.edit({ op: "updatePin", pin: pin.id, resolved: true });
    const reply = { op: "setResource", key: "thread/1", fields: { reply: "Agreed" } } as const;
    document.edit(reply);
    document.edit({ op: "removeResource", key: "thread/1" });
    for (let i = 0; i < 4; i++) document.undo();
    for (let i = 0; i < 3; i++) document.redo();
    await room.saved();
    await server.json("POST /api/rooms/a/edits", [reply, { op: "removePin", pin: pin.id }], token);
    const expected = { Owner: 1, Reviewer: 12 };
    assert.deepEqual(await credits(server), expected);

    const material = { op: "setResource", key: "material/thread/1", fields: { color: "red" } } as const;
    const refused = [TRIANGLE, material, { op: "removeResource", key: "threads" } as const, [
      reply,
      TRIANGLE,
    ]];
    for (const edit of refused) await server.refused("403 forbidden", "POST /api/rooms/a/edits", edit, token);
    await server.refused("403 forbidden", "POST /api/rooms/a/import", new Uint8Array(1), token);
    await server.refused("403 forbidden", "POST /api/rooms/a/restore", { seal: 1 }, token);

    const attempts = refused.map((edit) => {
      const copy = offlineCopy(document);
      copy.document.edit(edit);
      return copy.updates[0];
    });
    // An undo that lists nothing, for which replay could use the inverse that it kept of a mesh edit.
    const { ydoc, updates } = offlineCopy(document);
    const key = { author: ydoc.clientID, sequence: 0 };
    const writer = new ByteWriter();
    writeEditHeader(writer, 1, { ...key, base: 1, seen: [] });
    const undoes = { author: authorOf(meshEdit), sequence: 0 };
    writer.raw(
      encodeOperation(key, undoOperation, {
        undoes,
        expected: hash.slice(0, 16),
        vertices: [],
        faces: [],
        pins: [],
      }),
    );
    appendEntry(ydoc, 0, writer.finish());
    for (const update of [...attempts, Y.mergeUpdates(updates)]) {
      using socket = server.socket("a", token);
      await socket.sync();
      await socket.sendUpdate(update);
      assert.equal(await socket.sync(), undefined);
      assert(socket.messages.some(([type]) => type === 2), "The socket is told that the edit was dropped.");
    }
    document.edit(TRIANGLE);
    await assert.rejects(room.saved(), { code: "read-only", message: /commenter may change only pins/ });
    assert.deepEqual(await credits(server), expected);
    assert.equal((await server.json("GET /api/rooms/a")).hash, hash);
  });
}
