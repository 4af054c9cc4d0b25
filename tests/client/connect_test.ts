import assert from "node:assert/strict";
import { addressOf } from "../../client/address.ts";
import { connect, type ConnectOptions } from "../../client/mod.ts";
import { bindingOf } from "../../core/document/internals.ts";
import { until } from "../server/waiting.ts";
import { SQUARE, startSite, tokenFor, triangleAt } from "./site.ts";

Deno.test("connect resolves with the room's mesh, and edits then flow both ways", async () => {
  await using site = await startSite();
  const left = await site.join();
  left.document.import(SQUARE);
  await left.saved();
  const right = await site.join();
  assert.deepEqual([right.status, right.saveState, right.document.mesh.faceCount], ["connected", "saved", 2]);
  right.document.edit(triangleAt(1));
  await until(() => left.document.mesh.faceCount === 3);
  assert.equal(left.document.mesh.hash(), right.document.mesh.hash());
});

Deno.test("a server may be named by its sync endpoint or by its web address", () => {
  const endpoints = {
    "ws://127.0.0.1:8787/sync": "ws://127.0.0.1:8787/sync",
    "ws://127.0.0.1:8787": "ws://127.0.0.1:8787/sync",
    "http://127.0.0.1:8787/sync/": "ws://127.0.0.1:8787/sync",
    "https://mesh.example.com/team/": "wss://mesh.example.com/team/sync",
    "wss://mesh.example.com/sockets": "wss://mesh.example.com/sockets",
  };
  for (const [given, url] of Object.entries(endpoints)) {
    assert.equal(addressOf(given, "a", undefined).url, url);
  }
});

Deno.test("a bad address, room name or token is named, and no token is quoted", async () => {
  await using site = await startSite();
  for (const url of ["", "localhost:8787", "ftp://127.0.0.1", `${site.url}/sync?token=hidden`]) {
    await assert.rejects(connect(url, "a"), { code: "invalid-url", message: /^(?!.*hidden)/ });
  }
  for (const name of ["", "a/b", "..", "a b", "é", "a?b", undefined as never]) {
    await assert.rejects(connect(site.url, name), { code: "invalid-room-name" });
  }
  await assert.rejects(connect(site.url, "a".repeat(65)), { code: "invalid-request", message: /64/ });
  await assert.rejects(site.join({ token: "Bearer hidden" }), {
    code: "token-refused",
    message: /^(?!.*hidden)/,
  });
});

Deno.test("connect rejects for a server that is down, or full", async () => {
  await using site = await startSite({ connections: 1 });
  await site.join();
  await assert.rejects(site.join(), { code: "unavailable" });
  await site.stop();
  await assert.rejects(site.join(), {
    name: "ConnectionError",
    code: "unreachable",
    message: /127\.0\.0\.1/,
  });
});

Deno.test("a signal gives up on a server that never answers", async () => {
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const controller = new AbortController();
  const joining = connect(`ws://127.0.0.1:${silent.addr.port}`, "a", { signal: controller.signal });
  using _accepted = await silent.accept();
  controller.abort(new Error("enough"));
  await assert.rejects(joining, /enough/);
});

Deno.test("connect rejects a missing, forged or foreign token, and takes a good one", async () => {
  await using site = await startSite({ auth: true });
  await assert.rejects(site.join(), { code: "token-refused" });
  await assert.rejects(site.join({ token: "a.b.c" }), { code: "token-refused" });
  await assert.rejects(site.join({ token: await tokenFor("editor", "other") }), {
    code: "forbidden",
    message: /other/,
  });
  assert.equal((await site.join({ token: await tokenFor("editor", "room") })).status, "connected");
});

Deno.test("a room can start offline, and syncs when the server is back", async () => {
  await using site = await startSite();
  await site.stop();
  const room = await site.join({ waitForSync: false });
  assert.equal(room.status, "connecting");
  const seen: string[] = [];
  room.on("status", (status) => seen.push(status));
  room.document.import(SQUARE);
  await until(() => room.status === "offline");
  await site.start();
  await room.saved();
  assert.equal((await site.info()).faces, 2);
  await site.stop();
  await until(() => room.status === "offline");
  await site.start();
  await until(() => room.status === "connected");
  room.close();
  assert.deepEqual(seen, ["offline", "connected", "offline", "connected", "closed"]);
  assert.throws(() => room.reconnect(), { code: "closed" });
});

Deno.test("connect tries again when a socket is cut before its close code arrives, but not for ever", async () => {
  const codes = [1000, 1000, 4401];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const { socket, response } = Deno.upgradeWebSocket(request);
    let messages = 0;
    socket.onmessage = () => ++messages === 2 && socket.close(codes.shift() ?? 1000);
    return response;
  });
  const url = `ws://127.0.0.1:${server.addr.port}`;
  await assert.rejects(connect(url, "a"), { code: "token-refused" });
  await assert.rejects(connect(url, "a"), { code: "unreachable" });
});

Deno.test("connect passes its options on to the document", async () => {
  await using site = await startSite();
  const versionOf = async (name: string, options: ConnectOptions) => {
    const room = await connect(site.url, name, options);
    const { faces } = room.document.import(SQUARE);
    room.document.edit({ op: "extrude", faces, distance: 1 });
    room.close();
    return [bindingOf(room.document).state.version, room.document.canUndo];
  };
  assert.deepEqual(await versionOf("old", { preferVersion: 1, undoLimit: 0 }), [1, false]);
  assert.deepEqual(await versionOf("new", {}), [2, true]);
});
